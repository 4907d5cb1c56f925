//! Conversion between sample rates in any ratio.

use num_complex::Complex64;

use crate::delay::{excerpt, windowed_sinc};

/// Zero crossings of the interpolator on each side: it is flat over 95 % of the narrower band.
const REACH: usize = 64;
/// Table entries between zero crossings; interpolating them errs by less than −100 dB.
const RESOLUTION: usize = 512;

/// `signal` at `ratio` times its sample rate, from the same first instant, up to `limit` samples.
pub fn resample(signal: &[Complex64], ratio: f64, limit: usize) -> Vec<Complex64> {
    sampled(signal, 0.0, ratio, limit.min((signal.len() as f64 * ratio).round() as usize))
}

/// A recording at the instants n + slip · (n − middle), as a clock that is slightly off takes it. Its
/// ends are continued by reflection.
#[doc(hidden)]
pub fn slipped(signal: &[Complex64], slip: f64) -> Vec<Complex64> {
    let early = slip * signal.len() as f64 / 2.0;
    let margin = 2 * REACH + (early.abs() as usize).min(signal.len());
    let padded = excerpt(signal, -(margin as f64), signal.len() + 2 * margin);
    sampled(&padded, margin as f64 - early, (1.0 + slip).recip(), signal.len())
}

fn sampled(signal: &[Complex64], start: f64, ratio: f64, len: usize) -> Vec<Complex64> {
    let entry = |index: usize| windowed_sinc(index as f64 / RESOLUTION as f64, REACH as f64);
    let table: Vec<f64> = (0..=REACH * RESOLUTION + 1).map(entry).collect();
    // Going down, the filter widens in time so that nothing aliases.
    let cutoff = ratio.min(1.0);
    let reach = REACH as f64 / cutoff;
    let at = |n: usize| {
        let time = start + n as f64 / ratio;
        let taps = (time - reach).ceil() as usize..((time + reach) as usize + 1).min(signal.len());
        let weighted = taps.map(|tap| {
            let place = (tap as f64 - time).abs() * cutoff * RESOLUTION as f64;
            let index = (place as usize).min(REACH * RESOLUTION);
            signal[tap]
                * (table[index] + (table[index + 1] - table[index]) * (place - index as f64))
        });
        weighted.sum::<Complex64>() * cutoff
    };
    (0..len).map(at).collect()
}
