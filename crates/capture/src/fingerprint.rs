//! How a capture is known again: by a link from its hash, and by a model from its fingerprints.

use dpd_signal::Complex64;
use dpd_signal::fingerprint::{Fingerprint, split_mix};
use serde::{Deserialize, Serialize};

/// Those of a capture's two signals, as they were read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fingerprints {
    /// Of what was played.
    pub input: Fingerprint,
    /// Of what was recorded, or of the first of several recordings.
    pub output: Fingerprint,
}

impl Fingerprints {
    pub(crate) fn of(x: &[Complex64], y: &[Complex64]) -> Self {
        Self { input: Fingerprint::of(x), output: Fingerprint::of(y) }
    }
}

/// Links store this, so it must never change. Samples are rounded to `f32`, so that a capture
/// keeps its fingerprint in every format that holds at least that precision.
pub(crate) fn fingerprint(x: &[Complex64], y: &[Complex64]) -> u64 {
    // Adding zero turns −0 into 0.
    let bits =
        |value: f64| if value.is_nan() { 1 } else { u64::from((value as f32 + 0.0).to_bits()) };
    let samples = x.iter().chain(y).map(|sample| bits(sample.re) << 32 | bits(sample.im));
    let lengths = [x.len() as u64, y.len() as u64];
    lengths.into_iter().chain(samples).fold(0, |hash, word| split_mix(hash ^ word))
}
