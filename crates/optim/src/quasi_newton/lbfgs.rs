//! L-BFGS with a long memory. Needs gradients over all terms, and 2·memory vectors.

use super::FLATNESS;
use super::memory::Memory;
use crate::definition::Definition;
use crate::line_search::{LINE_SEARCH, Line, Search};
use crate::run::{Ended, Run};
use crate::vector::dot;
use crate::{Domain, Options, Parameter, Stop};

const MEMORY: Parameter = Parameter {
    name: "memory",
    label: "Memory",
    help: "Past steps kept to estimate curvature.",
    domain: Domain::Integer { min: 1, max: 5000 },
    default: "900",
};

pub const METHOD: Definition = Definition {
    name: "lbfgs",
    label: "L-BFGS",
    family: "Quasi-Newton",
    idea: "Learns the error's curvature from its past steps; the paper found that a long memory pays.",
    parameters: &[MEMORY, LINE_SEARCH],
    run: |run, start, options| Box::pin(lbfgs(run, start, options)),
};

async fn lbfgs(run: &mut Run<'_>, start: Vec<f64>, options: &Options) -> Ended {
    let (batch, search) = (&run.all(), Search::of(options));
    let mut memory = Memory::new(options.count(&MEMORY));
    let mut point = run.point(start, batch).await?;
    loop {
        // With no memory, the step that would reach f = 0 if f were linear.
        let scale = memory.scale().unwrap_or(point.value / dot(&point.gradient, &point.gradient));
        let initial = |vector: &mut [f64]| vector.iter_mut().for_each(|entry| *entry *= scale);
        let direction = &memory.direction(&point.gradient, initial);
        match search.along(run, Line { from: &point, direction, batch }, 1.0, FLATNESS).await? {
            Some(next) => {
                memory.push(&point, &next);
                point = next;
                run.step(&point.x, Some(point.value)).await?;
            }
            None if memory.is_empty() => return Err(Stop::NoProgress),
            None => memory.clear(),
        }
    }
}
