//! The figures and history of one training.

use dpd_model::Model;
use dpd_optim::{Outcome, Record};
use dpd_signal::metrics::ratio_db;
use serde::{Deserialize, Serialize};

use crate::StopReason;

/// How one model was trained, and how good it is.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct TrainingReport {
    /// Its real parameters.
    pub parameters: usize,
    /// Real multiplications for each sample.
    pub multiplications: usize,
    /// The method's steps.
    pub iterations: usize,
    /// The time that they took.
    pub seconds: f64,
    /// `None` while the run goes on.
    pub stop_reason: Option<StopReason>,
    /// Of the model with the least validation error; `None` if stopped before the first.
    pub train_nmse_db: Option<f64>,
    /// The error on the held-out samples.
    pub validation_nmse_db: Option<f64>,
    /// Only where a data set keeps a test split, and once the fit has ended.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub test_nmse_db: Option<f64>,
    /// What evaluated the model.
    pub backend: String,
    /// The errors as the training went on.
    pub history: History,
}

/// Columns of equal length.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct History {
    /// The iterations before each record.
    pub iteration: Vec<f64>,
    /// The time before each record.
    pub seconds: Vec<f64>,
    /// Work, in gradients over the whole training part.
    pub passes: Vec<f64>,
    /// The error on the training samples.
    pub train_db: Vec<f64>,
    /// The error on the held-out samples.
    pub validation_db: Vec<f64>,
}

impl TrainingReport {
    /// The report of a run that gave `model`.
    pub fn new(model: &impl Model, outcome: &Outcome) -> Self {
        let train_db = |record: &Record| ratio_db(record.errors.training, 1.0);
        let validation_db = |record: &Record| ratio_db(record.errors.validation, 1.0);
        let column = |read: &dyn Fn(&Record) -> f64| outcome.history.iter().map(read).collect();
        Self {
            parameters: model.parameters(),
            multiplications: model.multiplications(),
            iterations: outcome.iterations,
            seconds: outcome.seconds,
            stop_reason: outcome.stop.as_ref().map(StopReason::from),
            train_nmse_db: outcome.best_record.as_ref().map(train_db),
            validation_nmse_db: outcome.best_record.as_ref().map(validation_db),
            test_nmse_db: None,
            backend: String::new(),
            history: History {
                iteration: column(&|record| record.iteration as f64),
                seconds: column(&|record| record.seconds),
                passes: column(&|record| record.passes),
                train_db: column(&train_db),
                validation_db: column(&validation_db),
            },
        }
    }
}
