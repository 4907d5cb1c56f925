//! Figures of merit. All of them stay finite on silence.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::channels::Channels;
use crate::fft::bin_frequency;
use crate::spectrum::{Segments, Spectrum, segment_for};

const LIMIT_DB: f64 = 200.0;

/// A ratio of powers in decibels, within ±200. Nothing over nothing is −200.
pub fn ratio_db(numerator: f64, denominator: f64) -> f64 {
    if numerator == 0.0 {
        return -LIMIT_DB;
    }
    (10.0 * (numerator / denominator).log10()).clamp(-LIMIT_DB, LIMIT_DB)
}

/// Σ|x|².
pub fn energy(signal: &[Complex64]) -> f64 {
    signal.iter().map(Complex64::norm_sqr).sum()
}

/// Σ conj(x)·y over the samples that both have.
pub fn inner_product(x: &[Complex64], y: &[Complex64]) -> Complex64 {
    x.iter().zip(y).map(|(x, y)| x.conj() * y).sum()
}

/// a − b, over the samples that both have.
#[doc(hidden)]
pub fn difference(a: &[Complex64], b: &[Complex64]) -> Vec<Complex64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The largest magnitude.
pub fn peak(signal: &[Complex64]) -> f64 {
    let squared = signal.iter().map(Complex64::norm_sqr).fold(0.0, f64::max);
    if squared.is_normal() {
        return squared.sqrt();
    }
    // The squares overflowed or vanished; `norm` is slower and does neither.
    signal.iter().map(|sample| sample.norm()).fold(0.0, f64::max)
}

/// Peak-to-average power ratio; 0 dB for silence.
pub fn papr_db(signal: &[Complex64]) -> f64 {
    ratio_db(peak(signal).powi(2) * signal.len() as f64, energy(signal)).max(0.0)
}

/// Normalised mean square error, Σ|output − target|² over Σ|target|².
pub fn nmse_db(output: &[Complex64], target: &[Complex64]) -> f64 {
    let error = output.iter().zip(target).map(|(a, b)| (a - b).norm_sqr()).sum();
    ratio_db(error, energy(&target[..target.len().min(output.len())]))
}

/// Adjacent-channel leakage on each side, in dBc (negative).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Aclr {
    /// In the channel below the signal.
    pub lower_db: f64,
    /// In the channel above it.
    pub upper_db: f64,
}

impl Aclr {
    /// Both sides as one figure.
    pub fn mean_db(&self) -> f64 {
        (self.lower_db + self.upper_db) / 2.0
    }
}

/// The power in one carrier width beside the outermost carriers, over the strongest carrier's.
///
/// `None` if an adjacent channel reaches outside the sampled band.
pub fn aclr(spectrum: &Spectrum, channels: &Channels) -> Option<Aclr> {
    let ((low, high), width) = (channels.edges(), channels.carrier_width());
    let nyquist = 0.5 + 1e-9;
    (width > 0.0 && low - width >= -nyquist && high + width <= nyquist).then(|| {
        let powers = channels.carrier_edges().map(|(low, high)| spectrum.band_power(low, high));
        let strongest = powers.fold(0.0, f64::max);
        Aclr {
            lower_db: ratio_db(spectrum.band_power(low - width, low), strongest),
            upper_db: ratio_db(spectrum.band_power(high, high + width), strongest),
        }
    })
}

/// In-band error over in-band signal after one complex gain, as an RMS percentage.
///
/// It is taken from spectra and is not a demodulated EVM.
pub fn evm_percent(output: &[Complex64], reference: &[Complex64], channels: &Channels) -> f64 {
    let len = output.len().min(reference.len());
    let (low, high) = channels.edges();
    // The error lies at a few peaks, which must count alike wherever they fall.
    let mut outputs = Segments::complementary(segment_for(len));
    let mut references = Segments::complementary(segment_for(len));
    let bins = outputs.len();
    let in_band: Vec<usize> =
        (0..bins).filter(|&bin| (low..high).contains(&bin_frequency(bin, bins))).collect();

    let (mut output_power, mut reference_power, mut cross) = (0.0, 0.0, Complex64::ZERO);
    for start in outputs.starts(len) {
        let y = outputs.transform(&output[..len], start);
        let x = references.transform(&reference[..len], start);
        for &bin in &in_band {
            output_power += y[bin].norm_sqr();
            reference_power += x[bin].norm_sqr();
            cross += x[bin].conj() * y[bin];
        }
    }
    let wanted = if reference_power > 0.0 { cross.norm_sqr() / reference_power } else { 0.0 };
    100.0 * 10f64.powf(ratio_db((output_power - wanted).max(0.0), wanted) / 20.0)
}
