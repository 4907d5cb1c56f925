//! Tells what the receiver did to an output from what the amplifier did.
//!
//! A polynomial stands in for the amplifier. Each flaw is a part with a few parameters, fitted to
//! what the polynomial leaves, and the two are fitted in turns. A part is kept only if it lowers
//! the error on samples that it was not fitted to.

mod band;
mod clock;
mod estimate;
mod held_out;
mod part;
mod slow;
mod tone;
mod track;
mod words;

use dpd_signal::Complex64;
use dpd_signal::align::refine_delay;
use dpd_signal::delay::excerpt;
use dpd_signal::metrics::{energy, inner_product, peak};
use estimate::Estimate;
use held_out::Grid;
pub use slow::SlowMemory;
pub(crate) use words::{dc_offset, frequency_offset, phase_drift};

use crate::{Cause, Contribution};

/// An explanation is clearly better if it leaves less than this share of another's error.
const CLEARLY: f64 = 0.85;

/// A capture of which more than this share stays unexplained is broken, and parts would hide that.
const MOST_RESIDUAL: f64 = 0.1;

/// What the user has said of the receiver.
pub(crate) struct Wishes<'a> {
    /// Its usable width, as a fraction of the sample rate.
    pub band: Option<f64>,
    /// The flaws that stay in the capture.
    pub keep: &'a [Cause],
    pub sample_rate_hz: Option<f64>,
}

#[derive(Default)]
pub(crate) struct Found {
    /// Each with a sentence that gives its size.
    pub flaws: Vec<(Contribution, String)>,
    /// From where to where the receiver is flat, if it is too narrow.
    pub seen_band: Option<[f64; 2]>,
    /// What the stand-in and all flaws leave, against the output's power.
    pub residual: Option<f64>,
    /// The samples at each end that could not be restored.
    pub unrestored: usize,
}

/// Tones and very short captures have too few independent values to tell flaws apart.
pub(crate) fn can_tell(x: &[Complex64]) -> bool {
    Grid::new(x).is_some()
}

/// Takes the receiver's flaws out of `y`, which faces `x` to within a sample and is in the order in
/// which it was recorded. Without any, `y` stays as it is.
pub(crate) fn remove(x: &[Complex64], y: &mut [Complex64], wishes: &Wishes) -> Option<Found> {
    let (grid, delay, top) = (Grid::new(x)?, refine_delay(x, y, 0), peak(x));
    let input: Vec<_> = x.iter().map(|x| x / top).collect();
    let mut output = excerpt(y, delay, y.len());
    let gain = inner_product(&input, &output) / energy(&input);
    output.iter_mut().for_each(|y| *y /= gain);

    let plain = Estimate::find(&input, &output, &grid, wishes.band)?;
    let slow_memory = plain.depends_on_slow_memory().then(|| slow_memory(&input, &plain)).flatten();
    let behind = slow_memory.as_ref().and_then(|slow| plain.behind(&slow.sent));
    let estimate = behind.filter(|behind| is_better(behind, &plain)).unwrap_or(plain);
    let found = words::describe(&estimate, wishes);
    found.residual.filter(|&share| share < MOST_RESIDUAL)?;
    if found.flaws.iter().any(|(flaw, _)| flaw.removed) {
        let mut change =
            estimate.cleaned(|part| !wishes.keep.contains(&words::cause(part, &estimate)));
        change.iter_mut().zip(&output).for_each(|(cleaned, y)| *cleaned = (*cleaned - y) * gain);
        y.iter_mut().zip(excerpt(&change, -delay, change.len())).for_each(|(y, step)| *y += step);
    }
    Some(found)
}

/// A gain that moves with time may be the amplifier's slow memory, which is not to be removed. So
/// that is fitted to the output with its tracks left in, and again without any that remain.
fn slow_memory(input: &[Complex64], plain: &Estimate) -> Option<SlowMemory> {
    let found_in = |cleaned: Vec<Complex64>| SlowMemory::find(input, &cleaned, input);
    let first = found_in(plain.cleaned(|part| !part.is_track()));
    let first = first.or_else(|| found_in(plain.cleaned(|_| true)))?;
    let behind = plain.behind(&first.sent)?;
    if behind.depends_on_slow_memory() { found_in(behind.cleaned(|_| true)) } else { Some(first) }
}

/// Where both do about as well, the simpler explanation counts, and the amplifier is the simplest.
fn is_better(behind: &Estimate, plain: &Estimate) -> bool {
    let margin = if behind.has_track() { CLEARLY } else { CLEARLY.recip() };
    behind.held_out_error() < margin * plain.held_out_error()
}
