//! Conjugate gradients. They need gradients over all terms, and a few vectors.

mod nesterov;
mod rules;

pub use rules::{Descent, Rule};

use crate::definition::Definition;
use crate::line_search::{LINE_SEARCH, Search};
use crate::run::{Ended, Run};
use crate::{Choice, Domain, Options, Parameter};

const RULE: Parameter = Parameter {
    name: "rule",
    label: "Rule",
    help: "How much of the last direction goes into the next.",
    domain: Domain::Choice {
        choices: &[
            Choice::new("hs", "Hestenes–Stiefel"),
            Choice::new("fr", "Fletcher–Reeves"),
            Choice::new("prp", "Polak–Ribière–Polyak"),
            Choice::new("prp+", "Polak–Ribière–Polyak, positive"),
            Choice::new("cd", "Conjugate descent"),
            Choice::new("ls", "Liu–Storey"),
            Choice::new("dy", "Dai–Yuan"),
            Choice::new("nesterov", "Nesterov"),
        ],
    },
    default: "prp+",
};

pub const RESTART: Parameter = Parameter {
    name: "restart",
    label: "Restart period",
    help: "Iterations after which past steps are forgotten; 0 is never.",
    domain: Domain::Integer { min: 0, max: 1_000_000 },
    default: "0",
};

pub fn is_restart(steps: usize, period: usize) -> bool {
    period > 0 && steps >= period
}

pub const METHOD: Definition = Definition {
    name: "cg",
    label: "Conjugate gradients (CG)",
    family: "Conjugate gradients",
    idea: "Mixes the last direction into the gradient, so that a step does not undo the ones before.",
    parameters: &[RULE, RESTART, LINE_SEARCH],
    run: |run, start, options| Box::pin(conjugate(run, start, options)),
};

async fn conjugate(run: &mut Run<'_>, start: Vec<f64>, options: &Options) -> Ended {
    let (search, period) = (Search::of(options), options.count(&RESTART));
    let rule = match options.text(&RULE) {
        "hs" => Rule::HestenesStiefel,
        "fr" => Rule::FletcherReeves,
        "prp" => Rule::PolakRibiere,
        "cd" => Rule::ConjugateDescent,
        "ls" => Rule::LiuStorey,
        "dy" => Rule::DaiYuan,
        "nesterov" => return nesterov::descend(run, start, search, period).await,
        _ => Rule::PositivePolakRibiere,
    };
    Descent::new(run, start, rule, search, period).await?.finish(run).await
}
