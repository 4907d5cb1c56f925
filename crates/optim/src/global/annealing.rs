//! The paper's simulated annealing: descents, broken by jumps from the best point that grow rarer
//! as the run cools.

use rand::RngExt;

use super::{DESCENT, Explorer};
use crate::definition::Definition;
use crate::line_search::LINE_SEARCH;
use crate::run::{Ended, Run};
use crate::sampling::point_near;
use crate::{Domain, Options, Parameter};

/// A run without a budget waits at least this many descents for a gain.
const PATIENCE_DESCENTS: usize = 20;

/// The paper's jumps of 1, and of 0.1 in its table, gain less with descents of 50 iterations.
const JUMP: Parameter = Parameter {
    name: "jump",
    label: "Jump length",
    help: "The most that a jump moves each weight.",
    domain: Domain::Number { min: 1e-6, max: 1e3 },
    default: "0.01",
};

const TEMPERATURE: Parameter = Parameter {
    name: "temperature",
    label: "Temperature",
    help: "After the k-th descent, a jump has probability k to the power −1/temperature.",
    domain: Domain::Number { min: 1.0, max: 1000.0 },
    default: "6",
};

const JUMP_PERIOD: Parameter = Parameter {
    name: "jump-period",
    label: "Jump period",
    help: "A jump is forced after this many descents.",
    domain: Domain::Integer { min: 1, max: 1000 },
    default: "100",
};

pub const METHOD: Definition = Definition {
    name: "annealing",
    label: "Simulated annealing (SA)",
    family: "Global",
    idea: "Jumps at random from its best point and descends again, less often as it cools.",
    parameters: &[JUMP, DESCENT, TEMPERATURE, JUMP_PERIOD, LINE_SEARCH],
    run: |run, start, options| Box::pin(annealing(run, start, options)),
};

async fn annealing(run: &mut Run<'_>, mut x: Vec<f64>, options: &Options) -> Ended {
    let (jump, temperature) = (options.number(&JUMP), options.number(&TEMPERATURE));
    let (mut explorer, mut round) = (Explorer::new(&x, options), 0);
    run.patience = run.patience.max(PATIENCE_DESCENTS * explorer.depth);
    loop {
        round += 1;
        let fell_to = if explorer.depth > 0 {
            let (end, fell) = explorer.descend(run, x).await?;
            fell.then_some(end.x)
        } else {
            explorer.settle(run, vec![x]).await?;
            None
        };
        let jumps = round % options.count(&JUMP_PERIOD) == 0
            || run.rng.random_bool((round as f64).powf(-1.0 / temperature));
        x = match fell_to {
            Some(end) if !jumps => end,
            _ => point_near(&mut run.rng, &explorer.best.x, jump),
        };
    }
}
