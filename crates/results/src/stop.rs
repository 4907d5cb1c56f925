//! Why a training ended.

use dpd_optim::Stop;
use serde::{Deserialize, Serialize};

/// A [`Stop`] as results keep it. It is stored by that one's name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
#[non_exhaustive]
pub enum StopReason {
    /// Its budget of iterations was spent.
    Iterations,
    /// Its budget of time was spent.
    Seconds,
    /// Its budget of work was spent.
    Passes,
    /// The validation error all but stopped falling.
    Converged,
    /// The method could make no further step.
    NoProgress,
    /// By the user.
    Stopped,
    /// The error grew beyond all bounds.
    Diverged,
    /// It could not start, or could not go on.
    Failed,
    /// A reason that only a later version knows.
    Other(String),
}

const NAMES: [(StopReason, &str); 8] = [
    (StopReason::Iterations, "iterations"),
    (StopReason::Seconds, "seconds"),
    (StopReason::Passes, "passes"),
    (StopReason::Converged, "converged"),
    (StopReason::NoProgress, "no-progress"),
    (StopReason::Stopped, "stopped"),
    (StopReason::Diverged, "diverged"),
    (StopReason::Failed, "failed"),
];

impl StopReason {
    /// Its name in JSON and in links.
    pub fn name(&self) -> &str {
        match self {
            Self::Other(name) => name,
            _ => NAMES.into_iter().find(|known| known.0 == *self).map_or("", |known| known.1),
        }
    }

    /// Whether a budget was spent.
    pub fn is_budget(&self) -> bool {
        matches!(self, Self::Iterations | Self::Seconds | Self::Passes)
    }
}

impl From<&Stop> for StopReason {
    fn from(stop: &Stop) -> Self {
        stop.name().to_owned().into()
    }
}

impl From<String> for StopReason {
    fn from(name: String) -> Self {
        NAMES.into_iter().find(|known| known.1 == name).map_or(Self::Other(name), |known| known.0)
    }
}

impl From<StopReason> for String {
    fn from(reason: StopReason) -> Self {
        reason.name().to_owned()
    }
}
