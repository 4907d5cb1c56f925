//! The forms that a predistorter can take.

use serde::{Deserialize, Serialize};

/// The forms that a predistorter can take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PredistorterKind {
    /// The trained cascade itself.
    #[default]
    Cascade,
    /// A generalised memory polynomial of chosen terms.
    Gmp,
    /// The same without lagging or leading envelopes.
    Mp,
    /// Lookup tables.
    Lut,
}

impl PredistorterKind {
    /// Its value as a setting.
    pub fn name(self) -> &'static str {
        ["cascade", "gmp", "mp", "lut"][self as usize]
    }

    /// Its name for the user.
    pub fn label(self) -> &'static str {
        ["Cascade", "GMP", "Memory polynomial", "Lookup tables"][self as usize]
    }

    /// Whether it is the trained cascade, and not a smaller form.
    pub fn is_cascade(&self) -> bool {
        *self == Self::Cascade
    }

    /// One of this kind with so many terms or tables, to stand in a sentence.
    pub fn describe(self, terms: usize) -> String {
        let plural = if terms == 1 { "" } else { "s" };
        match self {
            Self::Cascade => "the cascade".into(),
            Self::Gmp => format!("a GMP of {terms} term{plural}"),
            Self::Mp => format!("a memory polynomial of {terms} term{plural}"),
            Self::Lut => format!("{terms} lookup table{plural}"),
        }
    }
}
