//! What stands between a capture and a better result.

use serde::{Deserialize, Serialize};

/// A source of error. Programs go by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cause {
    /// The receiver's noise.
    Noise,
    /// The receiver's filter cuts off some of the distortion.
    ReceiverBand,
    /// The receiver's sample clock runs at another rate than the generator's.
    ClockOffset,
    /// The phase wanders between two oscillators.
    PhaseNoise,
    /// The phase turns steadily.
    FrequencyOffset,
    /// The gain changes with time, whatever the signal does.
    GainDrift,
    /// The receiver's gain jumps, as an automatic gain control makes it.
    GainStep,
    /// Single samples or short runs are corrupt.
    Glitch,
    /// Tones that are not in the input.
    Spur,
    /// A constant in the output.
    DcOffset,
    /// The receiver's I/Q image.
    Image,
    /// The amplifier's gain follows the power of the recent past.
    SlowMemory,
    /// What the model leaves, beyond all other causes.
    #[serde(other)]
    Unexplained,
}

impl Cause {
    /// Those that can be removed from a capture, or modelled.
    pub const REMOVABLE: &[Self] = &[
        Self::ReceiverBand,
        Self::ClockOffset,
        Self::PhaseNoise,
        Self::FrequencyOffset,
        Self::GainDrift,
        Self::GainStep,
        Self::Glitch,
        Self::Spur,
        Self::DcOffset,
        Self::Image,
        Self::SlowMemory,
    ];

    /// Its name in settings and in JSON.
    pub fn code(self) -> &'static str {
        match self {
            Self::Noise => "noise",
            Self::ReceiverBand => "receiver-band",
            Self::ClockOffset => "clock-offset",
            Self::PhaseNoise => "phase-noise",
            Self::FrequencyOffset => "frequency-offset",
            Self::GainDrift => "gain-drift",
            Self::GainStep => "gain-step",
            Self::Glitch => "glitch",
            Self::Spur => "spur",
            Self::DcOffset => "dc-offset",
            Self::Image => "image",
            Self::SlowMemory => "slow-memory",
            Self::Unexplained => "unexplained",
        }
    }
}

/// One entry of an error budget.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Contribution {
    /// Where it comes from.
    pub code: Cause,
    /// Its power against the output's.
    pub level_db: f64,
    /// It was taken out of the capture, or is in the model.
    pub removed: bool,
}

impl Contribution {
    /// `share` is its power over the output's.
    pub fn new(code: Cause, share: f64, removed: bool) -> Self {
        Self { code, level_db: 10.0 * share.max(1e-20).log10(), removed }
    }

    /// Its power over the output's.
    pub fn share(&self) -> f64 {
        10f64.powf(self.level_db / 10.0)
    }
}
