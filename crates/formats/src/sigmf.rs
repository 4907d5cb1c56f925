//! SigMF: a JSON description beside a file of samples. Reference: *SigMF Specification* 1.2.

use serde_json::{Value, json};

use crate::collector::{Channels, Collector};
use crate::cursor::Cursor;
use crate::datatype::Datatype;
use crate::error::{Problem, Result, fail, printable};
use crate::names::{base_name, stem};
use crate::{File, raw};

pub(crate) fn recognise(json: &Value) -> bool {
    json["global"].is_object()
}

/// The name of the file that holds the samples.
pub(crate) fn data_name(meta: &Value, meta_name: &str) -> String {
    match meta["global"]["core:dataset"].as_str() {
        Some(name) => base_name(name).to_owned(),
        None => format!("{}.sigmf-data", stem(meta_name)),
    }
}

pub(crate) fn read(meta: &Value, data: &[u8], collector: &mut Collector) -> Result<()> {
    let global = &meta["global"];
    let name = global["core:datatype"].as_str().unwrap_or_default();
    let Some(datatype) = Datatype::parse(name) else {
        fail!(
            "“{}” is not a SigMF datatype such as cf32_le. Correct `core:datatype`.",
            printable(name)
        );
    };
    let count = whole(global, "core:num_channels")?.unwrap_or(1).max(1);
    let frame = datatype.size().saturating_mul(count);

    // Each capture segment may be preceded by bytes that are not samples.
    let trailing = whole(global, "core:trailing_bytes")?.unwrap_or(0);
    let mut rest = Cursor::little_endian(&data[..data.len().saturating_sub(trailing)]);
    let (mut stripped, mut position) = (Vec::new(), None);
    for capture in meta["captures"].as_array().into_iter().flatten() {
        let start = whole(capture, "core:sample_start")?.unwrap_or(0);
        let previous = *position.get_or_insert(start);
        if let Some(header) = whole(capture, "core:header_bytes")? {
            stripped.extend(rest.take(start.saturating_sub(previous).saturating_mul(frame))?);
            rest.take(header)?;
            position = Some(start);
        }
    }
    let data = if stripped.is_empty() {
        rest.rest
    } else {
        stripped.extend(rest.rest);
        &stripped
    };
    if data.len() % frame != 0 {
        let what = format!("{} bytes are no whole number of {name} samples", data.len());
        return Err(Problem::damaged(&what));
    }
    collector.channels(Channels {
        len: data.len() / frame,
        count,
        complex: datatype.complex,
        notes: Vec::from_iter((count == 1).then(|| raw::contradiction(data, name)).flatten()),
        sample_rate_hz: global["core:sample_rate"].as_f64(),
        ..Channels::single(&|n, channel| datatype.get_scaled(data, n * count + channel))
    })
}

fn whole(object: &Value, key: &str) -> Result<Option<usize>> {
    match (&object[key], object[key].as_f64()) {
        (Value::Null, _) => Ok(None),
        (_, Some(number)) if number >= 0.0 && number.fract() == 0.0 => Ok(Some(number as usize)),
        _ => fail!("`{key}` is not a whole number. Correct the metadata."),
    }
}

/// The metadata file and the data file.
pub(crate) fn write(name: &str, (data, datatype): (Vec<u8>, &str), rate: Option<f64>) -> Vec<File> {
    let mut meta = json!({
        "global": {
            "core:datatype": datatype,
            "core:recorder": "DPD Playground",
            "core:version": "1.2.0",
        },
        "captures": [{ "core:sample_start": 0 }],
        "annotations": [],
    });
    if let Some(rate) = rate {
        meta["global"]["core:sample_rate"] = rate.into();
    }
    vec![
        File { name: format!("{name}.sigmf-meta"), bytes: format!("{meta:#}\n").into_bytes() },
        File { name: format!("{name}.sigmf-data"), bytes: data },
    ]
}
