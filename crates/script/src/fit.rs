//! A fit, with all that may follow it.

use anyhow::Result;
use dpd_results::report::PowerSweep;
use dpd_results::trade_off::TradeOff;
use dpd_results::{FitResult, SavedModel};
use dpd_settings::Settings;
use dpd_signal::Complex64;
use dpd_tasks::Measurement;
use serde_json::{Value, json};

use crate::terminal::{self, IsStopped};

#[derive(Clone, Copy, Default)]
pub struct Extras {
    pub trade_off: bool,
    pub power_sweep: bool,
}

#[derive(Clone)]
pub struct Fitted {
    pub result: FitResult,
    pub trade_off: Option<TradeOff>,
    /// What `--json` prints.
    pub json: Value,
}

/// The capture as the round after `previous`, or as a first round for `original`.
pub fn as_round(
    measurement: Measurement,
    previous: Option<SavedModel>,
    original: Option<Vec<Complex64>>,
    settings: &Settings,
) -> Result<Measurement> {
    Ok(match (previous, original) {
        (Some(previous), original) => measurement.try_continuing(previous, original)?,
        (None, Some(own)) => measurement.of_original(&own, &settings.source_config().options)?,
        (None, None) => measurement,
    })
}

pub fn run(
    measurement: &Measurement,
    settings: &Settings,
    extras: Extras,
    is_stopped: IsStopped,
) -> Result<Fitted> {
    let config = &settings.fit_config(measurement)?;
    terminal::run(settings, !settings.budget().is_open(), is_stopped, async |trainer, show| {
        let watch = |status, _: &dyn Fn() -> FitResult| show(status);
        let mut result = dpd_tasks::try_fit(trainer, measurement, config, &watch).await?;
        let has_predistorter = result.report.linearised.is_some();
        if extras.power_sweep && has_predistorter {
            let watch = |status, _: &dyn Fn() -> PowerSweep| show(status);
            let sweep = dpd_tasks::power_sweep(trainer, measurement, config, &result, &watch);
            result.report.power_sweep = Some(sweep.await?);
        }
        let mut json = crate::json::report(&result.report);
        let mut findings = measurement.findings(config);
        findings.retain(|finding| finding.code.is_of_range());
        findings.extend(result.report.findings());
        json["findings"] = json!(findings);
        json["averaged"] = json!(measurement.capture.averaged);
        let mut trade_off = None;
        if extras.trade_off && has_predistorter {
            let watch = |status, _: &dyn Fn() -> TradeOff| show(status);
            let sizes = dpd_tasks::trade_off(trainer.host, measurement, config, &result, &watch);
            json["trade_off"] = json!(trade_off.insert(sizes.await?).points);
        }
        Ok(Fitted { result, trade_off, json })
    })
}
