//! Whole waveforms: what a saved model makes of a signal, and the test signal.

use dpd_capture::choose_signal;
use dpd_results::{SavedModel, level_change};
use dpd_settings::Settings;
use dpd_settings::table::PAPR;
use dpd_signal::Complex64;
use dpd_tasks::Prepared;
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
        return Ok((bench.generate(), None));
    }
    let signal = choose_signal(import_contents(contents)?, &source.options)?;
    Ok((signal.samples, signal.sample_rate_hz))
}

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export type Samples = [name: string, parts: Float64Array<ArrayBuffer>, sampleRate: number | undefined, about: string];
"#;

fn described(name: &str, samples: &[Complex64], rate: Option<f64>, about: &str) -> Array {
    Array::of4(&name.into(), &export_samples(samples), &rate.into(), &about.into())
}

/// In fixed point, if `bits` is given.
#[wasm_bindgen(unchecked_return_type = "Samples")]
pub fn waveform(
    model: &str,
    contents: Option<JsContents>,
    query: &str,
    bits: Option<u32>,
) -> Result<Array, JsError> {
    let settings = Settings::parse(query)?;
    let (model, (signal, rate)) = (parse_model(model)?, input_of(contents, &settings)?);
    let name = if model.predistorter.is_some() { "predistorted" } else { "modelled" };
    let samples = match bits {
        Some(bits) => model.in_fixed_point(bits)?.apply_with(&signal, settings.ends()),
        None => model.apply_with(&signal, settings.ends()),
    };
    Ok(described(name, &samples, rate.or(model.sample_rate_hz), &level_change(&signal, &samples)))
}

#[wasm_bindgen(js_name = testSignal, unchecked_return_type = "Samples")]
pub fn test_signal(query: &str) -> Result<Array, JsError> {
    let settings = Settings::parse(query)?;
    let signal = settings.test_signal();
    let Prepared { samples, findings, .. } =
        Prepared::test_signal(&signal, settings.amount(&PAPR))?;
    let about: Vec<_> = findings.into_iter().map(|finding| finding.message).collect();
    Ok(described("test-signal", &samples, Some(signal.rate_hz()), &about.join(" ")))
}
