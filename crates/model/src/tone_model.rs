//! A model of an amplifier that was measured with a few tones.
//!
//! Tones show an amplifier at a dozen frequencies, which is too few to tell a polynomial's memory
//! terms apart. So this is a curve with the usual causes of memory around it, each of one or two
//! weights: a matching network on either side, a bias that sags, and charge that is trapped.
//! Polynomial terms with a small prior take what is left.
//!
//! Some memory leaves no trace: a network ahead of the curve that treats two tones alike only scales
//! and delays them. The prior has to stand for it, and expects it only if other memory shows.

use std::ops::Range;

use faer::Mat;
use num_complex::Complex64;

use crate::Model;
use crate::bayes::{Posterior, Prior, add_products};
use crate::runs::{RUN, count_and_power, runs};

/// Chebyshev orders of the curve. Memory acts through its slope, which fewer get wrong at a knee.
const ORDERS: usize = 13;
/// Time constants of trapped charge in samples, and a reach beyond which they have died away.
const TRAPS: [f64; 4] = [3.0, 6.0, 12.0, 24.0];
const REACH: usize = 128;
const SAMPLES: usize = 24_576;
const UPDATES: usize = 8;
/// Tones determine few weights of a kind, so the prior counts for more than with carriers.
const CONVICTION: f64 = 2.0;
/// A step in amplitude, over which slopes are taken.
const STEP: f64 = 1e-3;
/// The orders that have memory of their own.
const MEMORY_ORDERS: usize = 7;

#[derive(Clone, Copy)]
enum Kind {
    Memoryless,
    /// What the alignment has left. Taken for a match, it would raise what is expected of all memory.
    Delay,
    Echo,
    OutputMatch,
    InputMatch,
    Bias,
    Trap,
    FilteredDistortion,
    /// Another path with a match of its own, as a Doherty's peaking amplifier has.
    SecondPath,
}

/// The prior variance of a weight of each [`Kind`].
const VARIANCES: [f64; 9] = [0.1, 1.0, 1e-4, 1e-2, 2e-2, 1e-3, 1e-4, 1e-5, 1e-3];

/// What two real weights each add to a sample.
struct Term {
    kind: Kind,
    /// Its prior variance against that of its kind.
    share: f64,
    values: [Complex64; 2],
}

/// A model of an amplifier that was measured with a few tones.
#[derive(Clone)]
pub struct ToneModel {
    /// The gain less 1, as a Chebyshev series in the amplitude.
    curve: [Complex64; ORDERS],
    weights: Vec<f64>,
}

impl ToneModel {
    /// The most likely model, and then `others` that explain `samples` about as well. The input's
    /// peak is about 1. `None` if the signals are silent or not finite.
    pub fn fit(
        input: &[Complex64],
        target: &[Complex64],
        samples: Range<usize>,
        others: u64,
    ) -> Option<Vec<Self>> {
        let samples = samples.start.max(REACH)..samples.end.min(input.len().checked_sub(REACH)?);
        let runs = runs(input, samples, SAMPLES / RUN);
        let linear = Self { curve: Default::default(), weights: Vec::new() };
        let weights = linear.posterior(input, target, &runs, ORDERS)?.weights;
        let curve = std::array::from_fn(|k| Complex64::new(weights[2 * k], weights[2 * k + 1]));
        let posterior = Self { curve, ..linear }.posterior(input, target, &runs, usize::MAX)?;
        let draws = (0..others).map(|seed| posterior.draw(seed));
        let all = [posterior.weights.clone()].into_iter().chain(draws);
        Some(all.map(|weights| Self { curve, weights }).collect())
    }

    /// Of the first `most` terms.
    fn posterior(
        &self,
        input: &[Complex64],
        target: &[Complex64],
        runs: &[Range<usize>],
        most: usize,
    ) -> Option<Posterior> {
        let mut pairs = Vec::new();
        self.each_sample(&[Complex64::ZERO], |_, terms| {
            pairs.extend(terms.iter().take(most).map(|term| (term.kind as usize, term.share)));
        });
        let size = 2 * pairs.len() + 1;
        let mut sums = Mat::zeros(size, size);
        for run in runs {
            let (first, mut columns) = (run.start - REACH, Mat::zeros(2 * run.len(), size));
            self.each_sample(&input[first..run.end + NEAR], |at, terms| {
                if run.contains(&(first + at)) {
                    let values = terms.iter().take(most).flat_map(|term| term.values);
                    let wanted = target[first + at] - input[first + at];
                    for (column, value) in values.chain([wanted]).enumerate() {
                        columns[(2 * (at - REACH), column)] = value.re;
                        columns[(2 * (at - REACH) + 1, column)] = value.im;
                    }
                }
            });
            add_products(&mut sums, &columns);
        }
        let (count, power) = count_and_power(target, runs);
        let prior = Prior {
            variances: &VARIANCES,
            capped: None,
            pairs,
            conviction: CONVICTION,
            of_one_cause: Kind::Echo as usize..VARIANCES.len(),
            updates: UPDATES,
        };
        Posterior::new(&sums, count, power, &prior)
    }

