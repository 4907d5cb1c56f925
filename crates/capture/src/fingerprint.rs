//! A hash by which a link recognises its capture.

use dpd_signal::Complex64;

/// Links store this, so it must never change. Samples are rounded to `f32`, so that a capture
/// keeps its fingerprint in every format that holds at least that precision.
pub(crate) fn fingerprint(x: &[Complex64], y: &[Complex64]) -> u64 {
    // Adding zero turns −0 into 0.
    let bits =
        |value: f64| if value.is_nan() { 1 } else { u64::from((value as f32 + 0.0).to_bits()) };
    let samples = x.iter().chain(y).map(|sample| bits(sample.re) << 32 | bits(sample.im));
    let lengths = [x.len() as u64, y.len() as u64];
    lengths.into_iter().chain(samples).fold(0, |hash, word| mix(hash ^ word))
}

/// One step of SplitMix64.
fn mix(state: u64) -> u64 {
    let z = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ z >> 31
}
