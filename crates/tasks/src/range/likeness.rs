//! Tells the signal that a predistorter was made for from the waveforms that were made of it.

use dpd_model::Model;
use dpd_results::{MeasuredRange, SavedModel};
use dpd_signal::Complex64;
use dpd_signal::activity::bursts;
use dpd_signal::fingerprint::Fingerprint;
use dpd_signal::metrics::peak;

use super::{other_band, outside_db, plan_of};
use crate::analyser::Analyser;

/// Words of eight bits still keep a signal this closely.
const SAME_SIGNAL_DB: f64 = -30.0;

/// A fingerprint's difference is uncertain by less than this.
const CLEARLY_DB: f64 = 6.0;

/// The original may have been saved again at this much of another level.
const SAME_LEVEL: f64 = 0.01;

/// A signal that was saved again, in single precision or as text, keeps its peak this closely.
const SAME_PEAK: f64 = 1e-5;

/// The same signal's ACLR differs this much with the part of it that is measured.
const SAME_ACLR_DB: f64 = 0.5;

/// No predistorter puts this much of a signal's power outside its channels.
const MOST_OUTSIDE_DB: f64 = -12.0;

/// The amplifier's distortion takes at least this much off a predistorted signal's leakage.
const CANCELLED_DB: f64 = 1.0;

/// At this share of its drive an amplifier is only a filter.
const SMALL_SIGNAL: f64 = 0.03;

/// The samples that are played through the model of the amplifier.
const EXCERPT: usize = 32_768;

/// What a signal is to a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Likeness {
    /// The signal that it was measured with, in the same units.
    Original,
    /// A waveform that has been predistorted for its amplifier.
    Predistorted,
    /// Neither.
    Other,
}

impl Likeness {
    /// `signal` is in its file's units.
    pub fn of(signal: &[Complex64], model: &SavedModel) -> Self {
        let range = model.measured_range();
        match Known::find(signal, &range) {
            Some(Known::Signal { gain }) if (gain - 1.0).abs() < SAME_LEVEL => Self::Original,
            Some(Known::Signal { .. }) => Self::Other,
            // An amplifier's model is meant to be given any drive.
            _ if model.predistorter.is_none() => Self::by_its_peak(signal, model),
            Some(Known::Waveform | Known::EarlierWaveform) => Self::Predistorted,
            None if cancels_distortion(signal, model) == Some(true) => Self::Predistorted,
            None => Self::by_its_peak(signal, model),
        }
    }

    /// All that an older model knows of its original is the amplitude of one sample.
    fn by_its_peak(signal: &[Complex64], model: &SavedModel) -> Self {
        let peak = model.calibration.input_peak;
        let is_peak = |sample: &Complex64| (sample.norm() / peak - 1.0).abs() < SAME_PEAK;
        let is_like = || signal.iter().any(is_peak) && other_band(model, signal).is_none();
        match model.range.is_none() && is_like() && !model.excess(signal).is_beyond() {
            true => Self::Original,
            false => Self::Other,
        }
    }
}

/// Whether `signal` is what this very model makes of its original, in any format and any units.
#[doc(hidden)]
pub fn is_own_waveform(model: &SavedModel, signal: &[Complex64]) -> bool {
    matches!(Known::find(signal, &model.measured_range()), Some(Known::Waveform))
}

/// A signal of which a model has the fingerprint.
enum Known {
    Signal { gain: f64 },
    Waveform,
    EarlierWaveform,
}

impl Known {
    /// The nearest, since they may all be much alike. A longer signal may be several periods.
    fn find(signal: &[Complex64], range: &MeasuredRange) -> Option<Self> {
        let original = range.signal.as_ref()?;
        let own = Fingerprint::of_period(signal, 0, original.samples)?;
        let nearest_db = |prints: &[Fingerprint]| {
            prints.iter().map(|print| own.difference_db(print)).fold(0.0, f64::min)
        };
        let original_db = own.difference_db(original);
        let last_db = nearest_db(range.waveform.as_slice());
        let earlier_db = nearest_db(&range.earlier_waveforms);
        let waveform_db = last_db.min(earlier_db);
        if waveform_db < SAME_SIGNAL_DB.min(original_db - CLEARLY_DB) {
            let is_earlier = earlier_db < last_db - CLEARLY_DB;
            return Some(if is_earlier { Self::EarlierWaveform } else { Self::Waveform });
        }
        (original_db < SAME_SIGNAL_DB).then(|| Self::Signal { gain: own.gain_over(original) })
    }
}

/// Whether `signal` leaks more than the model's own did, and the amplifier's distortion takes that
/// leakage away. It would add to that of a signal which is only poorly filtered.
fn cancels_distortion(signal: &[Complex64], model: &SavedModel) -> Option<bool> {
    let plan = plan_of(model)?;
    let start = bursts(signal).first().map_or(0, |burst| burst.start);
    let start = start.min(signal.len().saturating_sub(EXCERPT));
    let excerpt = &signal[start..signal.len().min(start + EXCERPT)];
    let analyser = Analyser::new(excerpt, &plan, None, false);
    let spectrum = &analyser.input_spectrum;
    let leaks_more = analyser.aclr(spectrum)?.mean_db() > model.input_aclr_db? + SAME_ACLR_DB;
    if !leaks_more || outside_db(spectrum, &plan) > MOST_OUTSIDE_DB {
        return Some(false);
    }
    let amplified_db = |scale: f64| {
        let drive: Vec<_> = excerpt.iter().map(|x| x * scale).collect();
        let output = model.model.apply(&drive);
        Some(analyser.aclr(&analyser.spectrum(&output))?.mean_db())
    };
    // It is in the model's units, or it was scaled to fill a file's words.
    let at_limit = model.predistorter.as_ref()?.limit / peak(signal);
    let as_it_is = model.calibration.input_peak.recip().min(at_limit);
    let least_db = amplified_db(as_it_is)?.min(amplified_db(at_limit)?);
    Some(least_db < amplified_db(SMALL_SIGNAL * at_limit)? - CANCELLED_DB)
}
