//! `dpd fit`

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::ArgMatches;
use dpd_capture::CaptureOptions;
use dpd_results::Task;
use dpd_settings::table::{ENDS, TASK};

use crate::print::{print_figures, print_table, say, warn};
use crate::{arguments, files, json, terminal};

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let mut settings = arguments::settings(arguments)?;
    let previous =
        arguments.get_one::<PathBuf>("from").map(|path| files::read_model(path)).transpose()?;
    if let Some(previous) = previous.as_ref().filter(|_| !arguments.contains_id(TASK.name)) {
        settings.set(TASK.name, previous.task.name())?;
    }
    if settings.task() == Task::Linearise && !arguments.contains_id(ENDS.name) {
        settings.set(ENDS.name, arguments::DEFAULT_ENDS)?;
    }
    let (paths, save) =
        (arguments::paths(arguments, "files"), arguments.get_one::<PathBuf>("save"));
    save.map_or(Ok(()), |path| files::check_destination(path, &paths))?;
    let (mut measurement, _) = files::open(&paths, &settings)?;
    if let Some(previous) = previous {
        let original = match &arguments::paths(arguments, "signal")[..] {
            [] => None,
            paths => Some(files::read_signal(paths, &CaptureOptions::default())?.0.samples),
        };
        measurement = measurement.continuing(previous, original)?;
    }
    let config = settings.fit_config(&measurement)?;
    let result = terminal::run(
        &settings,
        &measurement,
        !settings.budget().is_open(),
        async |trainer, show| {
            dpd_tasks::fit(trainer, &measurement, &config, &|status, _| show(status)).await
        },
    )?;

    let summary = result.report.summary();
    if arguments.get_flag("json") {
        say(json::report(&result.report));
    } else {
        say(&summary.source);
        say(&summary.run);
        print_figures(&result.report);
        print_table(&summary.comparison);
        [&summary.verdict, &summary.caveat].into_iter().filter(|s| !s.is_empty()).for_each(say);
    }
    summary.notes.into_iter().for_each(warn);
    if let Some((path, model)) = save.zip(result.model) {
        files::write(path, model.to_json().as_bytes())?;
    }
    match summary.failure {
        Some(failure) => bail!(failure),
        None => Ok(()),
    }
}
