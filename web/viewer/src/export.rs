//! The formats in which a waveform can be saved, and the limit on what is read.

use dpd_formats::{RawType, WriteFormat};
use dpd_web_shared::{Refusal, to_js};
use wasm_bindgen::prelude::*;

/// What is known to load a raw type, and the extension that it expects.
const LOADERS: [(&str, &str, &str); 4] = [
    ("ci16_be", "Keysight ESG, PSG or MXG", "bin"),
    ("cf32_blocks", "Rohde & Schwarz .iqw", "iqw"),
    ("ci16_le", "USRP", "bin"),
    ("ci8", "HackRF", "bin"),
];

/// Each format's extension, its `out-type` if it needs one, and its label.
#[wasm_bindgen(js_name = waveformFormats, unchecked_return_type = "[extension: string, type: string, label: string][]")]
pub fn waveform_formats() -> Result<JsValue, Refusal> {
    let described =
        WriteFormat::ALL.map(|format| (format.extension(), "", format.label().to_owned()));
    let raw = RawType::ALL.iter().map(|&RawType { name, label }| {
        match LOADERS.iter().find(|loader| loader.0 == name) {
            Some((_, loader, extension)) => (*extension, name, format!("{loader} ({label})")),
            None => ("bin", name, label.to_owned()),
        }
    });
    to_js(&described.into_iter().chain(raw).collect::<Vec<_>>())
}

/// The readers refuse files that together are larger.
#[wasm_bindgen(js_name = mostBytes)]
pub fn most_bytes() -> usize {
    dpd_formats::limits::MAX_BYTES
}
