//! The paper's Raider method: descent on the weights with the largest slopes.

use crate::definition::Definition;
use crate::line_search::{Line, backtracking};
use crate::run::{Ended, Run};
use crate::{Domain, Options, Parameter};

const CUT: Parameter = Parameter {
    name: "cut",
    label: "Cut level",
    help: "A weight moves only if its slope is at least this share of the largest.",
    domain: Domain::Number { min: 1e-6, max: 1.0 },
    default: "0.2",
};

pub const METHOD: Definition = Definition {
    name: "raider",
    label: "Raider",
    family: "Gradient",
    idea: "Moves only the weights with the steepest slopes, and leaves the rest alone.",
    parameters: &[CUT],
    run: |run, start, options| Box::pin(raider(run, start, options)),
};

async fn raider(run: &mut Run<'_>, start: Vec<f64>, options: &Options) -> Ended {
    let (batch, cut) = (&run.all(), options.number(&CUT));
    let mut point = run.point(start, batch).await?;
    loop {
        let level = cut * point.gradient.iter().fold(0.0, |largest, g| g.abs().max(largest));
        let influential = |g: &f64| if g.abs() >= level { -g } else { 0.0 };
        let direction = &point.gradient.iter().map(influential).collect::<Vec<_>>();
        point = backtracking::search(run, Line { from: &point, direction, batch }, 1.0).await?;
        run.step(&point.x, Some(point.value)).await?;
    }
}
