//! `dpd apply`

use anyhow::Result;
use clap::ArgMatches;
use dpd_capture::Notice;
use dpd_script::files;

use crate::arguments;
use crate::print::{say, warn};
use crate::waveform::Destination;

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let [model, signal] = ["model", "signal"].map(|id| arguments::paths(arguments, id));
    let destination = Destination::new(arguments, &[&model[..], &signal[..]].concat())?;
    let model = files::read_model(&model[0])?;
    let fixed = arguments.get_one("bits").map(|&bits| model.in_fixed_point(bits)).transpose()?;
    let settings = arguments::settings(arguments)?;
    let options = settings.source_config().options;
    let (signal, read_as) = files::read_signal(&signal, &options)?;
    Notice::of_reading(&signal).for_each(warn);
    let stated_rate = options.sample_rate_hz.or(signal.sample_rate_hz);
    let findings = dpd_tasks::check_signal(&model, &signal.samples, stated_rate);
    findings.iter().cloned().for_each(warn);
    let mut samples = match &fixed {
        Some(fixed) => fixed.apply_with(&signal.samples, settings.ends()),
        None => model.apply_with(&signal.samples, settings.ends()),
    };
    let level = model.level_change(&signal.samples, &samples);
    let words =
        fixed.filter(|_| destination.has_integers()).map(|own| own.scale_to_words(&mut samples));
    destination.write(&samples, stated_rate.or(model.sample_rate_hz), read_as)?;
    [level].into_iter().chain(words).map(Notice::info).for_each(warn);
    if arguments.get_flag("json") {
        say(serde_json::json!({ "findings": findings }));
    }
    Ok(())
}
