//! Quick answers for a virtual amplifier whose slider is being dragged.

use dpd_model::{Cpu, ThisThread};
use dpd_settings::Settings;
use dpd_tasks::Measurement;
use dpd_train::Trainer;
use wasm_bindgen::prelude::*;

use crate::host::RunHost;
use crate::waveform::parse_model;

/// A quarter of the example's signal. It must hold whole symbols, or it would not loop.
const SAMPLES: usize = 8192;

fn short_capture(settings: &Settings) -> Result<Measurement, JsError> {
    let mut source = settings.source_config();
    source.bench.iter_mut().for_each(|bench| bench.signal.samples = SAMPLES);
    Ok(Measurement::from_contents(Default::default(), &source, &|_| {})?)
}

#[wasm_bindgen(js_name = livePreview)]
pub fn live_preview(query: &str) -> Result<String, JsError> {
    let settings = Settings::parse(query)?;
    let measurement = short_capture(&settings)?;
    Ok(measurement.preview(&settings.config(&measurement)).to_json())
}

/// Goes on from `model`, on this thread alone.
#[wasm_bindgen(js_name = liveRefit)]
pub async fn live_refit(query: &str, model: &str, host: RunHost) -> Result<String, JsError> {
    let (settings, backend) = (Settings::parse(query)?, &mut Cpu(ThisThread::default()));
    let (measurement, trainer) = (short_capture(&settings)?, &mut Trainer::new(&host, backend));
    Ok(dpd_tasks::refit(
        trainer,
        &measurement,
        &settings.config(&measurement),
        &parse_model(model)?,
    )
    .await?
    .to_json())
}
