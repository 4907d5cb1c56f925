//! A gain or a phase that jumps.

use std::ops::Range;

use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, inner_product};

use super::part::Evidence;

/// The blocks to each side on which a step is looked for, and on which it is measured.
const NEAR: usize = 8;
const FAR: usize = 128;
/// A step is this many times the usual difference between neighbouring stretches.
const ABRUPT: f64 = 12.0;

#[derive(Clone, Copy)]
pub struct Step {
    /// The first sample after it.
    pub place: usize,
    /// The logarithm of the gain that it adds.
    pub size: Complex64,
    /// The share of the samples that come after it.
    later: f64,
}

impl Step {
    /// With a mean of zero, since a steady gain is the amplifier's.
    pub fn at(&self, n: usize) -> Complex64 {
        self.size * (f64::from(u8::from(n >= self.place)) - self.later)
    }

    /// The largest jump, if it stands out from the gain's other movements.
    pub fn suspected(evidence: &Evidence) -> Option<Self> {
        let (inner, near) = (&evidence.grid.inner, NEAR * evidence.grid.block);
        let usual = energy(evidence.modelled) / evidence.modelled.len() as f64 * near as f64;
        let is_on = |part: Range<usize>| energy(&evidence.modelled[part]) > 0.1 * usual;
        let places = (inner.start + near..inner.end - near).step_by(near / 4);
        let places = places.filter(|&at| is_on(at - near..at) && is_on(at..at + near));
        let mut jumps: Vec<_> = places.map(|at| (jump(evidence, at, near).norm(), at)).collect();
        jumps.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let &(size, place) = jumps.last()?;
        let step = Self { place, size: jump(evidence, place, near), later: 0.0 };
        (size > ABRUPT * jumps[jumps.len() / 2].0).then_some(step)
    }

    /// Near its present place. Two numbers need no held-out samples to keep them honest.
    pub fn fitted(&self, evidence: &Evidence) -> Self {
        let Evidence { modelled, error, grid, .. } = evidence;
        let near = NEAR * grid.block;
        let around = self.place.saturating_sub(near).max(grid.inner.start + 1)
            ..(self.place + near).min(grid.inner.end - 1);
        let [before, after] = sides(evidence, self.place, 2 * near);
        // What each sample gains by counting as after the step.
        let gained = |n: usize| {
            (error[n] - before * modelled[n]).norm_sqr()
                - (error[n] - after * modelled[n]).norm_sqr()
        };
        let sums = around.rev().scan(0.0, |sum, n| {
            *sum += gained(n);
            Some((*sum, n))
        });
        let place = sums.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(self.place, |best| best.1);
        let later = 1.0 - place as f64 / error.len() as f64;
        Self { place, size: jump(evidence, place, FAR * grid.block), later }
    }
}

/// The error's share of the output over `len` samples before a place, and after it.
fn sides(
    Evidence { modelled, error, grid, .. }: &Evidence,
    place: usize,
    len: usize,
) -> [Complex64; 2] {
    let parts = [
        place.saturating_sub(len).max(grid.inner.start)..place,
        place..grid.inner.end.min(place + len),
    ];
    parts.map(|part| {
        let own = &modelled[part.clone()];
        inner_product(own, &error[part]) / (energy(own) + f64::MIN_POSITIVE)
    })
}

fn jump(evidence: &Evidence, place: usize, len: usize) -> Complex64 {
    let [before, after] = sides(evidence, place, len);
    after - before
}
