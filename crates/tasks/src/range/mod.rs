//! Holds a signal against what a model was measured on. Every way out of a model, and every later
//! round, goes through [`check_signal`].

mod likeness;
mod record;

use dpd_capture::{Code, Finding};
use dpd_results::{Excess, SavedModel};
use dpd_signal::Complex64;
use dpd_signal::metrics::{peak, ratio_db};
use dpd_signal::plan::ChannelPlan;
use dpd_signal::spectrum::Spectrum;
pub use likeness::{Likeness, is_own_waveform};

use crate::analyser::Analyser;

/// Rates that differ by less than this share are one rate, rounded in two ways.
const SAME_RATE: f64 = 1e-3;

/// A signal is of another band if this much of its power lies outside the model's channels, and
/// so much more than of the model's own signal.
const OUTSIDE_DB: f64 = -17.0;
const MORE_OUTSIDE_DB: f64 = 6.0;

/// A tone is as wide as the main lobe of the analyser's window, which is under this many bins.
const TONE_BINS: f64 = 4.0;

/// Clipping that adds less error than this does not show in any ACLR that is measured.
const UNSEEN_DB: f64 = -60.0;

/// Where `model` does not hold for `signal`, which is in its file's units. The model still gives a
/// waveform for it, so a finding that is a warning should reach the user before that is played.
pub fn check_signal(
    model: &SavedModel,
    signal: &[Complex64],
    sample_rate_hz: Option<f64>,
) -> Vec<Finding> {
    let mut findings = Vec::from_iter(other_rate(model, sample_rate_hz));
    if !peak(signal).is_normal() {
        return findings;
    }
    let likeness = Likeness::of(signal, model);
    let excess = model.excess(signal);
    findings.extend(match likeness {
        Likeness::Original => partial_capture(&excess),
        Likeness::Predistorted => Some(already_predistorted()),
        Likeness::Other => other_band(model, signal),
    });
    if likeness != Likeness::Original {
        findings.extend(other_level(model, signal, &excess));
    }
    findings
}

fn other_rate(model: &SavedModel, sample_rate_hz: Option<f64>) -> Option<Finding> {
    let (own, measured) = (sample_rate_hz?, model.sample_rate_hz?);
    let [own_mhz, measured_mhz] = [own, measured].map(|hertz| hertz.round() / 1e6);
    let message = format!(
        "The signal's sample rate is {own_mhz} MS/s, but the model was measured at {measured_mhz} \
         MS/s, and its memory is counted in samples. Resample the signal, or make a new model at \
         this rate."
    );
    ((own / measured - 1.0).abs() > SAME_RATE).then(|| Finding::warning(Code::OtherRate, message))
}

fn already_predistorted() -> Finding {
    let message = "The signal has been predistorted already, and a second time would undo the \
        gain. Give the original signal.";
    Finding::warning(Code::AlreadyPredistorted, message.into())
}

fn other_band(model: &SavedModel, signal: &[Complex64]) -> Option<Finding> {
    let plan = plan_of(model)?;
    let spectrum = Analyser::new(signal, &plan, None, false).input_spectrum;
    let outside_db = outside_db(&spectrum, &plan);
    let own_db = model.measured_range().outside_db.or(model.input_aclr_db);
    let allowed_db = own_db.map_or(OUTSIDE_DB, |own| OUTSIDE_DB.max(own + MORE_OUTSIDE_DB));
    let percent = 100.0 * 10f64.powf(outside_db / 10.0);
    let message = format!(
        "{percent:.0} % of the signal's power lies outside the band that the model was measured \
         in, where the amplifier's response is not known. Capture the amplifier with this signal."
    );
    (outside_db > allowed_db).then(|| Finding::warning(Code::OtherBand, message))
}

fn other_level(model: &SavedModel, signal: &[Complex64], excess: &Excess) -> Option<Finding> {
    let Excess { peak_db, samples, error_db, .. } = *excess;
    let measured = model.measured_range().peak * model.calibration.input_peak;
    let [own, measured] = [peak(signal), measured].map(four_digits);
    let fate = match model.predistorter {
        Some(_) => "are clipped",
        None => "are beyond what the model knows",
    };
    let finding = match () {
        () if excess.is_in_other_units() => Finding::warning(
            Code::BeyondCapture,
            format!(
                "The signal's peak is {own}, and the model was measured with a peak of {measured}, so \
             it seems to be in other units. Scale it as the capture's input was."
            ),
        ),
        () if excess.is_beyond() => Finding::warning(
            Code::BeyondCapture,
            format!(
                "The signal's peak is {peak_db:.1} dB beyond the highest that the amplifier was \
             measured with, so {samples} samples {fate}. Scale it to a peak of {measured}, or \
             capture the amplifier at this level."
            ),
        ),
        () if excess.has_higher_peaks() => Finding::info(
            Code::BeyondCapture,
            format!(
                "The signal's peak is {peak_db:.1} dB above the measured one. Its {samples} highest \
             samples {fate}, which may add an error of {error_db:.0} dB."
            ),
        ),
        () => return None,
    };
    Some(finding)
}

/// `excess` is that of the very signal which was played.
fn partial_capture(excess: &Excess) -> Option<Finding> {
    let Excess { peak_db, samples, error_db, .. } = *excess;
    let message = format!(
        "The capture covers only a part of the signal, and lacks its peaks: {samples} samples are \
         up to {peak_db:.1} dB above any that was measured. A predistorter clips them, which adds \
         an error of {error_db:.0} dB. Take a longer capture, or one of the loudest part."
    );
    (error_db > UNSEEN_DB).then(|| Finding::warning(Code::PartialCapture, message))
}

/// The share of the power outside the channels of `plan`. Tones stand for the band between them.
fn outside_db(spectrum: &Spectrum, plan: &ChannelPlan) -> f64 {
    let inside = if plan.is_tones() {
        let (low, high) = plan.channels().edges();
        let margin = TONE_BINS / spectrum.density.len() as f64;
        spectrum.band_power((low - margin).max(-0.5), (high + margin).min(0.5))
    } else {
        let edges = plan.carriers().iter().map(|carrier| carrier.edges());
        edges.map(|(low, high)| spectrum.band_power(low.max(-0.5), high.min(0.5))).sum()
    };
    let whole = spectrum.band_power(-0.5, 0.5);
    ratio_db((whole - inside).max(0.0), whole)
}

/// The channels that the model was measured in.
pub(crate) fn plan_of(model: &SavedModel) -> Option<ChannelPlan> {
    model.plan.clone().or(model.channels.map(ChannelPlan::from))
}

fn four_digits(value: f64) -> String {
    match format!("{value:.3e}").parse::<f64>() {
        Ok(rounded) if (1e-4..1e7).contains(&rounded) => rounded.to_string(),
        _ => format!("{value:.3e}"),
    }
}
