//! `dpd compare` and `dpd study`

use std::path::PathBuf;

use anyhow::Result;
use clap::ArgMatches;
use dpd_plots::View;
use dpd_plots::study::Comparison;
use dpd_script::{files, json, terminal};
use dpd_settings::table::{BY, VIEW};

use crate::print::{print_table, say, tell, warn_of};
use crate::{arguments, interrupt};

/// `view` is the page's name for the command.
pub fn run(arguments: &ArgMatches, view: &str) -> Result<()> {
    let mut settings = arguments::settings(arguments)?;
    settings.set(VIEW.name, view)?;
    let paths = arguments::paths(arguments, "files");
    let [csv, svg] = ["csv", "svg"].map(|id| arguments.get_one::<PathBuf>(id));
    csv.into_iter().chain(svg).try_for_each(|path| files::check_destination(path, &paths))?;
    let (measurement, _) = files::open(&paths, &settings)?;
    let config = settings.study_config(&measurement)?;
    warn_of(&measurement, &settings);
    let study = terminal::run(&settings, true, interrupt::watch()?, async |trainer, show| {
        Ok(dpd_tasks::study(trainer, &measurement, &config, &|status, _| show(status)).await?)
    })?;

    let comparison = Comparison::new(&study, serde_json::from_value(settings.text(&BY).into())?);
    let table = comparison.table();
    if arguments.get_flag("json") {
        say(json::study(&study, comparison));
    } else {
        say(study.report.summary().source);
        say(format_args!("{}\n\n{}", study.conditions, table.title));
        print_table(&[std::slice::from_ref(&table.headings), &table.rows].concat());
        say(format_args!("\n{}", comparison.sentence()));
    }
    study.notes.iter().for_each(|note| tell(format!("warning: {note}")));
    csv.map_or(Ok(()), |path| files::write(path, table.csv().as_bytes()))?;
    if let Some((path, chart)) = svg.zip(comparison.charts().first()) {
        let view = View { width: 960, height: 540, standalone: true, ..View::default() };
        files::write(path, chart.svg(&view).as_bytes())?;
    }
    Ok(())
}
