//! More of a result that has been trained already: other predistorters, and its signals.

use dpd_results::chain::Chain;
use dpd_results::trade_off::TradeOff;
use dpd_results::{Error, FitResult};
use dpd_train::{Host, TrainedModel};

use super::conclusion::Conclusion;
use super::modulator::Corrected;
use super::target::Target;
use crate::parts::Parts;
use crate::{FitConfig, Measurement, Watch};

/// `result` with the kind and size of predistorter that `config` asks for. No cascade is trained
/// again, so in all else `config` must be the one that made it.
pub async fn redeploy(
    host: &dyn Host,
    measurement: &Measurement,
    config: &FitConfig,
    result: &FitResult,
) -> Result<FitResult, Error> {
    let scores = result.report.baselines.clone();
    resume(measurement, config, result, async |conclusion, cascade| {
        conclusion.result(host, cascade, scores).await
    })
    .await
}

/// Polynomials and tables of many sizes beside the cascade of `result`, which `config` made.
pub async fn trade_off(
    host: &dyn Host,
    measurement: &Measurement,
    config: &FitConfig,
    result: &FitResult,
    watch: Watch<'_, TradeOff>,
) -> Result<TradeOff, Error> {
    resume(measurement, config, result, async |conclusion, cascade| {
        conclusion.trade_off(host, cascade, watch).await
    })
    .await
}

/// The signal at each point of the chain, with the predistorter of `result` and without.
pub async fn chain(
    measurement: &Measurement,
    config: &FitConfig,
    result: &FitResult,
) -> Result<Chain, Error> {
    match result.model.as_ref().and_then(|saved| saved.predistorter.as_ref()) {
        Some(own) => {
            resume(measurement, config, result, async |conclusion, _| conclusion.chain(own).await)
                .await
        }
        None => Ok(measurement.chain(config)),
    }
}

async fn resume<T>(
    measurement: &Measurement,
    config: &FitConfig,
    FitResult { report, model, .. }: &FitResult,
    work: impl AsyncFnOnce(&Conclusion, &TrainedModel) -> T,
) -> Result<T, Error> {
    let is_own = report.source.fingerprint == measurement.measured().source.fingerprint;
    let trained = || {
        let saved = model.as_ref().filter(|_| is_own)?;
        let amplifier = TrainedModel::finished(saved.model.clone(), report.fit.clone()?);
        let fit = report.linearised.as_ref()?.fit.clone();
        Some((saved, amplifier, TrainedModel::finished(saved.trained_predistorter()?.clone(), fit)))
    };
    let (saved, amplifier, cascade) = trained().ok_or_else(|| {
        Error("No predistorter has been trained on this capture. Run the fit first.".into())
    })?;
    let parts = Parts::new(measurement, config.train_share, &saved.model, 2)?;
    let capture = Corrected::new(parts.signals(), saved.imbalance.clone(), &saved.model);
    let target = Target::choose(measurement, config);
    let wanted = parts.of(target.signal(measurement));
    Ok(work(
        &Conclusion::new(measurement, config, &capture, (&target, &wanted), &amplifier)?,
        &cascade,
    )
    .await)
}
