//! The readers: file formats, in a worker that ends with its job and so gives its memory back.

use dpd_formats::{File, RawType, WriteFormat, is_hidden, limits};
use dpd_web_shared::{JsContents, export_contents, import_samples, release, thrown};
use js_sys::{Array, Float64Array, Function, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

#[wasm_bindgen(start)]
fn start() {
    dpd_web_shared::report_panics();
}

/// Loads the files, unless their sizes alone rule that out. A name may have folders in it.
async fn load(files: Vec<web_sys::File>) -> Result<Vec<File>, JsError> {
    let mut named: Vec<_> = files.into_iter().map(|file| (file.name(), file)).collect();
    named.retain(|(name, _)| name.split_once('/').is_none_or(|(_, inside)| !is_hidden(inside)));
    limits::check_size(named.iter().map(|(name, file)| (name.as_str(), file.size() as u64)))?;
    let mut read = Vec::new();
    for (name, file) in named {
        let buffer = JsFuture::from(file.array_buffer()).await.map_err(|error| {
            JsError::new(&format!("{name} cannot be read ({}). Open it again.", thrown(error)))
        })?;
        read.push(File { name, bytes: Uint8Array::new(&buffer).to_vec() });
        release(buffer.unchecked_ref());
    }
    Ok(read)
}

/// `raw_type` is that setting's value, and `progress` hears the share that has been parsed.
#[wasm_bindgen]
pub async fn read(
    files: Vec<web_sys::File>,
    raw_type: &str,
    #[wasm_bindgen(unchecked_param_type = "(share: number) => void")] progress: Function,
) -> Result<JsContents, JsError> {
    let progress = |share: f64| drop(progress.call1(&JsValue::NULL, &share.into()));
    export_contents(dpd_formats::read_with(
        load(files).await?,
        RawType::named(raw_type),
        &progress,
    )?)
}

/// The files of a waveform, and what their format did to the samples, if anything.
#[wasm_bindgen(unchecked_return_type = "[File[], string | undefined]")]
pub fn write(
    extension: &str,
    name: &str,
    parts: Float64Array,
    sample_rate_hz: Option<f64>,
) -> Result<Array, JsError> {
    let format =
        WriteFormat::from_extension(extension).ok_or_else(|| JsError::new("No such format."))?;
    let (samples, files) = (import_samples(parts), Array::new());
    for file in dpd_formats::write(format, name, &samples, sample_rate_hz)? {
        let parts = Array::of1(&Uint8Array::from(&file.bytes[..]));
        let made = web_sys::File::new_with_u8_array_sequence(&parts, &file.name);
        files.push(&made.map_err(|error| JsError::new(&thrown(error)))?.into());
    }
    Ok(Array::of2(&files, &format.caveat(&samples).into()))
}
