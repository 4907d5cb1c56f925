//! What a run may spend, and what it reports.

use async_trait::async_trait;

use crate::{Errors, Stop};

/// The limits of a run. The first that is reached ends it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Budget {
    /// The most iterations.
    pub iterations: Option<usize>,
    /// The most time, by the monitor's clock.
    pub seconds: Option<f64>,
    /// Work, in gradients over all terms.
    pub passes: Option<f64>,
}

impl Budget {
    /// Whether there is no limit, so that the run goes on until it has converged.
    pub fn is_open(&self) -> bool {
        self.iterations.is_none() && self.seconds.is_none() && self.passes.is_none()
    }
}

/// One point of a run's history.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Record {
    /// The iterations before it.
    pub iteration: usize,
    /// The time since the run began.
    pub seconds: f64,
    /// The method's work so far, in gradients over all terms.
    pub passes: f64,
    /// The errors there.
    pub errors: Errors,
}

/// A run so far, or as it ended.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// The point with the least validation error, or the start if none was recorded.
    pub best: Vec<f64>,
    /// The record of `best`, once there is one.
    pub best_record: Option<Record>,
    /// Every record, in order.
    pub history: Vec<Record>,
    /// The iterations so far.
    pub iterations: usize,
    /// The time so far.
    pub seconds: f64,
    /// The work so far, in gradients over all terms.
    pub passes: f64,
    /// `None` while the run goes on.
    pub stop: Option<Stop>,
}

/// Keeps a run's time, and hears how it goes.
#[async_trait(?Send)]
pub trait Monitor {
    /// A clock that stands still during a pause.
    fn seconds(&self) -> f64;

    /// Called after each new record.
    async fn recorded(&mut self, _so_far: &Outcome) {}
}
