//! What is fitted to a capture.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Task {
    #[default]
    Amplifier,
    Correction,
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
