//! An opened capture in the worker that fits it.

use dpd_experiment::capture::Event;
use dpd_experiment::settings::Settings;
use dpd_experiment::studies::Study;
use dpd_experiment::{Hardware, Lab, Subject};
use dpd_formats::{File, is_hidden, limits};
use dpd_model::Cpu;
use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use crate::host::RunHost;
use crate::pool::{Helpers, Pool};
use crate::takeaway::{input_of, parse_model};
use crate::{thrown, to_js};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export interface OpeningHost {
  /** The share of the bytes that has been parsed. */
  reading(share: number): void;
  /** Called even if no capture comes of the files. */
  selected(selection: Selection): void;
}
"#;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "OpeningHost")]
    pub type OpeningHost;

    #[wasm_bindgen(method)]
    fn reading(this: &OpeningHost, share: f64);

    #[wasm_bindgen(method)]
    fn selected(this: &OpeningHost, selection: JsValue);

    /// An `ArrayBuffer`.
    type Detachable;

    #[wasm_bindgen(method, catch)]
    fn transfer(this: &Detachable, length: u32) -> Result<JsValue, JsValue>;
}

/// Loads the files, unless their sizes alone rule that out. A name may have folders in it.
pub async fn read_files(files: Vec<web_sys::File>) -> Result<Vec<File>, JsError> {
    let mut named: Vec<_> = files.into_iter().map(|file| (file.name(), file)).collect();
    named.retain(|(name, _)| name.split_once('/').is_none_or(|(_, inside)| !is_hidden(inside)));
    limits::check_size(named.iter().map(|(name, file)| (name.as_str(), file.size() as u64)))?;
    let mut read = Vec::new();
    for (name, file) in named {
        let buffer = JsFuture::from(file.array_buffer()).await.map_err(|error| {
            JsError::new(&format!("{name} cannot be read ({}). Open it again.", thrown(error)))
        })?;
        read.push(File { name, bytes: Uint8Array::new(&buffer).to_vec() });
        // Frees the browser's copy now. One that cannot does so at some later collection.
        let _ = buffer.unchecked_ref::<Detachable>().transfer(0);
    }
    Ok(read)
}

async fn hardware<'a>(
    settings: &Settings,
    host: &'a RunHost,
    helpers: &'a Helpers,
) -> Hardware<'a> {
    Hardware::choose(settings, host, Cpu(Pool::new(helpers, settings.workers()))).await
}

#[wasm_bindgen]
pub struct Session(Subject);

#[wasm_bindgen]
impl Session {
    pub async fn open(
        files: Vec<web_sys::File>,
        query: &str,
        host: OpeningHost,
    ) -> Result<Session, JsError> {
        let watch = |event: Event| match event {
            Event::Reading(share) => host.reading(share),
            Event::Selected(selection) => {
                to_js(selection).into_iter().for_each(|s| host.selected(s))
            }
        };
        Ok(Self(Subject::open_watched(read_files(files).await?, &Settings::parse(query)?, &watch)?))
    }

    #[wasm_bindgen(unchecked_return_type = "Notice[]")]
    pub fn findings(&self, query: &str) -> Result<JsValue, JsError> {
        to_js(&self.0.findings(&Settings::parse(query)?))
    }

    /// The round after `model`'s. `files` are the first capture, and `pair` is what was played and
    /// what came out, or nothing for a virtual amplifier.
    #[wasm_bindgen(js_name = openRound)]
    pub async fn open_round(
        files: Vec<web_sys::File>,
        query: &str,
        model: &str,
        pair: Vec<web_sys::File>,
    ) -> Result<Session, JsError> {
        let (settings, model) = (Settings::parse(query)?, parse_model(model)?);
        if pair.is_empty() {
            return Ok(Self(Subject::open(Vec::new(), &settings)?.played(model)?));
        }
        let (original, _) = input_of(files, &settings).await?;
        let subject = Subject::open(read_files(pair).await?, &settings.without_pair())?;
        Ok(Self(subject.continuing(model, Some(original))?))
    }

    pub fn preview(&self, query: &str) -> Result<String, JsError> {
        Ok(self.0.preview(&Settings::parse(query)?).to_json())
    }

    pub async fn fit(
        &self,
        query: &str,
        host: RunHost,
        helpers: Helpers,
    ) -> Result<String, JsError> {
        let settings = Settings::parse(query)?;
        let backend = &mut hardware(&settings, &host, &helpers).await;
        Ok(Lab { host: &host, backend }.fit(&self.0, &settings).await?.to_json())
    }

    pub async fn study(
        &self,
        query: &str,
        host: RunHost,
        helpers: Helpers,
    ) -> Result<String, JsError> {
        let settings = Settings::parse(query)?;
        let backend = &mut hardware(&settings, &host, &helpers).await;
        let watch = |status, so_far: &dyn Fn() -> Study| host.draw(status, &|| so_far().to_json());
        Ok(Lab { host: &host, backend }.study(&self.0, &settings, &watch).await?.to_json())
    }
}
