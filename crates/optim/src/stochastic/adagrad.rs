//! Adagrad (Duchi, Hazan and Singer).

use super::{BATCH, STEP, descend_by_weight};
use crate::Parameter;
use crate::definition::Definition;

const EPSILON: f64 = 1e-10;
const RATE: Parameter = STEP.defaulting_to("0.01");

pub const METHOD: Definition = Definition {
    name: "adagrad",
    label: "Adagrad",
    family: "Stochastic",
    idea: "Slows each weight by all the slopes it has met, so its steps only ever shrink.",
    parameters: &[BATCH, RATE],
    run: |run, start, options| Box::pin(descend_by_weight(run, start, options, &RATE, pace)),
};

fn pace([squares]: &mut [f64; 1], slope: f64) -> f64 {
    *squares += slope * slope;
    slope / (squares.sqrt() + EPSILON)
}
