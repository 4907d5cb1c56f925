//! Runs a saved model on a whole signal.

use dpd_capture::choose_signal;
use dpd_results::{SavedModel, level_change};
use dpd_settings::Settings;
use dpd_signal::Complex64;
use dpd_web_shared::{JsContents, export_samples, import_contents};
use js_sys::Array;
use wasm_bindgen::prelude::*;

pub fn parse_model(json: &str) -> Result<SavedModel, JsError> {
    Ok(SavedModel::from_json("The model", json.as_bytes())?)
}

/// The whole input of a capture in its file's units, with its sample rate.
pub fn input_of(
    contents: Option<JsContents>,
    settings: &Settings,
) -> Result<(Vec<Complex64>, Option<f64>), JsError> {
    let source = settings.source_config();
    if let Some(bench) = source.bench {
        return Ok((bench.signal.generate(), None));
    }
    let signal = choose_signal(import_contents(contents)?, &source.options)?;
    Ok((signal.samples, signal.sample_rate_hz))
}

#[wasm_bindgen(
    unchecked_return_type = "[name: string, parts: Float64Array<ArrayBuffer>, sampleRate: number | undefined, level: string]"
)]
pub fn waveform(model: &str, contents: Option<JsContents>, query: &str) -> Result<Array, JsError> {
    let settings = Settings::parse(query)?;
    let (model, (signal, rate)) = (parse_model(model)?, input_of(contents, &settings)?);
    let name = if model.predistorter.is_some() { "predistorted" } else { "modelled" };
    let samples = model.apply_with(&signal, settings.ends());
    Ok(Array::of4(
        &name.into(),
        &export_samples(&samples),
        &rate.or(model.sample_rate_hz).into(),
        &level_change(&signal, &samples).into(),
    ))
}
