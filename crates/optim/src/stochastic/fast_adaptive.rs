//! Our reading of the paper's "FastAdaptive", which it does not define: an accelerated method
//! after Dvinskikh et al., *Adaptive gradient descent for convex and non-convex stochastic
//! optimization*. It finds the smoothness L by doubling on each batch, and the batch grows with the
//! step weight α to keep the noise that acceleration amplifies in check.

use super::BATCH;
use super::batches::Batches;
use crate::definition::Definition;
use crate::run::{Ended, Run};
use crate::vector::{add_scaled, difference, dot, moved};
use crate::{Domain, Options, Parameter, Stop};

const FIRST_SMOOTHNESS: f64 = 1.0;

const GROWTH: Parameter = Parameter {
    name: "growth",
    label: "Batch growth",
    help: "The batch has at least this many samples for each unit of the step weight α.",
    domain: Domain::Number { min: 0.0, max: 1e9 },
    default: "10",
};

pub const METHOD: Definition = Definition {
    name: "fast-adaptive",
    label: "Fast adaptive",
    family: "Stochastic",
    idea: "Builds up momentum and finds its own step size, on growing batches. This is our reading \
           of a method that the paper only names.",
    parameters: &[BATCH, GROWTH],
    run: |run, start, options| Box::pin(fast_adaptive(run, start, options)),
};

async fn fast_adaptive(run: &mut Run<'_>, mut x: Vec<f64>, options: &Options) -> Ended {
    let (least, growth) = (options.count(&BATCH), options.number(&GROWTH));
    // `lead` takes the long steps, and x is its mean, weighted by each step's α.
    let (mut lead, mut weights, mut smoothness) = (x.clone(), 0.0, FIRST_SMOOTHNESS);
    while smoothness.is_normal() {
        let alpha = (1.0 + f64::sqrt(1.0 + 4.0 * weights * smoothness)) / (2.0 * smoothness);
        let size = least.max((growth * alpha) as usize);
        let batch = Batches::new(run, size, options).next(&mut run.rng);
        let between = moved(&x, alpha / (weights + alpha), &difference(&lead, &x));
        let at = run.point(between, &batch).await?;
        let next = moved(&at.x, -1.0 / smoothness, &at.gradient);
        let promised = at.value - dot(&at.gradient, &at.gradient) / (2.0 * smoothness);
        if promised.is_finite() && run.value(&next, &batch).await? <= promised {
            add_scaled(&mut lead, -alpha, &at.gradient);
            (x, weights, smoothness) = (next, weights + alpha, smoothness / 2.0);
            run.step(&x, None).await?;
        } else {
            smoothness *= 2.0;
        }
    }
    Err(Stop::NoProgress)
}
