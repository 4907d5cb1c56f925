//! The built-in captures.

pub use dpd_settings::examples::{EXAMPLES, Example};
use dpd_signal::amplifier::VirtualAmplifier;
use dpd_signal::ofdm::Ofdm;
use dpd_tasks::VirtualBench;

use crate::settings::Settings;

/// A signal generator and a virtual amplifier.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bench {
    /// What the generator plays.
    pub signal: Ofdm,
    /// What it is played through.
    pub amplifier: VirtualAmplifier,
}

impl Bench {
    /// The bench of a synthetic example, as the settings adjust it.
    pub fn of(settings: &Settings) -> Option<Self> {
        settings.source_config().bench.map(Self::from)
    }
}

impl From<VirtualBench> for Bench {
    fn from(VirtualBench { signal, amplifier, .. }: VirtualBench) -> Self {
        Self { signal, amplifier }
    }
}
