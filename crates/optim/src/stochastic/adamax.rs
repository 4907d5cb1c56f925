//! Adamax (Kingma and Ba): Adam with a fading maximum in place of the root mean square.

use super::{BATCH, STEP, descend_by_weight};
use crate::Parameter;
use crate::definition::Definition;

const MEAN_DECAY: f64 = 0.9;
const PEAK_DECAY: f64 = 0.999;
const EPSILON: f64 = 1e-8;
const RATE: Parameter = STEP.defaulting_to("0.01");

pub const METHOD: Definition = Definition {
    name: "adamax",
    label: "Adamax",
    family: "Stochastic",
    idea: "Adam that paces each weight by its largest recent slope.",
    parameters: &[BATCH, RATE],
    run: |run, start, options| Box::pin(descend_by_weight(run, start, options, &RATE, pace)),
};

/// `filled` is 1 − βᵗ, the share of the running mean that no longer comes from its start at zero.
fn pace([mean, filled, peak]: &mut [f64; 3], slope: f64) -> f64 {
    *mean = MEAN_DECAY * *mean + (1.0 - MEAN_DECAY) * slope;
    *filled = MEAN_DECAY * *filled + (1.0 - MEAN_DECAY);
    *peak = (PEAK_DECAY * *peak).max(slope.abs() + EPSILON);
    *mean / *filled / *peak
}
