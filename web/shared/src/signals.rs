//! Signals on their way between the readers and the engine, which share no memory.

use dpd_formats::{Contents, DataSet, Note, Signal};
use js_sys::{Array, ArrayBuffer, Float64Array};
use num_complex::Complex64;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;

use crate::refusal::{Code, Coded, Refusal};

#[wasm_bindgen]
extern "C" {
    /// A description in JSON, and each signal's samples.
    #[wasm_bindgen(extends = Array, typescript_type = "[string, Float64Array<ArrayBuffer>[]]")]
    pub type JsContents;

    type Detachable;

    #[wasm_bindgen(method, catch)]
    fn transfer(this: &Detachable, length: u32) -> Result<JsValue, JsValue>;
}

/// Frees the browser's buffer now. One that cannot does so at some later collection.
pub fn release(buffer: &ArrayBuffer) {
    let _ = buffer.unchecked_ref::<Detachable>().transfer(0);
}

#[derive(Serialize, Deserialize)]
struct Description {
    signals: Vec<SignalDescription>,
    skipped: Vec<String>,
    data_set: Option<Wrapped>,
    has_raw: bool,
}

#[derive(Serialize, Deserialize)]
struct SignalDescription {
    name: String,
    file: String,
    sample_rate_hz: Option<f64>,
    /// Whether each is a warning, and its text.
    notes: Vec<(bool, String)>,
}

#[derive(Serialize, Deserialize)]
struct Wrapped(#[serde(with = "DataSetFields")] DataSet);

#[derive(Serialize, Deserialize)]
#[serde(remote = "DataSet")]
struct DataSetFields {
    name: String,
    bandwidth_hz: Option<f64>,
    carriers: Option<usize>,
    borders: Option<[usize; 2]>,
}

/// Real and imaginary parts in turn.
pub fn export_samples(samples: &[Complex64]) -> Float64Array {
    bytemuck::cast_slice::<_, f64>(samples).into()
}

pub fn copy_samples(parts: &Float64Array) -> Vec<Complex64> {
    let mut samples = vec![Complex64::ZERO; parts.length() as usize / 2];
    parts.copy_to(bytemuck::cast_slice_mut(&mut samples));
    samples
}

/// Uses up `parts`.
pub fn import_samples(parts: Float64Array) -> Vec<Complex64> {
    let samples = copy_samples(&parts);
    release(&parts.buffer());
    samples
}

pub fn export_contents(contents: Contents) -> Result<JsContents, Refusal> {
    let (Contents { signals, skipped, data_set, has_raw }, arrays) = (contents, Array::new());
    let describe = |Signal { name, file, samples, sample_rate_hz, notes }| {
        arrays.push(&export_samples(&samples));
        let notes = notes.into_iter().map(|note| match note {
            Note::Info(text) => (false, text),
            Note::Warning(text) => (true, text),
        });
        SignalDescription { name, file, sample_rate_hz, notes: notes.collect() }
    };
    let signals = signals.into_iter().map(describe).collect();
    let description = Description { signals, skipped, data_set: data_set.map(Wrapped), has_raw };
    let json = serde_json::to_string(&description).coded(Code::Internal)?;
    Ok(Array::of2(&json.into(), &arrays).unchecked_into())
}

/// With nothing given, the contents of no files.
pub fn import_contents(contents: Option<JsContents>) -> Result<Contents, Refusal> {
    let Some(contents) = contents else { return Ok(Contents::default()) };
    let json = contents.get(0).as_string().unwrap_or_default();
    let Description { signals, skipped, data_set, has_raw } =
        serde_json::from_slice(json.as_bytes()).coded(Code::Internal)?;
    let signal =
        |(SignalDescription { name, file, sample_rate_hz, notes }, parts): (_, JsValue)| {
            let note = |(warns, text)| if warns { Note::Warning(text) } else { Note::Info(text) };
            let (samples, notes) =
                (import_samples(parts.unchecked_into()), notes.into_iter().map(note));
            Signal { name, file, samples, sample_rate_hz, notes: notes.collect() }
        };
    let signals = signals.into_iter().zip(contents.get(1).unchecked_into::<Array>()).map(signal);
    Ok(Contents {
        signals: signals.collect(),
        skipped,
        data_set: data_set.map(|set| set.0),
        has_raw,
    })
}
