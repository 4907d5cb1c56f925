//! A result again, with its trained models as they are.

use dpd_results::FitResult;
use dpd_train::{Host, TrainedModel};

use crate::reporter::{Extras, Reporter};
use crate::{FitConfig, Measurement, TaskError, redeploy};

/// `result` of any task, as `config` and `measurement` now describe it: with a sample rate that it
/// lacked, say. Nothing is trained again, so the samples must be those that it was fitted to.
pub async fn remeasure(
    host: &dyn Host,
    measurement: &Measurement,
    config: &FitConfig,
    result: &FitResult,
) -> Result<FitResult, TaskError> {
    let before = &result.report;
    if before.linearised.is_some() {
        return Ok(redeploy(host, measurement, config, result).await?);
    }
    let is_own = before.source.fingerprint == measurement.measured().source.fingerprint;
    let (Some(saved), Some(fit), true) = (&result.model, &before.fit, is_own) else {
        return Err(TaskError::NotTrained);
    };
    let extras = Extras {
        gain: Some(saved.calibration.gain),
        baselines: before.baselines.clone(),
        ahead: measurement.ahead_of(saved),
        ..Extras::default()
    };
    let amplifier = TrainedModel::finished(saved.model.clone(), fit.clone());
    let mut after = Reporter::whole(measurement, config).result(&amplifier, extras);
    after.report.notes = before.notes.clone();
    after.report.failure = before.failure.clone();
    Ok(after)
}
