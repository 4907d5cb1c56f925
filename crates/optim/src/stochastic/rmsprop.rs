//! RMSprop (Tieleman and Hinton).

use super::{BATCH, STEP, descend_by_weight};
use crate::definition::Definition;

const DECAY: f64 = 0.99;
const EPSILON: f64 = 1e-8;

pub const METHOD: Definition = Definition {
    name: "rmsprop",
    label: "RMSprop",
    family: "Stochastic",
    idea: "Divides each weight's slope by its recent size, so that all weights move alike.",
    parameters: &[BATCH, STEP],
    run: |run, start, options| Box::pin(descend_by_weight(run, start, options, &STEP, pace)),
};

fn pace([square]: &mut [f64; 1], slope: f64) -> f64 {
    *square = DECAY * *square + (1.0 - DECAY) * slope * slope;
    slope / (square.sqrt() + EPSILON)
}
