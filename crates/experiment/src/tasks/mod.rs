//! What can be fitted to a capture.

pub(crate) mod baselines;
mod drift;
mod linearise;
mod modelling;
mod restrained;

use std::ops::Range;

use dpd_signal::Complex64;
pub(crate) use linearise::linearise;
pub(crate) use modelling::{LIGHT_RIDGE, Modelling, model};

/// `apply(signal)` over `window` alone, for a system that looks `reach` samples each way.
pub(crate) fn over(
    window: &Range<usize>,
    signal: &[Complex64],
    reach: usize,
    apply: impl FnOnce(&[Complex64]) -> Vec<Complex64>,
) -> Vec<Complex64> {
    let start = window.start.saturating_sub(reach);
    let output = apply(&signal[start..(window.end + reach).min(signal.len())]);
    output[window.start - start..][..window.len()].to_vec()
}
