//! The waveform that `--out` and `--out-type` ask for.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::ArgMatches;
use dpd_capture::Notice;
use dpd_formats::{RawType, WriteFormat};
use dpd_script::files;
use dpd_signal::Complex64;

use crate::arguments;
use crate::print::warn;

pub struct Destination {
    path: PathBuf,
    format: WriteFormat,
    out_type: Option<RawType>,
}

impl Destination {
    /// Fails before any work is done. None of `sources` may be overwritten.
    pub fn new(arguments: &ArgMatches, sources: &[PathBuf]) -> Result<Self> {
        let path = arguments::paths(arguments, "out").remove(0);
        let format =
            path.extension().and_then(|end| WriteFormat::from_extension(&end.to_string_lossy()));
        let format = format.with_context(|| {
            let known: Vec<_> = WriteFormat::ALL.iter().map(|format| format.extension()).collect();
            format!("{} must end in one of .{}", path.display(), known.join(", ."))
        })?;
        files::check_destination(&path, sources)?;
        if format == WriteFormat::SigmfPair {
            for half in ["sigmf-meta", "sigmf-data"] {
                files::check_destination(&path.with_extension(half), sources)?;
            }
        }
        Ok(Self { path, format, out_type: arguments.get_one::<RawType>("out-type").copied() })
    }

    pub fn has_integers(&self) -> bool {
        self.out_type.is_some_and(RawType::is_integer)
    }

    /// `read_as` is the type of the raw file that the samples came from.
    pub fn write(
        &self,
        samples: &[Complex64],
        rate: Option<f64>,
        read_as: Option<RawType>,
    ) -> Result<()> {
        let Self { path, format, out_type } = self;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let written = dpd_formats::write_as(*format, *out_type, &stem, samples, rate)?;
        let unlike = read_as
            .filter(|_| *format == WriteFormat::Raw && out_type.is_none())
            .and_then(unlike_the_default);
        written.caveat.into_iter().chain(unlike).map(Notice::warning).for_each(warn);
        match &written.files[..] {
            [only] => files::write(path, &only.bytes),
            several => {
                let placed =
                    several.iter().map(|own| (path.with_file_name(&own.name), &*own.bytes));
                files::write_together(&placed.collect::<Vec<_>>())
            }
        }
    }
}

/// An instrument that loaded the signal would play a waveform of another type as noise.
fn unlike_the_default(RawType { name, label }: RawType) -> Option<String> {
    (name != "cf32_le").then(|| {
        format!(
            "The signal was read as {label}, but is written as interleaved little-endian float32. \
             Add --out-type {name} to write it as it was read."
        )
    })
}
