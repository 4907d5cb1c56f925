//! A result on the main thread.

use dpd_plots::report::Picture;
use dpd_results::SavedModel;
use dpd_results::report::Origin;
use dpd_web_shared::{from_js, to_js};
use wasm_bindgen::prelude::*;

use crate::plot::Plot;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export type Picture = "spectrum" | "convergence" | "am-am" | "am-pm" | "rounds" | "constellation";
export type Progress = "seconds" | "iterations" | "passes";
"#;

#[wasm_bindgen]
pub struct FitResult(pub(crate) dpd_results::FitResult);

#[wasm_bindgen]
impl FitResult {
    /// From what a session sent.
    #[wasm_bindgen(js_name = fromJson)]
    pub fn from_json(json: &str) -> Result<FitResult, JsError> {
        Ok(Self(dpd_results::FitResult::from_json(json)?))
    }

    #[wasm_bindgen(js_name = fromLink)]
    pub fn from_link(fragment: &str) -> Result<FitResult, JsError> {
        Ok(Self(dpd_results::FitResult::from_link(fragment)?))
    }

    /// The capture that this shows, without its fit and with a saved model instead.
    #[wasm_bindgen(js_name = withModel)]
    pub fn with_model(&self, name: &str, bytes: &[u8]) -> Result<FitResult, JsError> {
        let model = Some(SavedModel::from_json(name, bytes)?);
        Ok(Self(dpd_results::FitResult::new(self.0.report.unfitted(), model)))
    }

    /// With the capture's name, which a link leaves out.
    pub fn named(mut self, name: String) -> FitResult {
        self.0.report.source.name = name;
        self
    }

    #[wasm_bindgen(getter)]
    pub fn name(&self) -> String {
        self.0.report.source.name.clone()
    }

    #[wasm_bindgen(getter)]
    pub fn brief(&self) -> String {
        self.0.report.brief()
    }

    /// This snapshot of a run, as the result of stopping it there.
    pub fn stopped(&self) -> FitResult {
        Self(dpd_results::FitResult::new(self.0.report.clone().stopped(), self.0.model.clone()))
    }

    /// With what was measured taken from a later preview.
    pub fn remeasured(&self, fresh: &FitResult) -> FitResult {
        Self(dpd_results::FitResult::new(
            self.0.report.remeasured(&fresh.0.report),
            self.0.model.clone(),
        ))
    }

    /// Whether its predistorter is a polynomial or tables.
    #[wasm_bindgen(getter, js_name = hasFixedPoint)]
    pub fn has_fixed_point(&self) -> bool {
        let predistorter = self.0.model.as_ref().and_then(|model| model.predistorter.as_ref());
        predistorter.is_some_and(|own| own.model.as_sum().is_some())
    }

    #[wasm_bindgen(js_name = wordLengths)]
    pub fn word_lengths(&self) -> Plot {
        Plot(dpd_plots::report::word_lengths(&self.0.report))
    }

    #[wasm_bindgen(getter)]
    pub fn settings(&self) -> String {
        self.0.report.settings.to_string()
    }

    #[wasm_bindgen(getter)]
    pub fn fingerprint(&self) -> String {
        self.0.report.source.fingerprint.clone()
    }

    #[wasm_bindgen(getter, js_name = isOfExample)]
    pub fn is_of_example(&self) -> bool {
        self.0.report.source.origin != Origin::Own
    }

    #[wasm_bindgen(getter, js_name = hasPredistorter)]
    pub fn has_predistorter(&self) -> bool {
        self.0.model.as_ref().is_some_and(|model| model.predistorter.is_some())
    }

    #[wasm_bindgen(getter, js_name = hasModel)]
    pub fn has_model(&self) -> bool {
        self.0.model.is_some()
    }

    #[wasm_bindgen(unchecked_return_type = "Summary")]
    pub fn summary(&self) -> Result<JsValue, JsError> {
        to_js(&self.0.report.summary())
    }

    pub fn plot(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Picture")] picture: JsValue,
        #[wasm_bindgen(unchecked_param_type = "Progress")] progress: JsValue,
    ) -> Result<Plot, JsError> {
        Ok(Plot(from_js::<Picture>(picture)?.chart(&self.0.report, from_js(progress)?)))
    }

    pub fn ccdf(&self) -> Plot {
        Plot(dpd_plots::report::ccdf(&self.0.report))
    }

    #[wasm_bindgen(unchecked_return_type = "Link")]
    pub fn link(&self, address: &str, coefficients: bool) -> Result<JsValue, JsError> {
        to_js(&self.0.link(address, coefficients)?)
    }

    #[wasm_bindgen(js_name = modelFile)]
    pub fn model_file(&self) -> Option<String> {
        self.0.model.as_ref().map(|model| model.to_json())
    }
}
