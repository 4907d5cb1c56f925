//! The channel plan as the spectrum shows it, for the user to correct.

use dpd_plots::report::frequency_unit;
use dpd_settings::channels::to_text;
use dpd_signal::plan::Carrier;
use dpd_web_shared::{Refusal, from_js, to_js};
use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

use crate::fit_result::FitResult;

#[derive(Serialize, Tsify)]
struct DrawnPlan {
    guessed: bool,
    /// Each channel's two edges, in `unit`.
    edges: Vec<(f64, f64)>,
    unit: String,
}

#[wasm_bindgen]
impl FitResult {
    #[wasm_bindgen(unchecked_return_type = "DrawnPlan | undefined")]
    pub fn plan(&self) -> Result<JsValue, Refusal> {
        let (scale, unit) = frequency_unit(&self.0.report);
        to_js(&self.0.report.channel_plan().map(|plan| {
            let edges = plan.carriers().iter().map(|carrier| carrier.edges());
            let edges = edges.map(|(low, high)| (low * scale, high * scale)).collect();
            DrawnPlan { guessed: plan.guessed, edges, unit: unit.into() }
        }))
    }

    /// The setting `channels` for these edges on its spectrum.
    #[wasm_bindgen(js_name = channelsSetting)]
    pub fn channels_setting(
        &self,
        #[wasm_bindgen(unchecked_param_type = "[number, number][]")] edges: JsValue,
    ) -> Result<String, Refusal> {
        let scale = frequency_unit(&self.0.report).0;
        let carrier = |(low, high): (f64, f64)| {
            Carrier::new(low.midpoint(high) / scale, (high - low) / scale)
        };
        let carriers: Vec<_> = from_js::<Vec<_>>(edges)?.into_iter().map(carrier).collect();
        Ok(to_text(&carriers, self.0.report.source.sample_rate_hz))
    }
}
