//! Measures any back end against the f64 reference on seeded random problems.
//!
//! It is part of the library so that the same check runs natively, in WebAssembly and on a GPU.

use std::sync::Arc;

use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde::Serialize;

use crate::kernel::TILE;
use crate::reference::{Pass, clip, clip_back};
use crate::{Backend, BackendError, Basis, Cascade, Evaluator, Gram, Init, Planes, Problem};
use crate::{FrozenAmplifier, Shape, Skip, Span};

/// A random model and signal, with the samples to evaluate.
pub struct Case {
    /// The shape and the signals.
    pub problem: Arc<Problem>,
    /// The point that is evaluated.
    pub weights: Vec<f64>,
    /// The samples of the loss and the gradient.
    pub spans: Vec<Span>,
    /// The samples of the Jacobian's rows.
    pub probes: Vec<Span>,
}

/// Errors relative to the reference, each in the 2-norm.
#[derive(Debug, Serialize)]
pub struct Agreement {
    /// Of the loss.
    pub loss: f64,
    /// Of its gradient by the weights.
    pub gradient: f64,
    /// Of the SIMD path, the only one that gives it out.
    pub input_gradient: f64,
    /// Of the Jacobian's rows.
    pub rows: f64,
    /// Of JᵀJ.
    pub gram: f64,
}

impl Agreement {
    /// The largest of the errors; infinite if one is not a number.
    pub fn worst(&self) -> f64 {
        let errors = [self.loss, self.gradient, self.input_gradient, self.rows, self.gram];
        errors.into_iter().map(|error| error.min(f64::INFINITY)).fold(0.0, f64::max)
    }
}

fn random_cascade(rng: &mut Pcg64) -> Cascade {
    let mut taps = |half: usize| 2 * rng.random_range(0..=half) + 1;
    let (table_taps, shaping_taps, branch_taps) = (taps(8), taps(8), taps(4));
    let shape = Shape {
        layers: rng.random_range(1..=3),
        blocks: rng.random_range(1..=3),
        skip: [Skip::None, Skip::Inner, Skip::All][rng.random_range(0..3)],
        basis: [Basis::Spline, Basis::Chebyshev][rng.random_range(0..2)],
        gains: rng.random_range(2..=18),
        branches: rng.random_range(1..=4),
        table_taps,
        shaping_taps,
        branch_taps,
    };
    let mut cascade = Cascade::new(shape, Init::Uniform, rng.random());
    cascade.weights = cascade.single_precision().into_iter().map(f64::from).collect();
    cascade
}

fn random_signal(rng: &mut Pcg64, len: usize) -> Planes {
    // Some amplitudes pass 1, where the table holds its last gain.
    let mut plane = || (0..len).map(|_| rng.random_range(-0.8..0.8)).collect();
    Planes { re: plane(), im: plane() }
}

impl Case {
    /// With `to_the_ends`, spans also cover the samples within the model's reach of the ends.
    /// Every eighth seed has an all-zero input, and every third a frozen amplifier.
    pub fn random(seed: u64, to_the_ends: bool) -> Self {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let Cascade { shape, weights } = random_cascade(rng);
        let frozen = seed % 3 == 2;
        let through =
            frozen.then(|| FrozenAmplifier { limit: 0.75, amplifier: random_cascade(rng) });
        let mut problem =
            Problem { shape, input: Planes::default(), target: Planes::default(), through };
        let margin = if to_the_ends { 0 } else { problem.reach() };
        let count = match seed % 5 {
            0 => TILE - 1 + rng.random_range(0..3),
            1 => rng.random_range(1..20),
            2 => TILE + rng.random_range(0..TILE + 40),
            _ => rng.random_range(20..400),
        };
        let len = count + 2 * margin;
        problem.target = random_signal(rng, len);
        problem.input = match seed % 8 {
            7 => Planes::new(&vec![Complex64::ZERO; len]),
            _ => random_signal(rng, len),
        };
        let cut = if seed.is_multiple_of(2) { 0 } else { rng.random_range(0..count) };
        let spans = [Span::of(margin..margin + cut), Span::of(margin + cut..margin + count)];
        let long = Span { start: margin + cut, len: (count - cut).min(70) };
        let ends = [margin, margin + count - 1].map(|start| Span { start, len: 1 });
        Self {
            problem: Arc::new(problem),
            weights,
            spans: spans.into_iter().filter(|span| span.len > 0).collect(),
            probes: ends.into_iter().chain([long]).collect(),
        }
    }

    /// One long span and probe among many short ones, which a GPU has to split into batches.
    pub fn crowded() -> Self {
        let rng = &mut Pcg64::seed_from_u64(0);
        let taps = Shape { table_taps: 3, shaping_taps: 1, branch_taps: 1, ..Shape::default() };
        let shape = Shape { layers: 8, blocks: 2, gains: 2, branches: 1, ..taps };
        let weights = Cascade::new(shape, Init::Uniform, 0).single_precision();
        let (input, target) = (random_signal(rng, 650), random_signal(rng, 650));
        let singles_and = |len| {
            let singles = (512..650).map(|start| Span { start, len: 1 });
            singles.chain([Span { start: 0, len }]).collect()
        };
        Self {
            problem: Arc::new(Problem { shape, input, target, through: None }),
            weights: weights.into_iter().map(f64::from).collect(),
            spans: singles_and(512),
            probes: singles_and(256),
        }
    }

