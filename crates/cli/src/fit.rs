//! `dpd fit`

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::ArgMatches;
use dpd_capture::CaptureOptions;
use dpd_results::Report;
use dpd_results::trade_off::{Point, TradeOff};
use dpd_script::fit::{self, Extras, Fitted};
use dpd_script::{files, settings};

use crate::print::{print_budget, print_figures, print_table, say, warn, warn_of};
use crate::{arguments, interrupt};

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let [trade_off, power_sweep] = ["trade-off", "power-sweep"].map(|id| arguments.get_flag(id));
    let previous =
        arguments.get_one::<PathBuf>("from").map(|path| files::read_model(path)).transpose()?;
    let given = arguments::given(arguments);
    let settings = settings::for_fit(&given, previous.as_ref(), trade_off || power_sweep)?;
    let [paths, signal] = ["files", "signal"].map(|id| arguments::paths(arguments, id));
    let save = arguments.get_one::<PathBuf>("save");
    // Scripts carry one model file from round to round, so `--save` may replace `--from`.
    let sources = [&paths[..], &signal].concat();
    save.map_or(Ok(()), |path| files::check_destination(path, &sources))?;
    let (mut measurement, _) = files::open(&paths, &settings)?;
    let original = match &signal[..] {
        [] => None,
        // A table has no input of its own, so it plays the signal.
        _ if measurement.is_table() => {
            measurement = files::open(&sources, &settings)?.0;
            None
        }
        paths => Some(files::read_signal(paths, &CaptureOptions::default())?.0.samples),
    };
    let measurement = fit::as_round(measurement, previous, original, &settings)?;
    warn_of(&measurement, &settings);
    let extras = Extras { trade_off, power_sweep };
    let fitted = fit::run(&measurement, &settings, extras, interrupt::watch()?)?;
    print(&fitted, arguments.get_flag("json"));
    if let Some((path, model)) = save.zip(fitted.result.model) {
        files::write(path, model.to_json().as_bytes())?;
    }
    match fitted.result.report.failure {
        Some(failure) => bail!(failure),
        None => Ok(()),
    }
}

pub fn print(Fitted { result, trade_off, json }: &Fitted, as_json: bool) {
    let summary = result.report.summary();
    if as_json {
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
