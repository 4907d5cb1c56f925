//! Says where the capture cannot support the prediction.

use super::target::Target;
use crate::capture::Finding;
use crate::report::Report;

/// An amplifier that needs more back-off than this was measured in saturation.
const SATURATED_DB: f64 = 3.0;

/// A prediction this near a floor is set by the floor.
const NEAR_DB: f64 = 3.0;

/// A floor that leaves less than this to gain deserves a warning and not just a note.
const USEFUL_GAIN_DB: f64 = 15.0;

pub fn add(report: &mut Report, target: &Target) {
    let findings = [bandwidth(report), saturation(report, target), floor(report), input(report)];
    report.notes.extend(findings.into_iter().flatten());
}

/// Goes with the predistorter that is shown before the real one.
pub fn first_estimate() -> Finding {
    Finding::info("This is a first estimate, by a predistorter of one layer.".into())
}

fn bandwidth(report: &Report) -> Option<Finding> {
    let oversampling = report.source.channels?.bandwidth.recip();
    (oversampling < 3.0).then(|| {
        Finding::warning(format!(
            "The sample rate is only {oversampling:.1} times the signal's bandwidth, so the \
             distortion does not fit in the capture and the prediction may be far off. Capture at \
             3 to 5 times."
        ))
    })
}

fn saturation(report: &Report, target: &Target) -> Option<Finding> {
    let (needed, used) = (target.needed_db, target.back_off_db());
    // A later round's capture is already backed off, and says nothing new of this.
    let first_round = report.rounds.len() == 1;
    if used < needed - 0.5 {
        Some(Finding::warning(format!(
            "More back-off is needed: the peaks want {needed:.1} dB and have {used:.1}, so they \
             are clipped. Raise the back-off, or clear it."
        )))
    } else {
        (first_round && needed > SATURATED_DB).then(|| {
            Finding::warning(format!(
                "The amplifier is driven into saturation, which no predistorter can undo: \
                 back-off is needed. The prediction gives up {used:.1} dB of output power."
            ))
        })
    }
}

fn floor(report: &Report) -> Option<Finding> {
    let linearised = report.linearised.as_ref()?;
    let (floor, predicted) =
        (linearised.aclr_floor?.mean_db(), linearised.aclr_predicted?.mean_db());
    let untreated = report.rounds.first()?.measured_db?;
    let finding = if untreated - floor < USEFUL_GAIN_DB { Finding::warning } else { Finding::info };
    (predicted - floor < NEAR_DB).then(|| {
        finding(format!(
            "The prediction is near the capture's noise floor of {floor:.1} dBc, and cannot show \
             more. Averaging captures lowers that floor."
        ))
    })
}

fn input(report: &Report) -> Option<Finding> {
    let own = report.measured.input_aclr?.mean_db();
    let predicted = report.linearised.as_ref()?.aclr_predicted?.mean_db();
    (predicted - own < NEAR_DB).then(|| {
        Finding::warning(format!(
            "The input itself leaks {own:.1} dBc, which no predistorter removes. Filter the signal."
        ))
    })
}
