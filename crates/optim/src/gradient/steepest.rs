//! Steepest descent: conjugate gradients with β = 0.

use crate::Options;
use crate::conjugate::{Descent, Rule};
use crate::definition::Definition;
use crate::line_search::{LINE_SEARCH, Search};
use crate::run::{Ended, Run};

pub const METHOD: Definition = Definition {
    name: "sdm",
    label: "Steepest descent (SDM)",
    family: "Gradient",
    idea: "Goes straight downhill to the lowest point on that line, and zigzags in narrow valleys.",
    parameters: &[LINE_SEARCH],
    run: |run, start, options| Box::pin(steepest(run, start, options)),
};

async fn steepest(run: &mut Run<'_>, start: Vec<f64>, options: &Options) -> Ended {
    Descent::new(run, start, Rule::Steepest, Search::of(options), 1).await?.finish(run).await
}
