//! Barzilai and Borwein's steps, which are allowed to go up.

use crate::definition::Definition;
use crate::line_search::{Line, backtracking};
use crate::run::{Ended, Run};
use crate::vector::{difference, dot, moved, scaled};
use crate::{Choice, Domain, Options, Parameter};

const FORMULA: Parameter = Parameter {
    name: "formula",
    label: "Step formula",
    help: "From the last step s and change of gradient y: 1 is sᵀs/sᵀy, and 2 is sᵀy/yᵀy.",
    domain: Domain::Choice {
        choices: &[Choice::new("1", "1: long"), Choice::new("2", "2: short")],
    },
    default: "1",
};

pub const METHOD: Definition = Definition {
    name: "bb",
    label: "Barzilai–Borwein (BB)",
    family: "Gradient",
    idea: "Takes its step length from the curvature that the last step met, with no search.",
    parameters: &[FORMULA],
    run: |run, start, options| Box::pin(barzilai_borwein(run, start, options)),
};

async fn barzilai_borwein(run: &mut Run<'_>, start: Vec<f64>, options: &Options) -> Ended {
    let (batch, long) = (&run.all(), options.text(&FORMULA) == "1");
    let mut point = run.point(start, batch).await?;
    let (ceiling, mut step) = (point.value, None);
    loop {
        let direction = &scaled(-1.0, &point.gradient);
        let trial = match step {
            Some(step) => Some(run.point(moved(&point.x, step, direction), batch).await?),
            None => None,
        };
        // With no usable step, or one that ends above the start, Polyak's guarded step stands in.
        let next = match trial.filter(|trial| trial.value < ceiling) {
            Some(trial) => trial,
            None => {
                let line = Line { from: &point, direction, batch };
                backtracking::search(run, line, point.value / dot(direction, direction)).await?
            }
        };
        let (s, y) = (&difference(&next.x, &point.x), &difference(&next.gradient, &point.gradient));
        let length = if long { dot(s, s) / dot(s, y) } else { dot(s, y) / dot(y, y) };
        (point, step) = (next, Some(length).filter(|length| *length > 0.0 && length.is_finite()));
        run.step(&point.x, Some(point.value)).await?;
    }
}
