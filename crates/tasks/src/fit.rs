//! The door to the tasks that fit one model, or an amplifier model and a predistorter.

use dpd_results::{Error, FitResult, Task};
use dpd_train::Trainer;

use crate::{FitConfig, Measurement, Watch, linearise, model};

/// A run that was stopped, or that diverged, still gives its best model: see the report's `failure`.
pub async fn fit(
    trainer: &mut Trainer<'_>,
    measurement: &Measurement,
    config: &FitConfig,
    watch: Watch<'_, FitResult>,
) -> Result<FitResult, Error> {
    measurement.require_usable()?;
    match config.task {
        Task::Amplifier | Task::Correction => model::run(trainer, measurement, config, watch).await,
        Task::Linearise => linearise::run(trainer, measurement, config, watch).await,
    }
}
