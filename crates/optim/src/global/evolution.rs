//! The paper's differential evolution: mutants a + F·(b − c), of which the best survive beside the
//! best of their parents.

use rand::RngExt;
use rand::seq::index;

use super::{Candidate, DESCENT, Explorer};
use crate::definition::Definition;
use crate::line_search::LINE_SEARCH;
use crate::run::{Ended, Run};
use crate::sampling::point_near;
use crate::vector::{difference, moved, norm};
use crate::{Domain, Options, Parameter, Stop};

/// The paper's ε_BIO: a population whose neighbours are this close on average has collapsed.
const LEAST_DIVERSITY: f64 = 1e-6;

/// A run without a budget waits at least this many generations for a gain.
const PATIENCE_GENERATIONS: usize = 2;

const POPULATION: Parameter = Parameter {
    name: "population",
    label: "Population",
    help: "Points in each generation.",
    domain: Domain::Integer { min: 4, max: 1000 },
    default: "20",
};

const FORCE: Parameter = Parameter {
    name: "force",
    label: "Mutation force",
    help: "The multiple of two points' difference that is added to a third (F).",
    domain: Domain::Number { min: 1e-3, max: 1000.0 },
    default: "0.5",
};

const UNMUTATED: Parameter = Parameter {
    name: "unmutated",
    label: "Share unmutated",
    help: "The probability that a point goes on as it is (the paper's CR).",
    domain: Domain::Number { min: 0.0, max: 0.99 },
    default: "0.1",
};

const SPREAD: Parameter = Parameter {
    name: "spread",
    label: "First spread",
    help: "The most that a weight of the first generation differs from the start.",
    domain: Domain::Number { min: 1e-6, max: 1e3 },
    default: "0.1",
};

pub const METHOD: Definition = Definition {
    name: "evolution",
    label: "Differential evolution (DE)",
    family: "Global",
    idea: "Breeds a population of models from each other's differences, and keeps the fittest.",
    parameters: &[POPULATION, DESCENT, FORCE, UNMUTATED, SPREAD, LINE_SEARCH],
    run: |run, start, options| Box::pin(evolution(run, start, options)),
};

async fn evolution(run: &mut Run<'_>, start: Vec<f64>, options: &Options) -> Ended {
    let (size, force) = (options.count(&POPULATION), options.number(&FORCE));
    let mut explorer = Explorer::new(&start, options);
    run.patience = run.patience.max(PATIENCE_GENERATIONS * size * explorer.depth);
    let mut founders = vec![start.clone()];
    founders.resize_with(size, || point_near(&mut run.rng, &start, options.number(&SPREAD)));
    let mut population = explorer.settle(run, founders).await?;
    while diversity(&population) > LEAST_DIVERSITY {
        let mut children = Vec::new();
        for (place, parent) in population.iter().enumerate() {
            if !run.rng.random_bool(options.number(&UNMUTATED)) {
                let others = index::sample(&mut run.rng, size - 1, 3);
                let [a, b, c] =
                    [0, 1, 2].map(|at| &population[(place + 1 + others.index(at)) % size]);
                children.push(moved(&a.x, force, &difference(&b.x, &c.x)));
            } else if explorer.depth > 0 {
                // With no descent it would only be its parent's copy.
                children.push(parent.x.clone());
            }
        }
        population.extend(explorer.settle(run, children).await?);
        population.sort_by(|a, b| a.value.total_cmp(&b.value));
        population.truncate(size);
    }
    Err(Stop::NoProgress)
}

fn diversity(population: &[Candidate]) -> f64 {
    let gaps = population.windows(2).map(|pair| norm(&difference(&pair[1].x, &pair[0].x)));
    gaps.sum::<f64>() / (population.len() - 1) as f64
}
