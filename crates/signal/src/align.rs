//! Brings an amplifier's input and output to one timing and one scale.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::delay::excerpt;
use crate::lag::{self, Feature};
use crate::metrics::{energy, inner_product, nmse_db, peak};
use crate::spectrum::Segments;

/// The fewest samples that can be aligned.
pub const MIN_SAMPLES: usize = 32;
/// Samples at each end that are left out of gain and error: interpolation is inexact there.
const EDGE: usize = 50;
/// Segments beyond this many no longer improve the delay.
const MAX_SEGMENTS: usize = 256;

/// y\[n\] ≈ gain · x(n − delay), in the capture's own units.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Calibration {
    /// The largest amplitude of x.
    pub input_peak: f64,
    /// The least-squares gain, with its phase.
    pub gain: Complex64,
    /// In samples; positive if y is late.
    pub delay: f64,
}

/// A capture in which a perfect amplifier's output would equal its input.
#[derive(Clone, Debug)]
pub struct Aligned {
    /// x over its peak, never resampled.
    pub input: Vec<Complex64>,
    /// y with the timing and the scale of `input`.
    pub output: Vec<Complex64>,
    /// What was removed.
    pub calibration: Calibration,
    /// The error that one gain and one delay leave, against the output's power.
    pub linear_nmse_db: f64,
    /// The index in x of `input[0]`.
    pub offset: usize,
}

/// Why two signals cannot be aligned.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum AlignError {
    /// A signal has too few samples.
    #[error("the {signal} has {len} samples, and at least {MIN_SAMPLES} are needed")]
    TooShort {
        /// “input” or “output”.
        signal: &'static str,
        /// Its length.
        len: usize,
    },
    /// A sample is NaN or infinite.
    #[error("sample {index} of the {signal} is not a finite number")]
    NotFinite {
        /// “input” or “output”.
        signal: &'static str,
        /// The sample's place.
        index: usize,
    },
    /// A signal is all zeros.
    #[error("the {signal} is zero throughout")]
    Silent {
        /// “input” or “output”.
        signal: &'static str,
    },
    /// The signals do not correlate at any delay.
    #[error("the input and the output have nothing in common")]
    Unrelated,
}

/// Finds delay, gain and phase, removes them from `y`, and cuts both signals to their overlap.
pub fn align(x: &[Complex64], y: &[Complex64]) -> Result<Aligned, AlignError> {
    validate(x, y)?;
    align_at(x, y, refine_delay(x, y, lag::find(x, y, Feature::Waveform).lag))
}

/// Like [`align`], for a known delay and signals that passed [`validate`].
pub fn align_at(x: &[Complex64], y: &[Complex64], delay: f64) -> Result<Aligned, AlignError> {
    let range = overlap(x.len(), y.len(), delay.round() as i64);
    let (input_peak, output_peak) = (peak(x), peak(y));
    let input: Vec<_> = x[range.clone()].iter().map(|sample| sample / input_peak).collect();
    let mut output = excerpt(y, range.start as f64 + delay, range.len());
    output.iter_mut().for_each(|sample| *sample /= output_peak);

    let edge = EDGE.min(input.len() / 8);
    let inner = edge..input.len() - edge;
    let gain = inner_product(&input[inner.clone()], &output[inner.clone()])
        / energy(&input[inner.clone()]);
    let inverse = gain.inv();
    let gain = gain * (output_peak / input_peak);
    if !(inverse.is_finite() && gain.is_finite()) {
        return Err(AlignError::Unrelated);
    }
    output.iter_mut().for_each(|sample| *sample *= inverse);
    Ok(Aligned {
        linear_nmse_db: nmse_db(&input[inner.clone()], &output[inner]),
        input,
        output,
        calibration: Calibration { input_peak, gain, delay },
        offset: range.start,
    })
}

/// Checks that both signals are long enough, finite and not silent.
pub fn validate(x: &[Complex64], y: &[Complex64]) -> Result<(), AlignError> {
    for (signal, samples) in [("input", x), ("output", y)] {
        if samples.len() < MIN_SAMPLES {
            return Err(AlignError::TooShort { signal, len: samples.len() });
        }
        if let Some(index) = samples.iter().position(|sample| !sample.is_finite()) {
            return Err(AlignError::NotFinite { signal, index });
        }
        if !peak(samples).is_normal() {
            return Err(AlignError::Silent { signal });
        }
    }
    Ok(())
}

/// The indices n of x for which y has a sample n + `lag`.
pub fn overlap(x_len: usize, y_len: usize, lag: i64) -> Range<usize> {
    let start = (-lag).clamp(0, x_len as i64);
    start as usize..(y_len as i64 - lag).clamp(start, x_len as i64) as usize
}

/// The parts of `x` and `y` that face each other when `y` is late by `lag`.
pub fn facing<'a>(
    x: &'a [Complex64],
    y: &'a [Complex64],
    lag: i64,
) -> (&'a [Complex64], &'a [Complex64]) {
    let range = overlap(x.len(), y.len(), lag);
    if range.is_empty() {
        return (&[], &[]);
    }
    (&x[range.clone()], &y[(range.start as i64 + lag) as usize..][..range.len()])
}

/// The delay near `lag`, fraction included, at which the cross-correlation peaks.
pub fn refine_delay(x: &[Complex64], y: &[Complex64], lag: i64) -> f64 {
    let (x, y) = facing(x, y, lag);
    let cross = cross_spectrum(x, y);
    let correlation = |delay: f64| {
        // Horner's rule over the bins in descending order of frequency.
        let turn = Complex64::cis(TAU * delay / cross.len() as f64);
        let (positive, negative) = cross.split_at(cross.len() / 2);
        let descending = negative.iter().chain(positive).rev();
        descending.fold(Complex64::ZERO, |sum, value| sum * turn + value).norm()
    };
    // Each pass searches a grid a quarter as wide, around the best point so far.
    let (mut best, mut height) = (0.0, correlation(0.0));
    for pass in 0..9 {
        let (centre, step) = (best, 0.5 * 0.25f64.powi(pass));
        for delay in [-1, 1, -2, 2, -3, 3, -4, 4].map(|k| centre + f64::from(k) * step) {
            let candidate = correlation(delay);
            // The margin keeps rounding from moving a peak that is flat, as a tone's is.
            if candidate > height * (1.0 + 1e-12) {
                (best, height) = (delay, candidate);
            }
        }
    }
    lag as f64 + best
}

fn cross_spectrum(x: &[Complex64], y: &[Complex64]) -> Vec<Complex64> {
    let len = (x.len() / 4).clamp(16, 2048);
    let (mut inputs, mut outputs) = (Segments::sine(len), Segments::sine(len));
    let (x_peak, y_peak) = (peak(x), peak(y));
    let mut cross = vec![Complex64::ZERO; inputs.len()];
    let starts = inputs.starts(x.len());
    let stride = starts.len().div_ceil(MAX_SEGMENTS);
    for start in starts.step_by(stride) {
        let pairs = inputs.transform(x, start).iter().zip(outputs.transform(y, start));
        for (sum, (x, y)) in cross.iter_mut().zip(pairs) {
            *sum += (x / x_peak).conj() * (y / y_peak);
        }
    }
    cross
}
