//! What is heard of a task while it runs.

use dpd_train::Progress;
use serde::Serialize;

/// How far a task has come.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Status {
    /// What is being fitted, and how far it has come.
    pub text: String,
    /// The share of the budget that is spent, if there is a budget.
    pub fraction: Option<f64>,
}

/// Called often. Making the result so far takes some milliseconds, so ask for it only to draw.
pub type Watch<'a, T> = &'a dyn Fn(Status, &dyn Fn() -> T);

impl Status {
    /// Of a training that fills the part from `first` to `last` of the whole run's progress bar.
    pub(crate) fn of(name: &str, progress: &Progress, [first, last]: [f64; 2]) -> Self {
        Self {
            text: format!("{name}: {:.2} dB at iteration {}", progress.best_db, progress.iteration),
            fraction: progress.spent.map(|spent| first + (last - first) * spent),
        }
    }
}
