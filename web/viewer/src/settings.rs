//! Settings, which the page holds as the query in its URL.

use dpd_results::link;
use dpd_settings::Settings;
use dpd_settings::examples::EXAMPLES;
use dpd_web_shared::to_js;
use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

#[derive(Serialize, Tsify)]
struct CheckedSettings {
    query: String,
    problems: Vec<String>,
}

/// The valid settings of a query, and what is wrong with the rest.
#[wasm_bindgen(js_name = checkSettings, unchecked_return_type = "CheckedSettings")]
pub fn check_settings(query: &str) -> Result<JsValue, JsError> {
    let (settings, problems) = Settings::from_query(query);
    let problems = problems.into_iter().map(|problem| problem.0).collect();
    to_js(&CheckedSettings { query: settings.to_query(), problems })
}

/// An empty value restores the default.
#[wasm_bindgen(js_name = withSetting)]
pub fn with_setting(query: &str, name: &str, value: &str) -> Result<String, JsError> {
    let mut settings = Settings::parse(query)?;
    settings.set(name, value)?;
    Ok(settings.to_query())
}

/// Without the settings that describe one capture.
#[wasm_bindgen(js_name = withoutCapture)]
pub fn without_capture(query: &str) -> Result<String, JsError> {
    Ok(Settings::parse(query)?.without_capture().to_query())
}

/// Equal for two queries that open the same files in the same way.
#[wasm_bindgen(js_name = captureKey)]
pub fn capture_key(query: &str) -> Result<String, JsError> {
    Ok(Settings::parse(query)?.capture_key())
}

#[wasm_bindgen(unchecked_return_type = "Form")]
pub fn form(query: &str) -> Result<JsValue, JsError> {
    to_js(&Settings::parse(query)?.form())
}

#[wasm_bindgen(unchecked_return_type = "Example[]")]
pub fn examples() -> Result<JsValue, JsError> {
    to_js(&EXAMPLES)
}

#[wasm_bindgen(js_name = isResultLink)]
pub fn is_result_link(fragment: &str) -> bool {
    fragment.starts_with(link::PREFIX)
}
