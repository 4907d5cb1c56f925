//! A Q that lags its I. The image that this makes grows with the distance from the centre.

use dpd_signal::Complex64;
use dpd_signal::delay::excerpt;

use super::clock::slope;
use super::part::Evidence;

/// With I earlier and Q later by half of `lag` samples each, so that their mean delay stays.
pub fn skewed(signal: &[Complex64], lag: f64) -> Vec<Complex64> {
    let mut skewed = excerpt(signal, lag / 2.0, signal.len());
    let later = excerpt(signal, -lag / 2.0, signal.len());
    skewed.iter_mut().zip(later).for_each(|(sample, later)| sample.im = later.im);
    skewed
}

/// What sample `n` gains from a lag of one sample.
pub fn direction(signal: &[Complex64], n: usize) -> Complex64 {
    slope(signal, n).conj() / 2.0
}

pub fn fitted(evidence: &Evidence) -> f64 {
    let (mut shared, mut own) = (0.0, f64::MIN_POSITIVE);
    for n in evidence.samples() {
        let direction = direction(evidence.modelled, n);
        shared += (direction.conj() * evidence.error[n]).re;
        own += direction.norm_sqr();
    }
    shared / own
}
