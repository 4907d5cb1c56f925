//! The cascades that the page's diagram shows.

use dpd_model::Cascade;
use dpd_plots::report::block;
use dpd_web_shared::{Refusal, to_js};
use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

use crate::fit_result::FitResult;
use crate::plot::Plot;
use crate::settings::parse;

#[derive(Serialize, Tsify)]
struct Diagram {
    name: &'static str,
    blocks: usize,
    /// For each layer, whether its input is added to its output.
    skips: Vec<bool>,
}

#[wasm_bindgen]
pub struct Cascades(Vec<(&'static str, Cascade)>);

#[wasm_bindgen]
impl Cascades {
    /// The result's cascades, or before a fit the one that it would start from.
    #[wasm_bindgen(constructor)]
    pub fn new(result: &FitResult, query: &str) -> Result<Cascades, Refusal> {
        let settings = parse(query)?;
        let start = |shape| ("Untrained", Cascade::new(shape, settings.init(), settings.seed()));
        Ok(Self(match &result.0.model {
            Some(model) => {
                let predistorter = model.trained_predistorter().map(|own| ("Predistorter", own));
                let models = [("Model", &model.model)].into_iter().chain(predistorter);
                models
                    .filter_map(|(name, model)| Some((name, model.as_cascade()?.clone())))
                    .collect()
            }
            None if result.is_fitted() => Vec::new(),
            None => settings.shape().map(start).into_iter().collect(),
        }))
    }

    #[wasm_bindgen(unchecked_return_type = "Diagram[]")]
    pub fn diagrams(&self) -> Result<JsValue, Refusal> {
        let diagram = |(name, Cascade { shape, .. }): &(&'static str, Cascade)| Diagram {
            name,
            blocks: shape.blocks,
            skips: (0..shape.layers).map(|layer| shape.skips(layer)).collect(),
        };
        to_js(&self.0.iter().map(diagram).collect::<Vec<_>>())
    }

    /// A block's gain curve and its filters; nothing if there is no such block.
    pub fn plots(&self, cascade: usize, index: usize) -> Vec<Plot> {
        let cascade =
            self.0.get(cascade).filter(|(_, cascade)| index < cascade.shape.block_count());
        let charts = cascade
            .map(|(_, cascade)| [block::gain(cascade, index), block::filters(cascade, index)]);
        charts.into_iter().flatten().map(Plot::from).collect()
    }
}
