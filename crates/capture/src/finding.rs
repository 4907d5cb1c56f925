//! What the capture check and the tasks have to say.

use dpd_formats::{Note, Signal};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Info,
    /// A fit will run, but may mislead.
    Warning,
    /// A fit would mean nothing.
    Error,
}

/// What a finding is about. Programs go by this, since a message may be reworded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Code {
    /// What a reader had to assume or leave out.
    Reading,
    ChosenPair,
    DataSetSplits,
    SampleRate,
    Lengths,
    /// The delay, gain and phase that were removed.
    Alignment,
    /// Another fault that can be repaired.
    Repair,
    Gaps,
    Slip,
    RealSignal,
    Clipping,
    SteadyInput,
    LinearError,
    /// An output was opened as a correction, or a correction as an output.
    WrongTask,
    Identical,
    Unrelated,
    /// Input and output seem exchanged.
    Direction,
    AlreadyLinear,
    Image,
    ChannelPlan,
    Oversampling,
    TooFewSamples,
    /// What was played differs from the model's waveform.
    PlayedWaveform,
    GainDrift,
    FirstEstimate,
    BackOff,
    NoiseFloor,
    InputLeakage,
    /// The waveform's end does not join its start.
    Seam,
    SecondChannel,
    /// The capture cannot support a prediction.
    NoPrediction,
    /// The validation error is far above the training error.
    Generalisation,
    /// Repeated captures were averaged, or one was left out.
    Averaging,
    CrestFactor,
    /// The predistorter is smaller than was asked for.
    FewerTerms,
    /// It comes from a link or a [`Notice`], which keep only its words.
    #[default]
    #[serde(other)]
    Unknown,
}

impl Code {
    fn is_unknown(&self) -> bool {
        *self == Self::Unknown
    }
}

/// Something that the user should know of a capture or a result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    #[serde(default, skip_serializing_if = "Code::is_unknown")]
    pub code: Code,
    pub severity: Severity,
    pub message: String,
}

impl Finding {
    pub fn info(code: Code, message: String) -> Self {
        Self { code, severity: Severity::Info, message }
    }

    pub fn warning(code: Code, message: String) -> Self {
        Self { code, severity: Severity::Warning, message }
    }

    pub fn error(code: Code, message: String) -> Self {
        Self { code, severity: Severity::Error, message }
    }

    pub(crate) fn of_reading(signal: &Signal) -> impl Iterator<Item = Self> {
        Notice::of_reading(signal).map(|notice| Self { code: Code::Reading, ..notice.into() })
    }
}

/// A finding as it is shown.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Notice {
    pub severity: Severity,
    pub message: String,
}

impl Notice {
    pub fn info(message: String) -> Self {
        Self { severity: Severity::Info, message }
    }

    pub fn warning(message: String) -> Self {
        Self { severity: Severity::Warning, message }
    }

    pub fn error(message: String) -> Self {
        Self { severity: Severity::Error, message }
    }

    /// What the reader had to assume or leave out.
    pub fn of_reading(signal: &Signal) -> impl Iterator<Item = Self> {
        signal.notes.iter().map(|note| match note {
            Note::Info(text) => Self::info(format!("{}: {text}", signal.label())),
            Note::Warning(text) => Self::warning(format!("{}: {text}", signal.label())),
        })
    }
}

impl From<Finding> for Notice {
    fn from(Finding { severity, message, .. }: Finding) -> Self {
        Self { severity, message }
    }
}

impl From<Notice> for Finding {
    fn from(Notice { severity, message }: Notice) -> Self {
        Self { code: Code::Unknown, severity, message }
    }
}
