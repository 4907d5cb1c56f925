//! `dpd apply`

use anyhow::{Context, Result};
use clap::ArgMatches;
use dpd_capture::{Notice, Severity};
use dpd_formats::WriteFormat;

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
    let signal = files::read_signal(&signal, &options)?;
    Notice::of_reading(&signal).filter(|notice| notice.severity > Severity::Info).for_each(warn);
    let rate = options.sample_rate_hz.or(signal.sample_rate_hz).or(model.sample_rate_hz);
    let stem = out.file_stem().unwrap_or_default().to_string_lossy();
    let samples = model.apply_with(&signal.samples, settings.ends());
    let written = dpd_formats::write(format, &stem, &samples, rate)?;
    if let Some(caveat) = format.caveat(&samples) {
        warn(Notice::warning(caveat));
    }
    match &written[..] {
        [only] => files::write(out, &only.bytes),
        several => {
            several.iter().try_for_each(|f| files::write(&out.with_file_name(&f.name), &f.bytes))
        }
    }
}
