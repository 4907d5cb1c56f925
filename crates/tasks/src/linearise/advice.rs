//! Says where the capture cannot support the prediction.

use dpd_capture::{Code, Finding};
use dpd_results::report::Linearised;

use super::target::Target;
use crate::Measurement;

/// An amplifier that needs more back-off than this was measured in saturation.
const SATURATED_DB: f64 = 3.0;

/// A prediction this near a floor is set by the floor.
const NEAR_DB: f64 = 3.0;

/// A floor that leaves less than this to gain deserves a warning and not just a note.
const USEFUL_GAIN_DB: f64 = 15.0;

pub fn on(predicted: &Linearised, measurement: &Measurement, target: &Target) -> Vec<Finding> {
    let rounds = measurement.rounds(None);
    let findings = [
        bandwidth(measurement),
        saturation(target.needed_db, predicted.back_off_db, rounds.len() == 1),
        rounds[0].measured_db.and_then(|untreated| floor(predicted, untreated)),
        input(predicted, measurement),
    ];
    findings.into_iter().flatten().collect()
}

/// Goes with the predistorter that is shown before the real one.
pub fn first_estimate() -> Finding {
    Finding::info(
        Code::FirstEstimate,
        "This is a first estimate, by a predistorter of one layer.".into(),
    )
}

fn bandwidth(measurement: &Measurement) -> Option<Finding> {
    let oversampling = measurement.capture.channels.bandwidth.recip();
    (oversampling < 3.0).then(|| {
        Finding::warning(
            Code::Oversampling,
            format!(
                "The sample rate is only {oversampling:.1} times the signal's bandwidth, so the \
             distortion does not fit in the capture and the prediction may be far off. Capture at \
             3 to 5 times."
            ),
        )
    })
}

/// A later round's capture is already backed off, and says nothing new of saturation.
fn saturation(needed: f64, used: f64, first_round: bool) -> Option<Finding> {
    if used < needed - 0.5 {
        Some(Finding::warning(
            Code::BackOff,
            format!(
                "More back-off is needed: the peaks want {needed:.1} dB and have {used:.1}, so they \
             are clipped. Raise the back-off, or clear it."
            ),
        ))
    } else {
        (first_round && needed > SATURATED_DB).then(|| {
            Finding::warning(
                Code::BackOff,
                format!(
                    "The amplifier is driven into saturation, which no predistorter can undo: \
                 back-off is needed. The prediction gives up {used:.1} dB of output power."
                ),
            )
        })
    }
}

fn floor(linearised: &Linearised, untreated: f64) -> Option<Finding> {
    let (floor, predicted) =
        (linearised.aclr_floor?.mean_db(), linearised.aclr_predicted?.mean_db());
    let finding = if untreated - floor < USEFUL_GAIN_DB { Finding::warning } else { Finding::info };
    (predicted - floor < NEAR_DB).then(|| {
        finding(Code::NoiseFloor, format!(
            "The prediction is near the capture's noise floor of {floor:.1} dBc, and cannot show \
             more. Averaging captures lowers that floor."
        ))
    })
}

fn input(linearised: &Linearised, measurement: &Measurement) -> Option<Finding> {
    let own = measurement.measured().input_aclr?.mean_db();
    let predicted = linearised.aclr_predicted?.mean_db();
    (predicted - own < NEAR_DB).then(|| {
        Finding::warning(Code::InputLeakage, format!(
            "The input itself leaks {own:.1} dBc, which no predistorter removes. Filter the signal."
        ))
    })
}
