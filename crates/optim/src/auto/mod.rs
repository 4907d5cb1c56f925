//! The default method: L-BFGS whose first guess at the inverse Hessian is a sampled Gauss–Newton
//! matrix, on a training sample that grows as the fit nears what that sample can teach.
//!
//! It works in rounds. Each brings the curvature up to date, descends on the sample, and then
//! asks whether that also helped on all the terms.

mod curvature;
mod sample;

use std::ops::RangeInclusive;

use curvature::{Curvature, Preconditioner};
use sample::Sample;

use crate::Stop;
use crate::definition::Definition;
use crate::line_search::{Line, wolfe};
use crate::quasi_newton::FLATNESS;
use crate::quasi_newton::memory::Memory;
use crate::run::{Ended, Point, Run};

/// Steps in a round. The curvature changes so fast that short rounds and a short memory beat long
/// ones. A round should cost about as much as its new matrix, so a small model's is shorter.
const STEPS: RangeInclusive<usize> = 5..=15;
const PARAMETERS_PER_STEP: usize = 33;
const MEMORY: usize = 20;

/// Damping, as a share of the mean curvature: it starts cautious and falls each round.
const FIRST_DAMPING: f64 = 3e-4;
const DAMPING_DECAY: f64 = 0.3;
const LEAST_DAMPING: f64 = 1e-6;

/// From a good start, what is left to settle lies in directions of little curvature, which the
/// first damping would hold still for the few rounds that there are.
const GOOD_START_DAMPING: f64 = 1e-5;

/// The sample grows when less than this share of its gain carries over to all the terms, or when
/// the validation error gains less than [`SLOW_DB`].
const CARRY_OVER: f64 = 0.5;
const SLOW_DB: f64 = 0.02;

/// A round that loses more than this on all the terms has learnt the sample's gaps, and is undone.
const SETBACK_DB: f64 = 1.0;

/// Without a budget, the run ends once this many rounds on an ample sample have together gained
/// less than [`SLOW_DB`] of validation error.
const PATIENCE: usize = 6;

pub const METHOD: Definition = Definition {
    name: "auto",
    label: "Auto",
    family: "Ours",
    idea: "L-BFGS guided by sampled curvature, on a growing share of the data. Needs no tuning.",
    parameters: &[],
    run: |run, start, _| Box::pin(auto(run, start)),
};

fn gain_db(before: f64, after: f64) -> f64 {
    10.0 * (before / after).log10()
}

async fn auto(run: &mut Run<'_>, mut x: Vec<f64>) -> Ended {
    let all = run.all();
    let mut sample = Sample::new(run, x.len());
    let mut curvature = Curvature::new(x.len());
    let mut memory = Memory::new(MEMORY);
    let starts_well = run.objective().patience().is_some();
    let mut damping = if starts_well { GOOD_START_DAMPING } else { FIRST_DAMPING };
    let mut value = run.value(&x, &all).await?;
    let (mut milestone, mut slow_rounds) = (run.record().await?.validation, 0);
    let negligible = run.objective().negligible_gain();
    // With little patience, the result is what the first sample makes it.
    while starts_well && !sample.suffices(milestone, negligible) {
        sample.grow();
    }
    loop {
        curvature.update(run, &x, sample.batch()).await?;
        let preconditioner = curvature.factor(damping, run.objective().ridge());
        let preconditioner = preconditioner.ok_or(Stop::NoProgress)?;
        let first = run.point(x.clone(), sample.batch()).await?;
        let sample_value = first.value;
        let last = descend(run, first, &sample, &preconditioner, &mut memory).await?;
        damping = (damping * DAMPING_DECAY).max(LEAST_DAMPING);

        if sample.is_whole() && last.x == x {
            return Err(if run.budget.is_open() { Stop::Converged } else { Stop::NoProgress });
        }
        let reached = if sample.is_whole() { last.value } else { run.value(&last.x, &all).await? };
        let (gain, carried) = (gain_db(sample_value, last.value), gain_db(value, reached));
        if carried < -SETBACK_DB {
            memory.clear();
            damping = FIRST_DAMPING;
        } else {
            (x, value) = (last.x, reached);
        }
        let validation = run.settle(&x, value).await?.validation;

        let advanced = gain_db(milestone, validation + negligible) >= SLOW_DB;
        if advanced {
            (milestone, slow_rounds) = (validation, 0);
        } else if sample.suffices(validation, negligible) {
            slow_rounds += 1;
        }
        if slow_rounds >= run.objective().patience().unwrap_or(PATIENCE) && run.budget.is_open() {
            return Err(Stop::Converged);
        }
        if !(advanced && carried >= CARRY_OVER * gain) {
            sample.grow();
        }
    }
}

/// One round of preconditioned L-BFGS on the sample.
async fn descend(
    run: &mut Run<'_>,
    mut point: Point,
    sample: &Sample,
    preconditioner: &Preconditioner,
    memory: &mut Memory,
) -> Result<Point, Stop> {
    let mut has_failed = false;
    for _ in 0..(point.x.len() / PARAMETERS_PER_STEP).clamp(*STEPS.start(), *STEPS.end()) {
        // The Hessian of a sum of squares is about twice JᵀJ.
        let scale = memory.scale_for(|vector| preconditioner.whiten(vector)).unwrap_or(0.5);
        let initial = |vector: &mut [f64]| {
            preconditioner.apply(vector);
            vector.iter_mut().for_each(|entry| *entry *= scale);
        };
        let direction = &memory.direction(&point.gradient, initial);
        let line = Line { from: &point, direction, batch: sample.batch() };
        match wolfe::search(run, line, 1.0, FLATNESS).await? {
            Some(next) => {
                memory.push(&point, &next);
                point = next;
                run.explore(&point.x)?;
            }
            // A failed search is dear, and a second one means that only rounding noise is left.
            None if has_failed || memory.is_empty() => break,
            None => {
                has_failed = true;
                memory.clear();
            }
        }
    }
    Ok(point)
}
