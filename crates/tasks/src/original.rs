//! Tells the signal that a predistorter was made for from the waveform that it made.

use dpd_results::SavedModel;
use dpd_signal::Complex64;
use dpd_signal::plan::ChannelPlan;

use crate::analyser::Analyser;

/// A signal that leaks this much more than the first round's has been predistorted.
const PREDISTORTED_DB: f64 = 6.0;

/// A predistorted waveform leaks at most this much less than the untreated amplifier.
const BELOW_UNTREATED_DB: f64 = 10.0;

/// The same signal's ACLR differs this much with the part of it that is measured.
const SAME_ACLR_DB: f64 = 0.5;

/// A signal that was saved again, in single precision or as text, keeps its peak this closely.
const SAME_PEAK: f64 = 1e-5;

/// What a signal is to a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Likeness {
    /// The input of its first capture.
    Original,
    /// It leaks as the amplifier did, and so as a predistorted waveform does.
    Predistorted,
    /// Neither.
    Other,
}

impl Likeness {
    /// `signal` is in its file's units. Every round keeps the first capture's peak as its unit, so
    /// the original has a sample of exactly that amplitude.
    pub fn of(signal: &[Complex64], model: &SavedModel) -> Self {
        let peak = model.calibration.input_peak;
        let is_peak = |sample: &Complex64| (sample.norm() / peak - 1.0).abs() < SAME_PEAK;
        if leaks_like_a_waveform(signal, model) == Some(true) {
            Self::Predistorted
        } else if signal.iter().any(is_peak) {
            Self::Original
        } else {
            Self::Other
        }
    }
}

/// Whether `signal` leaks more like the untreated amplifier than like the model's own input. The peak
/// cannot tell, since a waveform is clipped at the original's.
fn leaks_like_a_waveform(signal: &[Complex64], model: &SavedModel) -> Option<bool> {
    let plan = model.plan.clone().or(model.channels.map(ChannelPlan::from))?;
    let input = model.input_aclr_db.filter(|_| model.predistorter.is_some())?;
    let untreated = model.rounds.first()?.measured_db?;
    let border = input.midpoint(untreated).max(untreated - BELOW_UNTREATED_DB);
    Some(aclr_db(signal, &plan)? > border.max(input + SAME_ACLR_DB))
}

fn aclr_db(signal: &[Complex64], plan: &ChannelPlan) -> Option<f64> {
    let analyser = Analyser::new(signal, plan, None, false);
    Some(analyser.aclr(&analyser.input_spectrum)?.mean_db())
}

/// The ACLR of `signal` and of the model's own input, if they show that `signal` is predistorted.
pub fn predistorted_aclr_db(
    signal: &[Complex64],
    plan: &ChannelPlan,
    model: &SavedModel,
) -> Option<(f64, f64)> {
    let first = model.input_aclr_db.filter(|_| model.predistorter.is_some())?;
    let now = aclr_db(signal, plan)?;
    (now > first + PREDISTORTED_DB).then_some((now, first))
}