    fn gain(&self, amplitude: f64) -> Complex64 {
        1.0 + self.curve.iter().zip(chebyshev(amplitude)).map(|(c, t)| c * t).sum::<Complex64>()
    }

    fn each_sample(&self, input: &[Complex64], mut visit: impl FnMut(usize, &[Term])) {
        let sample = |&x: &Complex64| {
            let amplitude = x.norm_sqr().sqrt();
            Sample {
                x,
                amplitude,
                orders: chebyshev(amplitude),
                amplified: x * self.gain(amplitude),
            }
        };
        let silence = [Complex64::ZERO; NEAR];
        let samples: Vec<_> = silence.iter().chain(input).chain(&silence).map(sample).collect();
        let (mut trapped, mut terms) = ([0.0; TRAPS.len()], Vec::new());
        for (at, around) in samples.windows(2 * NEAR + 1).enumerate() {
            for (charge, time) in trapped.iter_mut().zip(TRAPS) {
                *charge += (input[at].norm_sqr() - *charge) / (time + 1.0);
            }
            terms.clear();
            self.terms(around, trapped, &mut terms);
            visit(at, &terms);
        }
    }

    /// Of the middle sample. Memory terms vanish for a steady input, so they leave the curve alone.
    fn terms(&self, around: &[Sample], trapped: [f64; TRAPS.len()], terms: &mut Vec<Term>) {
        let ago = |delay: isize| &around[NEAR.wrapping_add_signed(-delay)];
        let &Sample { x, amplitude, ref orders, amplified } = ago(0);
        let added =
            |kind, share, value| Term { kind, share, values: [value, value * Complex64::I] };
        // A small change of the input, as it comes out of the curve.
        let (gain, inside) = (self.gain(amplitude), amplitude.min(1.0));
        let slope = (gain - self.gain(inside - STEP)) / STEP / amplitude.max(STEP);
        let through = |change: Complex64| change * gain + x * slope * (x.conj() * change).re;
        let driven = |kind, share, change| Term {
            kind,
            share,
            values: [through(change), through(change * Complex64::I)],
        };
        let fading = |order: usize, power: i32| (order.max(1) as f64).powi(-power);

        terms.extend((0..ORDERS).map(|k| added(Kind::Memoryless, fading(k, 4), x * orders[k])));
        let later = (ago(1).amplified - ago(-1).amplified) / 2.0;
        terms.push(Term { kind: Kind::Delay, share: 1.0, values: [later, Complex64::ZERO] });
        // What comes from the future only mimics a delay that the alignment has removed.
        for (other, share) in [(ago(1), 1.0), (ago(-1), 0.1)] {
            terms.push(added(Kind::OutputMatch, share, other.amplified - amplified));
            terms.push(driven(Kind::InputMatch, share, other.x - x));
            for (k, (then, now)) in
                other.orders.iter().zip(orders).enumerate().take(MEMORY_ORDERS).skip(1)
            {
                let change = other.x * then - x * now;
                terms.push(added(Kind::FilteredDistortion, fading(k, 3), change));
            }
        }
        for delay in [-6_isize, -4, -3, -2, 2, 3, 4, 6] {
            terms.push(added(Kind::Echo, fading(delay.unsigned_abs(), 2), ago(delay).x - x));
        }
        for lag in 1..=3 {
            let sag = amplified * (ago(lag).amplitude - amplitude);
            terms.push(added(Kind::Bias, 1.0 / lag as f64, sag));
        }
        for charge in trapped {
            terms.push(driven(Kind::Trap, 1.0, x * (charge - amplitude * amplitude)));
        }
        let (change, below) = (ago(1).x - x, chebyshev(inside - STEP));
        let relative = x.conj() * change / amplitude.max(STEP);
        for k in 1..MEMORY_ORDERS {
            let slope = x * (orders[k] - below[k]) / STEP;
            let parts = [change * orders[k], slope * relative.re, slope * relative.im];
            terms.extend(parts.map(|part| added(Kind::SecondPath, fading(k, 4), part)));
        }
    }
}

/// The longest delay of a term.
const NEAR: usize = 6;

struct Sample {
    x: Complex64,
    amplitude: f64,
    orders: [f64; ORDERS],
    /// By the curve alone.
    amplified: Complex64,
}

fn chebyshev(amplitude: f64) -> [f64; ORDERS] {
    let t = 2.0 * amplitude.min(1.0) - 1.0;
    let mut orders = [t; ORDERS];
    orders[0] = 1.0;
    for k in 2..ORDERS {
        orders[k] = 2.0 * t * orders[k - 1] - orders[k - 2];
    }
    orders
}

impl Model for ToneModel {
    fn apply(&self, input: &[Complex64]) -> Vec<Complex64> {
        let mut output = input.to_vec();
        self.each_sample(input, |at, terms| {
            let values = terms.iter().flat_map(|term| term.values);
            output[at] += values.zip(&self.weights).map(|(value, w)| value * w).sum::<Complex64>();
        });
        output
    }

    fn reach(&self) -> usize {
        REACH
    }

    fn parameters(&self) -> usize {
        self.weights.len()
    }

    fn multiplications(&self) -> usize {
        2 * self.weights.len()
    }
}
