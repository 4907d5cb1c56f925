//! `dpd apply`

use anyhow::{Context, Result};
use clap::ArgMatches;
use dpd_capture::Notice;
use dpd_formats::{RawType, WriteFormat};
use dpd_results::level_change;

use crate::print::warn;
use crate::{arguments, files};

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let [model, signal, out] = ["model", "signal", "out"].map(|id| arguments::paths(arguments, id));
    let out = &out[0];
    let format =
        out.extension().and_then(|end| WriteFormat::from_extension(&end.to_string_lossy()));
    let format = format.with_context(|| {
        let known: Vec<_> = WriteFormat::ALL.iter().map(|format| format.extension()).collect();
        format!("{} must end in one of .{}", out.display(), known.join(", ."))
    })?;
    files::check_destination(out, &[&model[..], &signal[..]].concat())?;

    let model = files::read_model(&model[0])?;
    let settings = arguments::settings(arguments)?;
    let options = settings.source_config().options;
    let (signal, read_as) = files::read_signal(&signal, &options)?;
    Notice::of_reading(&signal).for_each(warn);
    let rate = options.sample_rate_hz.or(signal.sample_rate_hz).or(model.sample_rate_hz);
    let stem = out.file_stem().unwrap_or_default().to_string_lossy();
    let samples = model.apply_with(&signal.samples, settings.ends());
    let out_type = arguments.get_one::<RawType>("out-type").copied();
    let written = dpd_formats::write_as(format, out_type, &stem, &samples, rate)?;
    let unlike = read_as
        .filter(|_| format == WriteFormat::Raw && out_type.is_none())
        .and_then(unlike_the_default);
    written.caveat.into_iter().chain(unlike).map(Notice::warning).for_each(warn);
    match &written.files[..] {
        [only] => files::write(out, &only.bytes)?,
        several => {
            several.iter().try_for_each(|f| files::write(&out.with_file_name(&f.name), &f.bytes))?
        }
    }
    warn(Notice::info(level_change(&signal.samples, &samples)));
    Ok(())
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
