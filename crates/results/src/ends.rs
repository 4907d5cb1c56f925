//! What a model finds beyond the ends of a waveform.

use dpd_model::Model;
use dpd_signal::Complex64;
use dpd_signal::seam::with_neighbours;
use serde::Deserialize;

/// What lies beyond a waveform's ends when it is played.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Ends {
    /// The waveform is played once, between silences.
    Zero,
    /// It is played over and over, so its end comes before its start.
    Loop,
}

impl Ends {
    /// What `model` makes of one playing of `signal`.
    pub fn run(self, model: &dyn Model, signal: &[Complex64]) -> Vec<Complex64> {
        self.apply(signal, model.reach(), |signal| model.apply(signal))
    }

    /// What `system`, which looks `reach` samples each way, makes of one playing of `signal`.
    pub fn apply(
        self,
        signal: &[Complex64],
        reach: usize,
        system: impl FnOnce(&[Complex64]) -> Vec<Complex64>,
    ) -> Vec<Complex64> {
        if self == Self::Zero || signal.is_empty() {
            return system(signal);
        }
        let mut output = system(&with_neighbours(signal, reach));
        output.truncate(reach + signal.len());
        output.drain(..reach);
        output
    }
}
