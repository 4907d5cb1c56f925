//! What is fitted to a capture.

use serde::{Deserialize, Serialize};

/// What is fitted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Task {
    /// A model from the amplifier's input to its output.
    #[default]
    Amplifier,
    /// A model from the input to the paper's correction e.
    Correction,
    /// A model of the amplifier, and then a predistorter for it.
    Linearise,
}

impl Task {
    /// Its value as a setting.
    pub fn name(self) -> &'static str {
        match self {
            Self::Amplifier => "amplifier",
            Self::Correction => "correction",
            Self::Linearise => "linearise",
        }
    }
}
