//! An opened capture in the worker that fits it.

use dpd_capture::Event;
use dpd_model::Cpu;
use dpd_results::{FitResult, Study};
use dpd_settings::Settings;
use dpd_tasks::Measurement;
use dpd_train::{Hardware, Host, Races, Trainer};
use dpd_web_shared::{JsContents, import_contents, to_js};
use js_sys::Function;
use wasm_bindgen::prelude::*;

use crate::host::RunHost;
use crate::pool::{Helpers, Pool};
use crate::waveform::{input_of, parse_model};

thread_local! {
    /// Kept for as long as the worker lives, whatever captures it opens.
    static RACES: Races = Races::default();
}

async fn hardware<'a>(
    settings: &Settings,
    host: &'a RunHost,
    helpers: &'a Helpers,
) -> Hardware<'a> {
    let cpu = Cpu(Pool::new(helpers, settings.workers()));
    Hardware::choose(settings.backend(), cpu, || host.seconds(), &RACES.with(Races::clone)).await
}

fn open(
    contents: Option<JsContents>,
    settings: &Settings,
    watch: &dyn Fn(Event),
) -> Result<Measurement, JsError> {
    Ok(Measurement::from_contents(import_contents(contents)?, &settings.source_config(), watch)?)
}

#[wasm_bindgen]
pub struct Session(Measurement);

#[wasm_bindgen]
impl Session {
    /// `selected` is called even if no capture comes of the files.
    pub fn open(
        contents: Option<JsContents>,
        query: &str,
        #[wasm_bindgen(unchecked_param_type = "(selection: Selection) => void")] selected: Function,
    ) -> Result<Session, JsError> {
        let watch = |event: Event| {
            if let Event::Selected(selection) = event
                && let Ok(selection) = to_js(selection)
            {
                let _ = selected.call1(&JsValue::NULL, &selection);
            }
        };
        open(contents, &Settings::parse(query)?, &watch).map(Self)
    }

    /// The round after `model`'s. `first` is the first capture, and `pair` is what was played and
    /// what came out, or nothing for a virtual amplifier.
    #[wasm_bindgen(js_name = openRound)]
    pub fn open_round(
        first: Option<JsContents>,
        query: &str,
        model: &str,
        pair: Option<JsContents>,
    ) -> Result<Session, JsError> {
        let (settings, model) = (Settings::parse(query)?, parse_model(model)?);
        if pair.is_none() {
            return Ok(Self(open(None, &settings, &|_| {})?.played(model)?));
        }
        let (original, _) = input_of(first, &settings)?;
        Ok(Self(open(pair, &settings.without_pair(), &|_| {})?.continuing(model, Some(original))?))
    }

    #[wasm_bindgen(unchecked_return_type = "Notice[]")]
    pub fn findings(&self, query: &str) -> Result<JsValue, JsError> {
        to_js(&self.0.findings(&Settings::parse(query)?.config(&self.0)))
    }

    pub fn preview(&self, query: &str) -> Result<String, JsError> {
        Ok(self.0.preview(&Settings::parse(query)?.config(&self.0)).to_json())
    }

    pub async fn fit(
        &self,
        query: &str,
        host: RunHost,
        helpers: Helpers,
    ) -> Result<String, JsError> {
        let settings = Settings::parse(query)?;
        let (config, backend) =
            (settings.fit_config(&self.0)?, &mut hardware(&settings, &host, &helpers).await);
        let watch =
            |status, so_far: &dyn Fn() -> FitResult| host.draw(status, &|| so_far().to_json());
        Ok(dpd_tasks::fit(&mut Trainer::new(&host, backend), &self.0, &config, &watch)
            .await?
            .to_json())
    }

    pub async fn study(
        &self,
        query: &str,
        host: RunHost,
        helpers: Helpers,
    ) -> Result<String, JsError> {
        let settings = Settings::parse(query)?;
        let (config, backend) =
            (settings.study_config(&self.0)?, &mut hardware(&settings, &host, &helpers).await);
        let watch = |status, so_far: &dyn Fn() -> Study| host.draw(status, &|| so_far().to_json());
        Ok(dpd_tasks::study(&mut Trainer::new(&host, backend), &self.0, &config, &watch)
            .await?
            .to_json())
    }
}
