//! I/Q samples with no header, including Rohde & Schwarz `.iqw`.

mod guess;
mod write;

pub(crate) use write::write;

use crate::Note;
use crate::collector::{Channels, Collector};
use crate::error::{Result, fail};
use crate::raw_type::RawType;

pub(crate) fn read(
    bytes: &[u8],
    sample_rate_hz: Option<f64>,
    collector: &mut Collector,
) -> Result<()> {
    let chosen = collector.options.raw_type;
    let guessed = guess::guess(bytes, &collector.file);
    let Some(raw_type) = chosen.or(guessed) else {
        collector.needs_raw_type = true;
        fail!(
            "the format is not recognised, and the bytes do not look like I/Q samples. If they are, \
             choose a `raw-type`; else save the samples as CSV, .npy or .mat."
        );
    };
    collector.mark_raw(raw_type);
    let RawType { name, label } = raw_type;
    let mut notes = vec![match guessed {
        Some(other) if other != raw_type => Note::Warning(format!(
            "it was read as {label} ({name}), but its bytes look like {} ({}). Change `raw-type`.",
            other.label, other.name
        )),
        _ if chosen.is_some() => Note::Info(format!("read as raw {label} ({name}).")),
        _ => Note::Info(format!("it has no header; its bytes look like {label} ({name}).")),
    }];
    let spare = bytes.len() % raw_type.datatype().size();
    if spare > 0 {
        notes.push(Note::Warning(format!(
            "{spare} bytes are left over after the last sample. The file is cut short, has a \
             header, or is of another `raw-type`."
        )));
    }
    let (len, sample) = raw_type.samples(bytes);
    collector.channels(Channels {
        len,
        notes,
        sample_rate_hz,
        ..Channels::single(&|n, _| sample(n))
    })
}

/// A warning if `bytes` are plainly not of the type that their description states.
pub(crate) fn contradiction(bytes: &[u8], stated: &str) -> Option<Note> {
    let RawType { name, label } = guess::far_better_than(RawType::named(stated)?, bytes)?;
    Some(Note::Warning(format!(
        "its `core:datatype` is {stated}, but its bytes look like {label} ({name}). Correct the metadata."
    )))
}
