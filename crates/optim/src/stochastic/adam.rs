//! Adam (Kingma and Ba), with its usual constants.

use super::batches::RUNS;
use super::{BATCH, STEP, descend};
use crate::Options;
use crate::definition::Definition;
use crate::run::{Ended, Run};

const MEAN_DECAY: f64 = 0.9;
const SQUARE_DECAY: f64 = 0.999;
const EPSILON: f64 = 1e-8;

pub const METHOD: Definition = Definition {
    name: "adam",
    label: "Adam",
    family: "Stochastic",
    idea: "Takes many cheap steps on small batches, each weight at a pace of its own.",
    parameters: &[BATCH, STEP, RUNS],
    run: |run, start, options| Box::pin(adam(run, start, options)),
};

async fn adam(run: &mut Run<'_>, start: Vec<f64>, options: &Options) -> Ended {
    let step = options.number(&STEP);
    let mut moments = vec![(0.0, 0.0); start.len()];
    // The weight that each running mean still gives to its start at zero.
    let (mut mean_bias, mut square_bias) = (1.0, 1.0);
    let update = |x: &mut [f64], gradient: &[f64]| {
        mean_bias *= MEAN_DECAY;
        square_bias *= SQUARE_DECAY;
        for ((x, g), (mean, square)) in x.iter_mut().zip(gradient).zip(&mut moments) {
            *mean = MEAN_DECAY * *mean + (1.0 - MEAN_DECAY) * g;
            *square = SQUARE_DECAY * *square + (1.0 - SQUARE_DECAY) * g * g;
            let spread = f64::sqrt(*square / (1.0 - square_bias)) + EPSILON;
            *x -= step * *mean / (1.0 - mean_bias) / spread;
        }
    };
    descend(run, start, options, &BATCH, update).await
}
