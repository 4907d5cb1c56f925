//! What an analyser would show, beside the mean ACLR.

use dpd_signal::compliance::Compliance;
use dpd_signal::metrics::Aclr;
use serde::{Deserialize, Serialize};

use super::Spectrum;

/// Of one output, measured or predicted.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Readings {
    /// ACLR in the second adjacent channels.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub second: Option<Aclr>,
    /// For tones, their third-order products against the tones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub imd3: Option<Aclr>,
    /// The same for the fifth order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub imd5: Option<Aclr>,
    /// The verdict of a standard, if one applies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard: Option<Compliance>,
    /// After an equaliser.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evm_percent: Option<f64>,
}

/// Each signal's level above its mean power at [`dpd_signal::quality::CCDF_SHARES`], in dB.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Ccdf {
    /// The amplifier's input.
    pub input: Vec<f64>,
    /// Its output.
    pub output: Vec<f64>,
    /// The predistorter's output.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub drive: Vec<f64>,
}

/// The spectra of a narrow signal again, in equal bins over only the band around it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct CloseUp {
    /// In fractions of the sample rate.
    pub band: (f64, f64),
    /// One for each signal.
    pub spectra: Vec<Spectrum>,
}

/// What a signal analyser would show of a capture.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Analysis {
    /// The figures of the measured output.
    pub output: Readings,
    /// By how much the gain at the input's peaks is below the small-signal gain.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compression_db: Option<f64>,
    /// By how much a predistorted output's mean power is below the linear one's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub back_off_db: Option<f64>,
    /// How often each signal exceeds its mean power.
    pub ccdf: Ccdf,
    /// Present if the signal is narrow.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub close_up: Option<CloseUp>,
}
