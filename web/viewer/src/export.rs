//! What the Export dialog offers without the engine.

use dpd_formats::WriteFormat;
use dpd_results::{Language, SavedModel};
use dpd_web_shared::to_js;
use wasm_bindgen::prelude::*;

/// Each format's extension and label.
#[wasm_bindgen(js_name = waveformFormats, unchecked_return_type = "[string, string][]")]
pub fn waveform_formats() -> Result<JsValue, JsError> {
    to_js(&WriteFormat::ALL.map(|format| (format.extension(), format.label())))
}

#[wasm_bindgen(js_name = modelCode)]
pub fn model_code(model: &str, extension: &str) -> Result<String, JsError> {
    let language =
        Language::from_extension(extension).ok_or_else(|| JsError::new("No such language."))?;
    Ok(SavedModel::from_json("The model", model.as_bytes())?.to_code(language))
}
