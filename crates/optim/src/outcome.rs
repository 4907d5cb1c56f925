//! What a run may spend, and what it reports.

use async_trait::async_trait;

use crate::{Errors, Stop};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Budget {
    pub iterations: Option<usize>,
    pub seconds: Option<f64>,
    /// Work, in gradients over all terms.
    pub passes: Option<f64>,
}

impl Budget {
    pub fn is_open(&self) -> bool {
        self.iterations.is_none() && self.seconds.is_none() && self.passes.is_none()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Record {
    pub iteration: usize,
    pub seconds: f64,
    /// The method's work so far, in gradients over all terms.
    pub passes: f64,
    pub errors: Errors,
}

/// A run so far, or as it ended.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// The point with the least validation error, or the start if none was recorded.
    pub best: Vec<f64>,
    pub best_record: Option<Record>,
    pub history: Vec<Record>,
    pub iterations: usize,
    pub seconds: f64,
    pub passes: f64,
    /// `None` while the run goes on.
    pub stop: Option<Stop>,
}

#[async_trait(?Send)]
pub trait Monitor {
    /// A clock that stands still during a pause.
    fn seconds(&self) -> f64;

    /// Called after each new record.
    async fn recorded(&mut self, _so_far: &Outcome) {}
}
