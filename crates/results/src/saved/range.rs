//! What a model was measured on, and so where it holds. Its rate and channels are the model's own.

use dpd_capture::Fingerprints;
use dpd_signal::Complex64;
use dpd_signal::fingerprint::Fingerprint;
use dpd_signal::metrics::{energy, peak, ratio_db};
use serde::{Deserialize, Serialize};

use super::SavedModel;

/// A peak this little above the measured one is rounding, or a file's word length.
const SAME_PEAK_DB: f64 = 0.2;

/// Two stretches of one signal differ less than this in their RMS.
const SAME_RMS_DB: f64 = 0.5;

/// Another stretch of a like signal may have a peak some decibels higher. Clipping its few highest
/// samples adds less error than this.
const HARMFUL_DB: f64 = -35.0;

/// A signal whose peak is this far from the measured one is in other units.
const OTHER_UNITS_DB: f64 = 20.0;

/// The drive that a model was measured at, and the signals that it has met.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MeasuredRange {
    /// The largest amplitude of the signal that any capture covered, over the input peak.
    pub peak: f64,
    /// The RMS of what the last capture covered of it, over the input peak.
    pub rms: Option<f64>,
    /// The share of the signal's own power that lies outside its channels.
    pub outside_db: Option<f64>,
    /// What the model of the amplifier left of its training samples.
    pub error_db: Option<f64>,
    /// The whole signal, before any predistortion.
    pub signal: Option<Fingerprint>,
    /// What the model's own predistorter makes of it.
    pub waveform: Option<Fingerprint>,
    /// The same of the rounds before.
    pub earlier_waveforms: Vec<Fingerprint>,
    /// The files of those rounds, and of this one.
    pub captures: Vec<Fingerprints>,
}

/// How a signal lies against the drive that was measured.
pub struct Excess {
    /// Its peak against the measured one.
    pub peak_db: f64,
    /// Its RMS against the measured one, if that is known.
    pub rms_db: Option<f64>,
    /// Its samples above the measured peak.
    pub samples: usize,
    /// The error of clipping them there, against the signal.
    pub error_db: f64,
}

impl MeasuredRange {
    /// Only the peak is known.
    pub fn up_to(peak: f64) -> Self {
        Self {
            peak,
            rms: None,
            outside_db: None,
            error_db: None,
            signal: None,
            waveform: None,
            earlier_waveforms: Vec::new(),
            captures: Vec::new(),
        }
    }

    /// `input_peak` is the model's, in the units of `signal`.
    pub fn excess(&self, signal: &[Complex64], input_peak: f64) -> Excess {
        let top = self.peak * input_peak;
        let above = || signal.iter().filter(|x| x.norm_sqr() > top * top);
        let clipped: f64 = above().map(|x| (x.norm() - top).powi(2)).sum();
        let power = energy(signal) / signal.len() as f64;
        Excess {
            peak_db: ratio_db(peak(signal).powi(2), top * top),
            rms_db: self.rms.map(|rms| ratio_db(power, (rms * input_peak).powi(2))),
            samples: above().count(),
            error_db: ratio_db(clipped, energy(signal)),
        }
    }

    pub(super) fn is_sound(&self) -> bool {
        self.peak > 0.0 && self.rms.is_none_or(|rms| rms > 0.0)
    }
}

impl Excess {
    /// Whether any sample is above the measured peak, by more than rounding.
    pub fn has_higher_peaks(&self) -> bool {
        self.peak_db > SAME_PEAK_DB
    }

    /// Whether the amplifier would be driven where it was not measured, and not by a chance peak.
    pub fn is_beyond(&self) -> bool {
        let is_louder = self.rms_db.is_some_and(|db| db > SAME_RMS_DB);
        self.has_higher_peaks() && (is_louder || self.error_db > HARMFUL_DB)
    }

    /// Whether it is far too large or too small to be a drive of this amplifier.
    pub fn is_in_other_units(&self) -> bool {
        self.peak_db.abs() > OTHER_UNITS_DB
    }
}

#[doc(hidden)]
impl SavedModel {
    /// The one that it records. An older model was measured up to its input peak.
    pub fn measured_range(&self) -> MeasuredRange {
        self.range.clone().unwrap_or_else(|| MeasuredRange::up_to(1.0))
    }

    /// Of a signal in its file's units.
    pub fn excess(&self, signal: &[Complex64]) -> Excess {
        self.measured_range().excess(signal, self.calibration.input_peak)
    }
}
