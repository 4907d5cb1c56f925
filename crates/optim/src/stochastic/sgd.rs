//! Stochastic gradient descent, as it is and with Polyak–Ruppert averaging.

use super::batches::{Batches, RUNS, SAMPLING};
use super::{BATCH, STEP, descend, gradient};
use crate::definition::Definition;
use crate::run::{Ended, Run};
use crate::vector::{add_scaled, difference};
use crate::{Domain, Options, Parameter};

pub const SMALL_BATCH: Parameter = BATCH.defaulting_to("128");

/// The paper's 10 diverges within a few steps where the input's peak is 1, and 1 sometimes does.
pub const RATE: Parameter = STEP.defaulting_to("0.5");

const AVERAGE_FROM: Parameter = Parameter {
    name: "average-from",
    label: "Average from",
    help: "The iteration from which the iterates are averaged.",
    domain: Domain::Integer { min: 1, max: 1_000_000_000 },
    default: "10000",
};

pub const PLAIN: Definition = Definition {
    name: "sgd",
    label: "SGD",
    family: "Stochastic",
    idea: "Takes a fixed step down the gradient of one small batch after another.",
    parameters: &[SMALL_BATCH, RATE, SAMPLING, RUNS],
    run: |run, start, options| {
        let step = options.number(&RATE);
        Box::pin(descend(run, start, options, &SMALL_BATCH, move |x, g| add_scaled(x, -step, g)))
    },
};

pub const AVERAGED: Definition = Definition {
    name: "asgd",
    label: "Averaged SGD (ASGD)",
    family: "Stochastic",
    idea: "Runs SGD and answers with the mean of its iterates, in which their noise cancels.",
    parameters: &[SMALL_BATCH, RATE, AVERAGE_FROM],
    run: |run, start, options| Box::pin(averaged(run, start, options)),
};

async fn averaged(run: &mut Run<'_>, mut x: Vec<f64>, options: &Options) -> Ended {
    let (step, from) = (options.number(&RATE), options.number(&AVERAGE_FROM));
    let mut batches = Batches::new(run, options.count(&SMALL_BATCH), options);
    let (mut mean, mut iteration) = (x.clone(), 0.0);
    loop {
        let batch = batches.next(&mut run.rng);
        let gradient = gradient(run, &x, &batch).await?;
        add_scaled(&mut x, -step, &gradient);
        iteration += 1.0;
        let news = difference(&x, &mean);
        add_scaled(&mut mean, 1.0 / f64::max(1.0, iteration - from + 1.0), &news);
        run.step(&mean, None).await?;
    }
}
