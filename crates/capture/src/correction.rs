//! Captures whose second signal is the paper's error e.

use dpd_signal::Complex64;
use dpd_signal::align::{Aligned, Calibration, facing, overlap};
use dpd_signal::faults::envelope_correlation;
use dpd_signal::lag::{self, Feature};
use dpd_signal::metrics::{energy, inner_product, peak, ratio_db};

/// A correction is nearly orthogonal to its input, so their correlation says little of the delay.
/// Its magnitude does follow the input's, and a delay is taken only where that shows clearly.
pub(crate) fn lag(x: &[Complex64], e: &[Complex64]) -> i64 {
    let found = lag::find(x, e, Feature::Envelope);
    let is_clear = found.correlation > 0.3 && found.correlation > 2.0 * envelope_correlation(x, e);
    if is_clear { found.lag } else { 0 }
}

/// Scales both signals by the input's peak alone.
pub(crate) fn align(x: &[Complex64], e: &[Complex64], lag: i64) -> Aligned {
    let input_peak = peak(x);
    let scaled = |signal: &[Complex64]| signal.iter().map(|s| s / input_peak).collect::<Vec<_>>();
    let (input, output) = facing(x, e, lag);
    let (input, output) = (scaled(input), scaled(output));
    Aligned {
        linear_nmse_db: nonlinear_part_db(&input, &output),
        input,
        output,
        calibration: Calibration { input_peak, gain: Complex64::ONE, delay: lag as f64 },
        offset: overlap(x.len(), e.len(), lag).start,
    }
}

/// What one gain leaves of `e`, against the input's power.
pub(crate) fn nonlinear_part_db(x: &[Complex64], e: &[Complex64]) -> f64 {
    let linear = inner_product(x, e).norm_sqr() / energy(x);
    ratio_db((energy(e) - linear).max(0.0), energy(x))
}
