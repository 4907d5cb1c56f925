//! What makes a synthetic capture.

use dpd_signal::amplifier::VirtualAmplifier;
use dpd_signal::ofdm::Ofdm;

/// A signal generator and a virtual amplifier.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct VirtualBench {
    pub signal: Ofdm,
    pub amplifier: VirtualAmplifier,
}

impl VirtualBench {
    pub fn new(signal: Ofdm, amplifier: VirtualAmplifier) -> Self {
        Self { signal, amplifier }
    }
}
