//! `dpd signal`

use anyhow::Result;
use clap::ArgMatches;
use dpd_capture::Notice;
use dpd_script::files;
use dpd_settings::table::PAPR;
use dpd_tasks::Prepared;

use crate::arguments;
use crate::print::warn;
use crate::waveform::Destination;

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let (paths, settings) =
        (arguments::paths(arguments, "signal"), arguments::settings(arguments)?);
    let (destination, papr_db) = (Destination::new(arguments, &paths)?, settings.amount(&PAPR));
    let (prepared, rate, read_as) = if paths.is_empty() {
        let signal = settings.test_signal();
        (Prepared::test_signal(&signal, papr_db)?, Some(signal.rate_hz()), None)
    } else {
        let options = settings.source_config().options;
        let (signal, read_as) = files::read_signal(&paths, &options)?;
        Notice::of_reading(&signal).for_each(warn);
        let rate = options.sample_rate_hz.or(signal.sample_rate_hz);
        (Prepared::reduced(signal.samples, papr_db), rate, read_as)
    };
    destination.write(&prepared.samples, rate, read_as)?;
    prepared.findings.into_iter().for_each(warn);
    Ok(())
}
