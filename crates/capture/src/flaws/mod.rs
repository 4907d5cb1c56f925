//! Tells what the receiver did to an output from what the amplifier did.
//!
//! A polynomial stands in for the amplifier. Each flaw is a part with a few parameters, fitted to
//! what the polynomial leaves, and the two are fitted in turns. A part is kept only if it lowers
//! the error on samples that it was not fitted to.

mod band;
mod clock;
mod estimate;
mod glitch;
mod held_out;
mod mirror;
mod modulator;
mod part;
mod slow;
mod step;
mod tone;
mod track;
mod words;

use std::borrow::Cow;

use dpd_signal::Complex64;
use dpd_signal::align::refine_delay;
use dpd_signal::delay::excerpt;
use dpd_signal::metrics::{energy, inner_product, peak};
use estimate::Estimate;
pub(crate) use glitch::tame_wild;
use held_out::{Grid, difference};
use part::Part;
pub use slow::SlowMemory;
pub(crate) use words::{dc_offset, frequency_offset, phase_drift};

use crate::{Cause, Contribution};

/// An explanation is clearly better if it leaves less than this share of another's error.
const CLEARLY: f64 = 0.85;

/// A capture of which more than this share stays unexplained is broken, and parts would hide that.
const MOST_RESIDUAL: f64 = 0.1;

const FILLINGS: usize = 4;

/// What is known of the receiver, and what the user wants of its flaws.
pub(crate) struct Wishes<'a> {
    /// Its usable width, as a fraction of the sample rate.
    pub band: Option<f64>,
    /// The flaws that stay in the capture.
    pub keep: &'a [Cause],
    /// The frequency by which the output was shifted back, unless no image is to be looked for.
    pub shift: Option<f64>,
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
    /// The share of an image that the transmitter makes.
    pub sent_image: Option<f64>,
    /// The samples at each end that could not be restored.
    pub unrestored: usize,
}

/// The samples that hold two independent values. Tones and very short captures have too few of those
/// to tell flaws apart.
pub(crate) fn block(x: &[Complex64]) -> Option<usize> {
    Grid::new(x).map(|grid| grid.block)
}

/// Takes the receiver's flaws out of `y`, which faces `x` to within a sample and is in the order in
/// which it was recorded. Without any, `y` stays as it is.
pub(crate) fn remove(x: &mut [Complex64], y: &mut [Complex64], wishes: &Wishes) -> Option<Found> {
    let (grid, top) = (Grid::new(x)?, peak(x));
    // Scaled where it lies, since a long capture has room for few copies.
    x.iter_mut().for_each(|x| *x /= top);
    let found = remove_from(x, y, &grid, wishes);
    x.iter_mut().for_each(|x| *x *= top);
    found
}

fn remove_from(
    input: &[Complex64],
    y: &mut [Complex64],
    grid: &Grid,
    wishes: &Wishes,
) -> Option<Found> {
    let (mut filled, mut corrupt) = (Cow::Borrowed(&*y), Vec::new());
    let mut pass = Pass::over(input, &filled, grid, wishes)?;
    // Corrupt samples spoil the model that finds them, so they are filled in several times.
    for _ in 0..FILLINGS {
        corrupt.extend(glitch::corrupt(&filled, &pass.error, corrupt.len()));
        corrupt.sort_unstable();
        corrupt.dedup();
        if corrupt.is_empty() {
            break;
        }
        let Pass { error, .. } = pass;
        corrupt.iter().for_each(|&n| filled.to_mut()[n] -= error[n]);
        drop(error);
        pass = Pass::over(input, &filled, grid, wishes)?;
    }
    let Pass { mut found, change, .. } = pass;
    found.residual.filter(|&share| share < MOST_RESIDUAL)?;

    if let Cow::Owned(filled) = filled {
        let share = energy(&difference(y, &filled)) / energy(&filled);
        let flaw = Contribution::new(Cause::Glitch, share, !wishes.keep.contains(&Cause::Glitch));
        found.flaws.push((flaw, words::glitches(&corrupt)));
        if flaw.removed {
            y.copy_from_slice(&filled);
        }
    }
    y.iter_mut().zip(change).for_each(|(y, step)| *y += step);
    Some(found)
}

/// One estimate of all parts, in the timing and the units of the recording.
struct Pass {
    found: Found,
    /// What takes the parts out. Empty if there is nothing to take.
    change: Vec<Complex64>,
    error: Vec<Complex64>,
}

impl Pass {
    fn over(input: &[Complex64], y: &[Complex64], grid: &Grid, wishes: &Wishes) -> Option<Self> {
        let delay = refine_delay(input, y, 0);
        let mut output = excerpt(y, delay, y.len());
        let gain = inner_product(input, &output) / energy(input);
        output.iter_mut().for_each(|y| *y /= gain);
        let as_recorded = |signal: Vec<Complex64>| {
            let mut later = excerpt(&signal, -delay, signal.len());
            later.iter_mut().for_each(|sample| *sample *= gain);
            later
        };

        let plain = Estimate::find(input, &output, grid, wishes)?;
        let slow = plain.depends_on_slow_memory().then(|| slow_memory(input, &plain)).flatten();
        let behind = slow.as_ref().and_then(|slow| plain.behind(&slow.sent));
        let estimate = behind.filter(|behind| is_better(behind, &plain)).unwrap_or(plain);

        let is_removed = |part: &Part| !wishes.keep.contains(&words::cause(part, &estimate));
        let change = estimate.parts.iter().any(is_removed).then(|| {
            let mut change = estimate.cleaned(is_removed);
            change.iter_mut().zip(&output).for_each(|(cleaned, y)| *cleaned -= y);
            change
        });
        let found = words::describe(&estimate, wishes);
        let error = as_recorded(estimate.into_recorded_error());
        Some(Self { found, change: change.map(as_recorded).unwrap_or_default(), error })
    }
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
