//! An input and an output whose files state different sample rates.

use dpd_formats::limits::MAX_SAMPLES;
use dpd_signal::Complex64;
use dpd_signal::lag::{self, Feature};
use dpd_signal::resample::resample;

use super::Log;
use crate::numbers::prefixed;
use crate::{Code, Finding};

const WIDEST_RATIO: f64 = 64.0;

/// Brings `y` to the rate of `x`, and returns the ratio by which it did.
pub(super) fn equalise(
    x: &[Complex64],
    y: &mut Vec<Complex64>,
    rates: [f64; 2],
    log: &mut Log,
) -> f64 {
    let ratio = rates[0] / rates[1];
    let [input, output] = rates.map(prefixed);
    let fault =
        format!("The sample rates differ: {input}S/s for the input, {output}S/s for the output.");
    let likeness = |y: &[Complex64]| lag::find(x, y, Feature::Envelope).correlation;
    let is_near = (1.0 / WIDEST_RATIO..=WIDEST_RATIO).contains(&ratio);
    let resampled = is_near.then(|| resample(y, ratio, MAX_SAMPLES));
    let Some(resampled) = resampled.filter(|resampled| likeness(resampled) >= likeness(y)) else {
        log.findings.push(Finding::warning(Code::SampleRate, format!(
            "{fault} The signals match no better when resampled, so the input's rate was taken for \
             both. Check the rates in the files."
        )));
        return 1.0;
    };
    *y = resampled;
    log.repairs.push((fault, "The output was resampled."));
    if ratio > 1.25 {
        log.findings.push(Finding::warning(Code::SampleRate, format!(
            "The output was recorded at only {:.0} % of the input's rate, so distortion beyond that \
             band is missing or aliased. Record it at the input's rate if you can.",
            100.0 / ratio
        )));
    }
    ratio
}