    /// The problem's input, in double precision.
    pub fn input(&self) -> Vec<Complex64> {
        self.problem.input.samples(0..self.problem.input.len()).collect()
    }

    /// The reference's run with these weights and this input.
    pub fn reference(&self, weights: &[f64], input: &[Complex64]) -> Truth<'_> {
        let trained = Pass::forward(self.problem.shape, weights, input);
        let frozen = self.problem.through.as_ref().map(|FrozenAmplifier { limit, amplifier }| {
            let drive: Vec<_> = trained.output.iter().map(|&z| clip(z, *limit)).collect();
            (*limit, Pass::forward(amplifier.shape, &amplifier.weights, &drive))
        });
        Truth { case: self, trained, frozen }
    }

    /// Evaluates this case on `backend`, and measures that against the reference.
    pub async fn compare(&self, backend: &mut dyn Backend) -> Result<Agreement, BackendError> {
        let truth = self.reference(&self.weights, &self.input());
        let (gradient, input_gradient) = truth.gradients();
        let (n, rows) = (self.weights.len(), truth.rows());
        let product = |at: usize| rows.chunks(n).map(|row| row[at / n] * row[at % n]).sum();
        let gram: Vec<f64> = (0..n * n).map(product).collect();

        let weights: Vec<f32> = self.weights.iter().map(|&weight| weight as f32).collect();
        let halved: Vec<f64> = self.weights.iter().map(|weight| weight / 2.0).collect();
        let population = [weights.iter().map(|weight| weight / 2.0).collect(), weights.clone()];
        let losses = [self.reference(&halved, &self.input()).loss(), truth.loss(), truth.loss()];

        backend.load(self.problem.clone()).await?;
        let found = backend.gradient(&weights, &self.spans).await?;
        let mut found_losses = backend.losses(&population, &self.spans).await?;
        found_losses.push(found.loss);
        let found_rows = backend.rows(&weights, &self.probes).await?;
        let found_rows: Vec<f64> = found_rows.into_iter().map(f64::from).collect();
        let mut found_gram = Gram::new(n);
        backend.add_gram(&weights, &self.probes, &mut found_gram).await?;
        let found_input =
            Evaluator::new(self.problem.clone()).input_gradient(&weights, &self.spans);
        let parts = |z: Vec<Complex64>| z.iter().flat_map(|z| [z.re, z.im]).collect::<Vec<_>>();
        Ok(Agreement {
            loss: relative_error(&found_losses, &losses),
            gradient: relative_error(&found.gradient, &gradient),
            input_gradient: relative_error(&parts(found_input), &parts(input_gradient)),
            rows: relative_error(&found_rows, &rows),
            gram: relative_error(&found_gram.into_symmetric(), &gram),
        })
    }
}

/// What the reference says of a [`Case`].
pub struct Truth<'a> {
    case: &'a Case,
    trained: Pass<f64>,
    frozen: Option<(f64, Pass<f64>)>,
}

impl Truth<'_> {
    /// The model's output, after any frozen amplifier.
    pub fn output(&self) -> &[Complex64] {
        &self.frozen.as_ref().map_or(&self.trained, |(_, pass)| pass).output
    }

    fn residual(&self) -> Vec<Complex64> {
        let mut residual = vec![Complex64::ZERO; self.output().len()];
        for span in &self.case.spans {
            for (at, target) in span.range().zip(self.case.problem.target.samples(span.range())) {
                residual[at] = self.output()[at] - target;
            }
        }
        residual
    }

    fn backward(&self, mut seed: Vec<Complex64>) -> (Vec<f64>, Vec<Complex64>) {
        if let Some((limit, frozen)) = &self.frozen {
            let pairs = self.trained.output.iter().zip(frozen.backward(&seed).1);
            seed = pairs.map(|(&z, dy)| clip_back(z, *limit, dy)).collect();
        }
        self.trained.backward(&seed)
    }

    /// The sum of the squared errors over the case's spans.
    pub fn loss(&self) -> f64 {
        self.residual().iter().map(Complex64::norm_sqr).sum()
    }

    /// The loss's gradient with respect to the weights, and to the input.
    pub fn gradients(&self) -> (Vec<f64>, Vec<Complex64>) {
        self.backward(self.residual().iter().map(|residual| 2.0 * residual).collect())
    }

    /// Two rows of the Jacobian for each of the case's probes.
    pub fn rows(&self) -> Vec<f64> {
        let row = |probe: Span, part: Complex64| {
            let mut seed = vec![Complex64::ZERO; self.output().len()];
            for (offset, seed) in seed[probe.range()].iter_mut().enumerate() {
                *seed = part * f64::from(probe.sign(offset));
            }
            self.backward(seed).0
        };
        let pair = |&probe| [row(probe, Complex64::ONE), row(probe, Complex64::I)].concat();
        self.case.probes.iter().flat_map(pair).collect()
    }
}

/// ‖found − truth‖/‖truth‖; the absolute error if the truth is zero, and infinite if the lengths
/// differ.
pub fn relative_error(found: &[f64], truth: &[f64]) -> f64 {
    let error: f64 = found.iter().zip(truth).map(|(found, truth)| (found - truth).powi(2)).sum();
    let size: f64 = truth.iter().map(|truth| truth * truth).sum();
    let error = if found.len() == truth.len() { error } else { f64::INFINITY };
    (if size > 0.0 { error / size } else { error }).sqrt()
}
