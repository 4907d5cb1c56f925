//! Adadelta (Zeiler), with a step size on top.

use super::{BATCH, STEP, descend_by_weight};
use crate::Parameter;
use crate::definition::Definition;

const DECAY: f64 = 0.9;
const EPSILON: f64 = 1e-6;
const RATE: Parameter = STEP.defaulting_to("10");

pub const METHOD: Definition = Definition {
    name: "adadelta",
    label: "Adadelta",
    family: "Stochastic",
    idea: "Scales each weight's slope by the ratio of its recent steps to its recent slopes.",
    parameters: &[BATCH, RATE],
    run: |run, start, options| Box::pin(descend_by_weight(run, start, options, &RATE, pace)),
};

fn pace([slope_square, pace_square]: &mut [f64; 2], slope: f64) -> f64 {
    *slope_square = DECAY * *slope_square + (1.0 - DECAY) * slope * slope;
    let pace = slope * ((*pace_square + EPSILON) / (*slope_square + EPSILON)).sqrt();
    *pace_square = DECAY * *pace_square + (1.0 - DECAY) * pace * pace;
    pace
}
