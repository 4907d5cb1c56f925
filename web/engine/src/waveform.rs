//! Whole waveforms: what a saved model makes of a signal, and the test signal.

use dpd_settings::Settings;
use dpd_settings::table::PAPR;
use dpd_signal::Complex64;
use dpd_tasks::{Likeness, Prepared};
use dpd_web_shared::{Code, Coded, JsContents, Refusal, export_samples, import_contents};
use js_sys::Array;
use wasm_bindgen::prelude::*;

use crate::parse;

/// The whole input of a capture in its file's units, with its sample rate.
pub fn input_of(
    contents: Option<JsContents>,
    settings: &Settings,
) -> Result<(Vec<Complex64>, Option<f64>), Refusal> {
    settings.source_config().input(import_contents(contents)?).coded(Code::Capture)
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
) -> Result<Array, Refusal> {
    let settings = parse::settings(query)?;
    let model = parse::model(model)?;
    let (signal, rate) = input_of(contents, &settings)?;
    let name = if model.predistorter.is_some() { "predistorted" } else { "modelled" };
    let samples = match bits {
        Some(bits) => {
            model.in_fixed_point(bits).coded(Code::Export)?.apply_with(&signal, settings.ends())
        }
        None => model.apply_with(&signal, settings.ends()),
    };
    Ok(described(
        name,
        &samples,
        rate.or(model.sample_rate_hz),
        &model.level_change(&signal, &samples),
    ))
}

/// What the input in these files is to a model.
#[wasm_bindgen(unchecked_return_type = "'original' | 'predistorted' | 'other'")]
pub fn likeness(model: &str, contents: Option<JsContents>, query: &str) -> Result<String, Refusal> {
    let (signal, _) = input_of(contents, &parse::settings(query)?)?;
    let name = match Likeness::of(&signal, &parse::model(model)?) {
        Likeness::Original => "original",
        Likeness::Predistorted => "predistorted",
        _ => "other",
    };
    Ok(name.into())
}

#[wasm_bindgen(js_name = testSignal, unchecked_return_type = "Samples")]
pub fn test_signal(query: &str) -> Result<Array, Refusal> {
    let settings = parse::settings(query)?;
    let signal = settings.test_signal();
    let Prepared { samples, findings, .. } =
        Prepared::test_signal(&signal, settings.amount(&PAPR)).coded(Code::Setting)?;
    let about: Vec<_> = findings.into_iter().map(|finding| finding.message).collect();
    Ok(described("test-signal", &samples, Some(signal.rate_hz()), &about.join(" ")))
}
