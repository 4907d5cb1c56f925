//! Whether a signal's end runs on into its start, and the alignment of signals whose ends do.

use num_complex::Complex64;

use crate::align::{AlignError, Aligned, align_at};
use crate::metrics::{energy, peak};

/// The eighth difference, over its gain at half the sample rate. It leaves almost nothing of an
/// oversampled signal, and a seventh of a step.
const DIFFERENCE: [f64; 9] = [1.0, -8.0, 28.0, -56.0, 70.0, -56.0, 28.0, -8.0, 1.0];
const GAIN: f64 = 256.0;

/// What a step of a seventh of the amplitude around it leaves. Two unrelated samples are that close
/// once in thirty times.
const SMOOTH: f64 = 0.02;

/// Ends below this share of the RMS are idle, and join whether they are a loop's or not.
const IDLE: f64 = 0.1;

/// Samples to each side of the seam: as far as a delay's interpolator reaches.
const AROUND: usize = 256;

/// Whether the signal is under way at its ends, and has no step between them.
pub fn is_seamless(signal: &[Complex64]) -> bool {
    let Some(last) = signal.len().checked_sub(AROUND) else { return false };
    let rms = (energy(signal) / signal.len() as f64).sqrt();
    let joined = [&signal[last..], &signal[..AROUND]].concat();
    let reach = DIFFERENCE.len() - 1;
    let across = &joined[AROUND - reach..AROUND + reach];
    let difference = |part: &[Complex64]| -> Complex64 {
        part.iter().zip(DIFFERENCE).map(|(sample, weight)| sample * weight).sum()
    };
    let level = peak(across);
    let is_smooth = |part: &[Complex64]| difference(part).norm() < GAIN * SMOOTH * level;
    level > IDLE * rms && across.windows(DIFFERENCE.len()).all(is_smooth)
}

/// One period of a loop, with `reach` samples of the periods before and after it.
pub fn with_neighbours(signal: &[Complex64], reach: usize) -> Vec<Complex64> {
    let first = signal.len() - reach % signal.len();
    signal.iter().cycle().skip(first).take(signal.len() + 2 * reach).copied().collect()
}

/// [`align_at`] for a small delay. If the signals are one period of a loop each, all their samples
/// are kept, and those at the ends are as exact as the rest.
pub fn align_round(x: &[Complex64], y: &[Complex64], delay: f64) -> Result<Aligned, AlignError> {
    let is_loop = x.len() == y.len() && is_seamless(x) && is_seamless(y);
    if !is_loop || delay == 0.0 || delay.abs() > AROUND as f64 {
        return align_at(x, y, delay);
    }
    let reach = 2 * AROUND;
    let mut aligned = align_at(x, &with_neighbours(y, reach), reach as f64 + delay)?;
    aligned.calibration.delay = delay;
    Ok(aligned)
}
