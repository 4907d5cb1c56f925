//! What an analyser shows beside leakage: EVM after an equaliser, the CCDF, and compression.

use num_complex::Complex64;

use crate::metrics::{energy, peak, ratio_db};
use crate::spectrum::{Segments, segment_for};

/// A bin is part of the signal above this share of the signal's typical density.
const OCCUPIED: f64 = 0.01;
/// The equaliser needs no more segments than this.
const MOST_SEGMENTS: usize = 128;

/// The error that is left after one complex gain for each frequency, as an RMS percentage of the
/// reference. It stands in for a demodulator's EVM. `None` if the signals are too short or silent.
pub fn equalised_evm_percent(output: &[Complex64], reference: &[Complex64]) -> Option<f64> {
    let len = output.len().min(reference.len());
    let (mut outputs, mut references) =
        (Segments::hann(segment_for(len)), Segments::hann(segment_for(len)));
    let starts = outputs.starts(len);
    let stride = starts.len().div_ceil(MOST_SEGMENTS);
    // For each bin: Σ|x|², Σ|y|² and Σ conj(x)·y.
    let mut sums = vec![(0.0, 0.0, Complex64::ZERO); outputs.len()];
    let (mut total, mut squares) = (0.0, 0.0);
    for start in starts.step_by(stride) {
        let (y, x) = (
            outputs.transform(&output[..len], start),
            references.transform(&reference[..len], start),
        );
        for (sum, (x, y)) in sums.iter_mut().zip(x.iter().zip(y)) {
            *sum = (sum.0 + x.norm_sqr(), sum.1 + y.norm_sqr(), sum.2 + x.conj() * y);
        }
        (total, squares) = (total + energy(x), squares + energy(x).powi(2));
    }
    let typical = sums.iter().map(|sum| sum.0 * sum.0).sum::<f64>() / total;
    let (mut error, mut power) = (0.0, 0.0);
    for (xx, yy, xy) in sums.into_iter().filter(|sum| sum.0 > OCCUPIED * typical) {
        error += (yy * xx / xy.norm_sqr() - 1.0).max(0.0) * xx;
        power += xx;
    }
    // Each gain has absorbed one segment's worth of the error. Idle segments do not count.
    let segments = total * total / squares;
    Some(100.0 * (error / power * segments / (segments - 1.0)).sqrt())
        .filter(|evm| evm.is_finite() && segments > 2.0)
}

/// The shares of the time at which [`ccdf_db`] gives the level.
pub const CCDF_SHARES: [f64; 9] = [0.5, 0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 3e-4, 1e-4];

/// The level above the mean power that is exceeded for each of [`CCDF_SHARES`] of the samples, as
/// far as there are enough of them.
pub fn ccdf_db(samples: impl Iterator<Item = Complex64>) -> Vec<f64> {
    let mut powers: Vec<f64> = samples.map(|sample| sample.norm_sqr()).collect();
    let (count, mean) = (powers.len() as f64, powers.iter().sum::<f64>() / powers.len() as f64);
    let mut higher = &mut powers[..];
    let mut levels = Vec::new();
    for share in CCDF_SHARES.into_iter().take_while(|share| share * count >= 1.0) {
        let rank = (share * count) as usize;
        if rank < higher.len() {
            let (above, level, _) = higher.select_nth_unstable_by(rank, |a, b| b.total_cmp(a));
            levels.push(ratio_db(*level, mean));
            higher = above;
        }
    }
    levels
}

/// Inputs below this share of the peak give the small-signal gain, and those above the other the peak's.
const SMALL: f64 = 0.25;
const LARGE: f64 = 0.9;

/// By how much the gain at the input's peaks is below the small-signal gain.
pub fn compression_db(input: &[Complex64], output: &[Complex64]) -> Option<f64> {
    let top = peak(input);
    let gain = |amplitudes: std::ops::RangeInclusive<f64>| {
        let pairs = input
            .iter()
            .zip(output)
            .filter(|(x, _)| amplitudes.contains(&(x.norm_sqr().sqrt() / top)));
        let (product, power) = pairs.fold((Complex64::ZERO, 0.0), |sum, (x, y)| {
            (sum.0 + x.conj() * y, sum.1 + x.norm_sqr())
        });
        product.norm() / power
    };
    Some(20.0 * (gain(0.0..=SMALL) / gain(LARGE..=2.0)).log10()).filter(|db| db.is_finite())
}
