//! SVRG (Johnson and Zhang) and SpiderBoost (Wang et al.). Both estimate the gradient at x as
//! that at an anchor, plus the difference between the two on one batch. Once a pass the anchor
//! gets an exact gradient; SpiderBoost also moves it along with every step.

use super::batches::{Batches, RUNS, SAMPLING};
use super::sgd::{RATE, SMALL_BATCH};
use super::{BATCH, STEP, gradient};
use crate::definition::Definition;
use crate::run::{Ended, Run};
use crate::vector::{add_scaled, moved};
use crate::{Options, Parameter};

pub const SVRG: Definition = Definition {
    name: "svrg",
    label: "SVRG",
    family: "Stochastic",
    idea: "Cancels most of a batch's noise against an exact gradient taken once a pass.",
    parameters: &[SMALL_BATCH, RATE, SAMPLING, RUNS],
    run: |run, start, options| Box::pin(descend(run, start, options, Anchor::Stays)),
};

/// SpiderBoost's estimate gathers every batch's error until the next pass. With SGD's defaults that
/// diverges on measured captures.
const LARGER_BATCH: Parameter = BATCH.defaulting_to("512");
const SMALLER_RATE: Parameter = STEP.defaulting_to("0.1");

pub const SPIDERBOOST: Definition = Definition {
    name: "spiderboost",
    label: "SpiderBoost",
    family: "Stochastic",
    idea: "Takes an exact gradient once a pass, and keeps it up to date from small batches.",
    parameters: &[LARGER_BATCH, SMALLER_RATE, SAMPLING, RUNS],
    run: |run, start, options| Box::pin(descend(run, start, options, Anchor::Follows)),
};

#[derive(PartialEq)]
enum Anchor {
    Stays,
    Follows,
}

async fn descend(run: &mut Run<'_>, mut x: Vec<f64>, options: &Options, kind: Anchor) -> Ended {
    let (size, rate) = match kind {
        Anchor::Stays => (SMALL_BATCH, RATE),
        Anchor::Follows => (LARGER_BATCH, SMALLER_RATE),
    };
    let (step, all) = (options.number(&rate), run.all());
    let mut batches = Batches::new(run, options.count(&size), options);
    loop {
        let (mut anchor, mut at_anchor) = (x.clone(), gradient(run, &x, &all).await?);
        add_scaled(&mut x, -step, &at_anchor);
        run.step(&x, None).await?;
        for _ in 0..batches.in_a_pass() {
            let batch = batches.next(&mut run.rng);
            let mut estimate = moved(&at_anchor, 1.0, &gradient(run, &x, &batch).await?);
            add_scaled(&mut estimate, -1.0, &gradient(run, &anchor, &batch).await?);
            let next = moved(&x, -step, &estimate);
            if kind == Anchor::Follows {
                (anchor, at_anchor) = (x, estimate);
            }
            x = next;
            run.step(&x, None).await?;
        }
    }
}
