//! The signal at each point from the generator to the receiver.

use serde::{Deserialize, Serialize};

use crate::{Error, json};

/// Amplitudes are in units of the input's peak, with the amplifier's gain taken out.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chain {
    /// The signal, and what comes out of crest-factor reduction, the predistorter, the amplifier
    /// and the receiver. Before any fit, this is the capture as it was made.
    pub bypassed: Vec<Stage>,
    /// The same with predistortion, and predicted; or empty.
    pub predistorted: Vec<Stage>,
    /// The largest input and the highest output that were measured.
    pub largest_input: f64,
    /// On the same scale as `largest_input`.
    pub highest_output: f64,
}

/// The signal at one point of the chain.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stage {
    /// In the bins of the report's spectra, or of their close-ups if it has any.
    pub spectrum_db: Vec<f64>,
    /// The amplitude of the samples around the signal's highest peak.
    pub envelope: Vec<f64>,
}

impl Chain {
    /// All of it, as [`Self::from_json`] reads it.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    /// Reads what [`Self::to_json`] wrote.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        json::read("chain", text)
    }
}
