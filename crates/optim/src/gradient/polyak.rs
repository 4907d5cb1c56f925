//! Polyak's step (f − f*)/‖g‖², as it is or with backtracking.

use crate::definition::Definition;
use crate::line_search::{Line, backtracking};
use crate::run::{Ended, Run};
use crate::vector::{dot, moved, scaled};
use crate::{Choice, Domain, Options, Parameter, Stop};

const VARIANT: Parameter = Parameter {
    name: "variant",
    label: "Variant",
    help: "The step as it is, or a single or double step that is shortened until it goes down.",
    domain: Domain::Choice {
        choices: &[
            Choice::new("original", "Original"),
            Choice::new("v1", "Single, guarded"),
            Choice::new("v2", "Double, guarded"),
        ],
    },
    default: "original",
};

const FLOOR: Parameter = Parameter {
    name: "floor",
    label: "Error floor",
    help: "A lower bound f* on the mean squared error, with the input's peak at 1.",
    domain: Domain::Number { min: 0.0, max: 1e10 },
    default: "0",
};

pub const METHOD: Definition = Definition {
    name: "polyak",
    label: "Polyak",
    family: "Gradient",
    idea: "Steps as far as would remove the whole error if the slope stayed as it is.",
    parameters: &[VARIANT, FLOOR],
    run: |run, start, options| Box::pin(polyak(run, start, options)),
};

async fn polyak(run: &mut Run<'_>, start: Vec<f64>, options: &Options) -> Ended {
    let (batch, floor) = (&run.all(), options.number(&FLOOR));
    let mut point = run.point(start, batch).await?;
    loop {
        let direction = &scaled(-1.0, &point.gradient);
        let step = (point.value - floor) / dot(direction, direction);
        if step <= 0.0 || !step.is_finite() {
            return Err(Stop::NoProgress);
        }
        let line = Line { from: &point, direction, batch };
        point = match options.text(&VARIANT) {
            "v1" => backtracking::search(run, line, step).await?,
            "v2" => backtracking::search(run, line, 2.0 * step).await?,
            _ => run.point(moved(&point.x, step, direction), batch).await?,
        };
        if !point.value.is_finite() {
            return Err(Stop::Diverged);
        }
        run.step(&point.x, Some(point.value)).await?;
    }
}
