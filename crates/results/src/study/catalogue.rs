//! The studies, and the names of their groups of fits.

use serde::{Deserialize, Serialize};

/// What the fits of a study differ in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// The method.
    #[default]
    Race,
    /// L-BFGS's memory.
    Memory,
    /// SSM's Jacobian rows.
    Rows,
    /// A stochastic method's step and batch size.
    Steps,
    /// The order in which samples are visited.
    Sampling,
    /// Layers against blocks, at equal size.
    Depth,
    /// The random start, with skip connections and without.
    Starts,
    /// The kind of start.
    Init,
    /// The training share.
    Overfitting,
    /// Time, as an amplifier drifts.
    Online,
}

impl Kind {
    /// Its name for the user.
    pub fn label(self) -> &'static str {
        STUDIES.iter().find(|study| study.kind == self).map_or("Race", |study| study.label)
    }

    /// Whether its table is the time to reach each level.
    pub fn is_timed(self) -> bool {
        matches!(self, Self::Race | Self::Memory | Self::Rows | Self::Steps | Self::Sampling)
    }

    /// Whether it fits with the `method` setting. The others choose their own methods.
    pub fn uses_method(self) -> bool {
        !self.is_timed() && self != Self::Online
    }
}

pub struct Entry {
    pub kind: Kind,
    /// The value of the `study` setting.
    pub name: &'static str,
    pub label: &'static str,
    /// The question, and the paper's answer.
    pub about: &'static str,
}

/// Every study but the race. The first is the default.
pub const STUDIES: &[Entry] = &[
    Entry {
        kind: Kind::Memory,
        name: "memory",
        label: "L-BFGS memory",
        about: "How many past steps should L-BFGS keep? Textbooks say about ten; the paper found \
                gains all the way to 900.",
    },
    Entry {
        kind: Kind::Rows,
        name: "rows",
        label: "SSM batch size",
        about: "How many Jacobian rows does Stochastic Squares need? The paper did best with six \
                for each parameter.",
    },
    Entry {
        kind: Kind::Steps,
        name: "steps",
        label: "Step and batch",
        about: "A stochastic method is only as good as its step and batch size. This tries a grid \
                of both around the defaults.",
    },
    Entry {
        kind: Kind::Sampling,
        name: "sampling",
        label: "Sampling order",
        about: "Do SVRG and SpiderBoost beat plain SGD, in any order of visiting the samples? The \
                paper found that they do not.",
    },
    Entry {
        kind: Kind::Depth,
        name: "depth",
        label: "Depth or width",
        about: "With the same parameters, are blocks better stacked or side by side? In the paper \
                deep beat wide every time.",
    },
    Entry {
        kind: Kind::Starts,
        name: "starts",
        label: "Multi-start",
        about: "How much does the result depend on a random start? The paper saw a spread of over \
                5 dB without skip connections, and half that with them.",
    },
    Entry {
        kind: Kind::Init,
        name: "init",
        label: "Initialisation",
        about: "Is it better to start near unity gain, or with a neural network's random weights? \
                The paper prefers its shifted start to Xavier's and He's.",
    },
    Entry {
        kind: Kind::Overfitting,
        name: "overfitting",
        label: "Overfitting",
        about: "How much of the capture is enough to train on? In the paper, 20 % kept the \
                validation error within 0.5 dB of the training error.",
    },
    Entry {
        kind: Kind::Online,
        name: "online",
        label: "Online training",
        about: "This capture's input is played through a virtual amplifier that drifts. Adam \
                follows it block by block, beside a model that is never updated.",
    },
];

/// The groups of the depth study.
pub const DEEP: &str = "Deep";
/// The models with more blocks than layers.
pub const WIDE: &str = "Wide";

/// The groups of the study of online training.
pub const TRACKING: &str = "Adam, online";
/// The model that is never updated.
pub const FROZEN: &str = "Frozen";
