//! One thread's share of an evaluation.

use std::sync::Arc;

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::kernel::{Chain, TILE};
use crate::{Problem, Span};

/// What a task computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Work {
    /// The sum of the squared errors.
    Loss,
    /// The loss and its gradient.
    Gradient,
    /// Rows of the Jacobian.
    Rows,
}

/// What a task gives.
#[derive(Debug)]
pub enum Output {
    /// The loss, followed by its gradient if that was asked for.
    Sums(Vec<f64>),
    /// Two rows for each probe.
    Rows(Vec<f32>),
}

/// Evaluates a problem by the SIMD path.
pub struct Evaluator {
    problem: Arc<Problem>,
    chain: Chain,
    tile_gradient: Vec<f32>,
}

impl Evaluator {
    /// Allocates all that evaluating this problem needs.
    pub fn new(problem: Arc<Problem>) -> Self {
        Self {
            chain: Chain::new(
                problem.shape,
                problem.through.as_ref().map(|frozen| {
                    (
                        frozen.amplifier.shape,
                        frozen.amplifier.single_precision(),
                        frozen.limit as f32,
                    )
                }),
            ),
            tile_gradient: vec![0.0; problem.shape.parameters()],
            problem,
        }
    }

    /// Does one task on the calling thread.
    pub fn run(&mut self, work: Work, weights: &[f32], spans: &[Span]) -> Output {
        match work {
            Work::Loss => Output::Sums(self.sums(weights, spans, false)),
            Work::Gradient => Output::Sums(self.sums(weights, spans, true)),
            Work::Rows => Output::Rows(self.rows(weights, spans)),
        }
    }

    fn sums(&mut self, weights: &[f32], spans: &[Span], gradient: bool) -> Vec<f64> {
        let mut sums = vec![0.0; if gradient { 1 + weights.len() } else { 1 }];
        for tile in spans.iter().flat_map(|span| span.pieces(TILE)) {
            self.chain.forward(weights, &self.problem.input, tile);
            sums[0] += self.chain.compare(&self.problem.target);
            if gradient {
                self.chain.backward(weights, &mut self.tile_gradient);
                for (sum, &half) in sums[1..].iter_mut().zip(&self.tile_gradient) {
                    *sum += 2.0 * f64::from(half);
                }
            }
        }
        sums
    }

    fn rows(&mut self, weights: &[f32], probes: &[Span]) -> Vec<f32> {
        let mut rows = vec![0.0; 2 * probes.len() * weights.len()];
        for (&probe, pair) in probes.iter().zip(rows.chunks_mut(2 * weights.len())) {
            self.chain.forward(weights, &self.problem.input, probe);
            for (part, row) in pair.chunks_mut(weights.len()).enumerate() {
                self.chain.probe(part == 1);
                self.chain.backward(weights, row);
            }
        }
        rows
    }

    /// The gradient of the loss over `spans` with respect to every input sample.
    pub fn input_gradient(&mut self, weights: &[f32], spans: &[Span]) -> Vec<Complex64> {
        let mut gradient = vec![Complex64::ZERO; self.problem.input.len()];
        for tile in spans.iter().flat_map(|span| span.pieces(TILE)) {
            self.sums(weights, &[tile], true);
            self.chain.input_gradient().for_each(|(at, half)| gradient[at] += 2.0 * half);
        }
        gradient
    }
}
