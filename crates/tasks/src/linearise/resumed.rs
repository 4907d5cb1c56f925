//! More of a result that has been trained already: other predistorters, and its signals.

use dpd_results::chain::Chain;
use dpd_results::trade_off::TradeOff;
use dpd_results::{Error, FitResult};
use dpd_train::{Host, TrainedModel};

use super::amplifier_models::AmplifierModels;
use super::conclusion;
use super::setup::Setup;
use crate::{FitConfig, Measurement, TaskError, Watch};

/// `result` with the kind and size of predistorter that `config` asks for. No cascade is trained
/// again, so in all else `config` must be the one that made it.
pub async fn redeploy(
    host: &dyn Host,
    measurement: &Measurement,
    config: &FitConfig,
    result: &FitResult,
) -> Result<FitResult, Error> {
    let resumed = Resumed::new(measurement, config, result)?;
    let scores = result.report.baselines.clone();
    Ok(conclusion::result(host, &resumed.models()?, &resumed.cascade, scores).await)
}

/// Polynomials and tables of many sizes beside the cascade of `result`, which `config` made.
pub async fn trade_off(
    host: &dyn Host,
    measurement: &Measurement,
    config: &FitConfig,
    result: &FitResult,
    watch: Watch<'_, TradeOff>,
) -> Result<TradeOff, Error> {
    let resumed = Resumed::new(measurement, config, result)?;
    Ok(super::trade_off::compare(host, &resumed.models()?, &resumed.cascade, watch).await)
}

/// The signal at each point of the chain, with the predistorter of `result` and without.
pub async fn chain(
    measurement: &Measurement,
    config: &FitConfig,
    result: &FitResult,
) -> Result<Chain, Error> {
    let Some(predistorter) = result.model.as_ref().and_then(|saved| saved.predistorter.as_ref())
    else {
        return Ok(measurement.chain(config));
    };
    let resumed = Resumed::new(measurement, config, result)?;
    Ok(super::chain::predicted(&resumed.models()?, predistorter))
}

/// A linearisation as it stood when its trainings had ended.
pub struct Resumed<'a> {
    pub setup: Setup<'a>,
    amplifier: TrainedModel,
    pub cascade: TrainedModel,
}

impl<'a> Resumed<'a> {
    pub fn new(
        measurement: &'a Measurement,
        config: &'a FitConfig,
        result: &'a FitResult,
    ) -> Result<Self, TaskError> {
        let is_own = result.report.source.fingerprint == measurement.measured().source.fingerprint;
        let [amplifier, cascade] =
            trained_models(result).filter(|_| is_own).ok_or(TaskError::NotTrained)?;
        let saved = result.model.as_ref().ok_or(TaskError::NotTrained)?;
        let setup = Setup::new(measurement, config, Some(saved), measurement.ahead_of(saved))?;
        Ok(Self { setup, amplifier, cascade })
    }

    pub fn models(&self) -> Result<AmplifierModels<'_>, TaskError> {
        AmplifierModels::new(&self.setup, &self.amplifier)
    }
}

/// The amplifier's and the predistorter's.
fn trained_models(FitResult { report, model, .. }: &FitResult) -> Option<[TrainedModel; 2]> {
    let saved = model.as_ref()?;
    let amplifier = TrainedModel::finished(saved.model.clone(), report.fit.clone()?);
    let fit = report.linearised.as_ref()?.fit.clone();
    Some([amplifier, TrainedModel::finished(saved.trained_predistorter()?.clone(), fit)])
}
