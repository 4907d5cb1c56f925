//! What the worker hears while a capture is opened.

use dpd_capture::{CaptureOptions, Event, SweepTable, progress};
use dpd_formats::Contents;
use dpd_web_shared::to_js;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
/** What files describe: an amplifier that was measured, or a sweep table that can be played. */
export type AmplifierKind = "measured" | "table";
export interface Watcher {
  /** Called even if no capture comes of the files. */
  selected(selection: Selection, amplifier: AmplifierKind): void;
  /** The share of the capture check that is done. */
  checked(share: number): void;
}
"#;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "Watcher")]
    #[derive(Clone)]
    pub type Watcher;

    #[wasm_bindgen(method)]
    fn selected(this: &Watcher, selection: JsValue, amplifier: &str);

    #[wasm_bindgen(method)]
    fn checked(this: &Watcher, share: f64);
}

impl Watcher {
    /// Runs `work`, and reports how far the capture check within it has come.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        let watcher = self.clone();
        watcher.checked(0.0);
        progress::watch(move |share| watcher.checked(share), work)
    }

    /// What reports the signals that `contents` offer.
    pub fn of_selection(
        &self,
        contents: &Contents,
        options: &CaptureOptions,
    ) -> impl Fn(Event) + use<'_> {
        let amplifier = match SweepTable::find(contents, options, &|_| {}) {
            Some(_) => "table",
            None => "measured",
        };
        move |event| {
            if let Event::Selected(selection) = event
                && let Ok(selection) = to_js(selection)
            {
                self.selected(selection, amplifier);
            }
        }
    }
}
