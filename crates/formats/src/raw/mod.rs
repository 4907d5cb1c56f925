//! I/Q samples with no header, including Rohde & Schwarz `.iqw`.

mod guess;
mod write;

use num_complex::Complex64;
pub(crate) use write::write;

use crate::Note;
use crate::collector::{Channels, Collector};
use crate::datatype::Datatype;
use crate::error::{Result, fail};
use crate::number::Kind;

/// How the samples of a file without a header are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RawType {
    /// SigMF's name for it, but for `cf32_blocks`.
    pub name: &'static str,
    pub label: &'static str,
}

pub(crate) const FLOAT32: RawType = RawType { name: "cf32_le", label: "float32" };
pub(crate) const BLOCKS: RawType =
    RawType { name: "cf32_blocks", label: "float32, all I then all Q" };

/// The first release's types. [`RawType::ALL`] has more.
pub const RAW_TYPES: [RawType; 11] = [
    FLOAT32,
    RawType { name: "cf64_le", label: "float64" },
    RawType { name: "ci16_le", label: "int16" },
    RawType { name: "ci32_le", label: "int32" },
    RawType { name: "ci8", label: "int8" },
    RawType { name: "cu8", label: "uint8" },
    RawType { name: "cf32_be", label: "float32, big-endian" },
    RawType { name: "cf64_be", label: "float64, big-endian" },
    RawType { name: "ci16_be", label: "int16, big-endian" },
    RawType { name: "ci32_be", label: "int32, big-endian" },
    BLOCKS,
];

impl RawType {
    pub const ALL: &[Self] = &{
        let mut all =
            [Self { name: "cu16_le", label: "offset-binary 16 bits" }; RAW_TYPES.len() + 2];
        all.split_at_mut(RAW_TYPES.len()).0.copy_from_slice(&RAW_TYPES);
        all[RAW_TYPES.len() + 1] =
            Self { name: "cu16_be", label: "offset-binary 16 bits, big-endian" };
        all
    };

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|raw_type| raw_type.name == name)
    }

    /// What a stored 1 is read as.
    pub(crate) fn unit(self) -> f64 {
        let number = self.datatype().number;
        if number.kind == Kind::Float { 1.0 } else { (1.0 - 8.0 * number.size as f64).exp2() }
    }

    fn datatype(self) -> Datatype {
        let name = if self == BLOCKS { FLOAT32.name } else { self.name };
        Datatype::parse(name).expect("the table has only valid names")
    }

    /// The number of samples in `bytes`, and a reader for them.
    fn samples(self, bytes: &[u8]) -> (usize, impl Fn(usize) -> Complex64) {
        let datatype = self.datatype();
        let (len, in_blocks) = (bytes.len() / datatype.size(), self == BLOCKS);
        let part = move |index| datatype.number.get_scaled(bytes, index);
        let sample = move |n: usize| match in_blocks {
            true => Complex64::new(part(n), part(len + n)),
            false => Complex64::new(part(2 * n), part(2 * n + 1)),
        };
        (len, sample)
    }
}

pub(crate) fn read(
    bytes: &[u8],
    sample_rate_hz: Option<f64>,
    collector: &mut Collector,
) -> Result<()> {
    let chosen = collector.options.raw_type;
    let guessed = guess::guess(bytes, &collector.file);
    let Some(raw_type) = chosen.or(guessed) else {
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
