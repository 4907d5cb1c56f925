//! The tasks that fit one model, or an amplifier model and a predistorter.

use dpd_results::{Error, FitResult, Task};
use dpd_train::Trainer;

use crate::{FitConfig, Measurement, TaskError, Watch, linearise, model};

/// Does the task that `config` names. A run that was stopped, or that diverged, still gives its
/// best model: see the report's `failure`.
pub async fn try_fit(
    trainer: &mut Trainer<'_>,
    measurement: &Measurement,
    config: &FitConfig,
    watch: Watch<'_, FitResult>,
) -> Result<FitResult, TaskError> {
    measurement.require_usable()?;
    match config.task {
        Task::Amplifier | Task::Correction => model::run(trainer, measurement, config, watch).await,
        Task::Linearise => linearise::run(trainer, measurement, config, watch).await,
    }
}

/// [`try_fit`], with an error that is only a message.
pub async fn fit(
    trainer: &mut Trainer<'_>,
    measurement: &Measurement,
    config: &FitConfig,
    watch: Watch<'_, FitResult>,
) -> Result<FitResult, Error> {
    Ok(try_fit(trainer, measurement, config, watch).await?)
}
