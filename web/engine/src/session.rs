//! An opened capture in the worker that fits it.

use std::cell::RefCell;

use dpd_capture::Event;
use dpd_model::Cpu;
use dpd_results::trade_off::TradeOff;
use dpd_results::{FitResult, Study};
use dpd_settings::Settings;
use dpd_settings::table::{PREDISTORTER, TERMS};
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
pub struct Session {
    measurement: Measurement,
    /// The last fit with its settings, which Deploy and the chain go on from.
    last: RefCell<Option<(Settings, FitResult)>>,
}

impl From<Measurement> for Session {
    fn from(measurement: Measurement) -> Self {
        Self { measurement, last: RefCell::default() }
    }
}

impl Session {
    fn last(&self) -> Result<(Settings, FitResult), JsError> {
        self.last
            .borrow()
            .clone()
            .ok_or_else(|| JsError::new("The fit is no longer at hand. Press Run."))
    }

    fn keep(&self, settings: Settings, result: FitResult) -> String {
        let json = result.to_json();
        self.last.replace(Some((settings, result)));
        json
    }
}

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
        open(contents, &Settings::parse(query)?, &watch).map(Self::from)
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
            return Ok(Self::from(open(None, &settings, &|_| {})?.played(model)?));
        }
        let (original, _) = input_of(first, &settings)?;
        Ok(Self::from(
            open(pair, &settings.without_pair(), &|_| {})?.continuing(model, Some(original))?,
        ))
    }

    #[wasm_bindgen(unchecked_return_type = "Notice[]")]
    pub fn findings(&self, query: &str) -> Result<JsValue, JsError> {
        to_js(&self.measurement.findings(&Settings::parse(query)?.config(&self.measurement)))
    }

    pub fn preview(&self, query: &str) -> Result<String, JsError> {
        Ok(self.measurement.preview(&Settings::parse(query)?.config(&self.measurement)).to_json())
    }

    pub async fn fit(
        &self,
        query: &str,
        host: RunHost,
        helpers: Helpers,
    ) -> Result<String, JsError> {
        let settings = Settings::parse(query)?;
        let (config, backend) = (
            settings.fit_config(&self.measurement)?,
            &mut hardware(&settings, &host, &helpers).await,
        );
        let watch =
            |status, so_far: &dyn Fn() -> FitResult| host.draw(status, &|| so_far().to_json());
        let result =
            dpd_tasks::fit(&mut Trainer::new(&host, backend), &self.measurement, &config, &watch)
                .await?;
        Ok(self.keep(settings.clone(), result))
    }

    /// The last fit, with the kind and the size of predistorter that `query` names.
    pub async fn redeploy(&self, query: &str, host: RunHost) -> Result<String, JsError> {
        let ((mut settings, last), wanted) = (self.last()?, Settings::parse(query)?);
        [PREDISTORTER, TERMS]
            .iter()
            .try_for_each(|own| settings.set(own.name, &wanted.value(own)))?;
        let config = settings.fit_config(&self.measurement)?;
        Ok(self
            .keep(settings, dpd_tasks::redeploy(&host, &self.measurement, &config, &last).await?))
    }

    #[wasm_bindgen(js_name = tradeOff)]
    pub async fn trade_off(&self, host: RunHost) -> Result<String, JsError> {
        let (settings, last) = self.last()?;
        let config = settings.fit_config(&self.measurement)?;
        let watch =
            |status, so_far: &dyn Fn() -> TradeOff| host.draw(status, &|| so_far().to_json());
        Ok(dpd_tasks::trade_off(&host, &self.measurement, &config, &last, &watch).await?.to_json())
    }

    /// With the last fit's predistorter if `is_fitted`, and else of the capture alone.
    pub async fn chain(&self, query: &str, is_fitted: bool) -> Result<String, JsError> {
        let (settings, last) =
            if is_fitted { self.last()? } else { (Settings::parse(query)?, FitResult::default()) };
        Ok(dpd_tasks::chain(&self.measurement, &settings.config(&self.measurement), &last)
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
        let (mut config, backend) = (
            settings.study_config(&self.measurement)?,
            &mut hardware(&settings, &host, &helpers).await,
        );
        config.maps_landscape = true;
        let watch = |status, so_far: &dyn Fn() -> Study| host.draw(status, &|| so_far().to_json());
        Ok(dpd_tasks::study(&mut Trainer::new(&host, backend), &self.measurement, &config, &watch)
            .await?
            .to_json())
    }
}
