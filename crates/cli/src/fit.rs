//! `dpd fit`

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::ArgMatches;
use dpd_capture::CaptureOptions;
use dpd_results::report::PowerSweep;
use dpd_results::trade_off::{Point, TradeOff};
use dpd_results::{Report, Task};
use dpd_settings::table::{DEPLOY, ENDS, TASK};

use crate::print::{print_budget, print_figures, print_table, say, warn};
use crate::{arguments, files, json, terminal};

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let mut settings = arguments::settings(arguments)?;
    let previous =
        arguments.get_one::<PathBuf>("from").map(|path| files::read_model(path)).transpose()?;
    if let Some(previous) = &previous {
        settings.inherit(previous, |name| arguments.contains_id(name))?;
    }
    // Nothing else has a predistorter, so asking for one says what the task is.
    let [compares, sweeps] = ["trade-off", "power-sweep"].map(|id| arguments.get_flag(id));
    let wants_predistorter =
        DEPLOY.iter().any(|own| arguments.contains_id(own.name)) || compares || sweeps;
    if wants_predistorter && settings.task() != Task::Linearise {
        ensure!(!arguments.contains_id(TASK.name), "only --task linearise makes a predistorter");
        settings.set(TASK.name, Task::Linearise.name())?;
    }
    if settings.task() == Task::Linearise && !arguments.contains_id(ENDS.name) {
        settings.set(ENDS.name, arguments::DEFAULT_ENDS)?;
    }
    let paths = arguments::paths(arguments, "files");
    let save = arguments.get_one::<PathBuf>("save");
    // Scripts carry one model file from round to round, so `--save` may replace `--from`.
    let sources = ["files", "signal"].map(|id| arguments::paths(arguments, id)).concat();
    save.map_or(Ok(()), |path| files::check_destination(path, &sources))?;
    let (mut measurement, _) = files::open(&paths, &settings)?;
    let original = match &arguments::paths(arguments, "signal")[..] {
        [] => None,
        paths => Some(files::read_signal(paths, &CaptureOptions::default())?.0.samples),
    };
    measurement = match (previous, original) {
        (Some(previous), original) => measurement.continuing(previous, original)?,
        // A table has no input of its own, so it plays the signal.
        (None, Some(_)) if measurement.is_table() => files::open(&sources, &settings)?.0,
        (None, Some(original)) => {
            measurement.of_original(&original, &settings.source_config().options)?
        }
        (None, None) => measurement,
    };
    let config = settings.fit_config(&measurement)?;
    let (result, trade_off) = terminal::run(
        &settings,
        &measurement,
        !settings.budget().is_open(),
        async |trainer, show| {
            let mut result =
                dpd_tasks::fit(trainer, &measurement, &config, &|status, _| show(status)).await?;
            if sweeps && result.report.linearised.is_some() {
                let watch = |status, _: &dyn Fn() -> PowerSweep| show(status);
                let sweep = dpd_tasks::power_sweep(trainer, &measurement, &config, &result, &watch);
                result.report.power_sweep = Some(sweep.await?);
            }
            if !compares || result.report.linearised.is_none() {
                return Ok((result, None));
            }
            let sizes =
                dpd_tasks::trade_off(trainer.host, &measurement, &config, &result, &|status, _| {
                    show(status)
                })
                .await?;
            Ok((result, Some(sizes)))
        },
    )?;
    let summary = result.report.summary();
    if arguments.get_flag("json") {
        let mut json = json::report(&result.report);
        json["averaged"] = serde_json::json!(measurement.capture.averaged);
        if let Some(trade_off) = &trade_off {
            json["trade_off"] = serde_json::json!(trade_off.points);
        }
        say(json);
    } else {
        say(&summary.source);
        say(&summary.run);
        print_figures(&result.report);
        print_table(&summary.comparison);
        [&summary.verdict, &summary.caveat].into_iter().filter(|s| !s.is_empty()).for_each(say);
        summary.deployment.iter().for_each(say);
        print_budget(&result.report);
        trade_off.iter().for_each(print_trade_off);
        print_power_sweep(&result.report);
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

fn print_trade_off(trade_off: &TradeOff) {
    let (measure, unit) = trade_off.measure();
    let headings = [
        "Predistorter".into(),
        "Operations a sample".into(),
        format!("Predicted {measure} ({unit})"),
    ];
    let row = |point: &Point| {
        [
            point.kind.describe(point.terms),
            point.operations.to_string(),
            format!("{:.1}", point.level_db),
        ]
    };
    print_table(
        &[headings]
            .into_iter()
            .chain(trade_off.points.iter().map(row))
            .map(Vec::from)
            .collect::<Vec<_>>(),
    );
    say(trade_off.sentence());
}

fn print_power_sweep(report: &Report) {
    let Some(sweep) = &report.power_sweep else { return };
    let (measure, unit) = report.swept_measure();
    let columns = [
        (format!("{measure} ({unit}): untreated"), &sweep.untreated.worst_db, 1),
        ("predistorted".into(), &sweep.predicted.worst_db, 1),
        ("EVM (%): untreated".into(), &sweep.untreated.evm_percent, 2),
        ("predistorted".into(), &sweep.predicted.evm_percent, 2),
        ("Efficiency (%)".into(), &sweep.efficiency_percent, 1),
    ];
    let mut rows = vec![vec!["Mean output".to_owned()]];
    rows.extend(sweep.output_db.iter().map(|&db| vec![report.describe_output(db)]));
    for (heading, values, decimals) in columns.into_iter().filter(|own| !own.1.is_empty()) {
        let cells = values.iter().map(|value| format!("{value:.decimals$}"));
        rows.iter_mut()
            .zip([heading].into_iter().chain(cells))
            .for_each(|(row, cell)| row.push(cell));
    }
    print_table(&rows);
    report.power_sentence().into_iter().for_each(say);
}
