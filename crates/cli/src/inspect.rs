//! `dpd inspect`

use anyhow::Result;
use clap::ArgMatches;
use dpd_capture::{Candidate, Selection};
use dpd_script::files;
use dpd_script::inspect::Inspection;

use crate::arguments;
use crate::print::{describe, print_budget, print_figures, say};

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let settings = arguments::settings(arguments)?;
    let (measurement, selection) = files::open(&arguments::paths(arguments, "files"), &settings)?;
    let inspection = Inspection::new(&measurement, &settings);
    if arguments.get_flag("json") {
        say(inspection.json(&measurement, &selection));
    } else {
        let (capture, report) = (&measurement.capture, &inspection.preview.report);
        let gain_db = 20.0 * capture.calibration.gain.norm().log10();
        say(report.summary().source);
        say(format!("{:<20}{:.2} samples", "Delay", capture.calibration.delay));
        say(format!("{:<20}{gain_db:.2} dB", "Gain"));
        say(format!("{:<20}{:.2} dB", "Linear error", capture.linear_nmse_db));
        print_figures(report);
        print_budget(report);
        if !measurement.is_table() {
            print_candidates(&selection);
        }
        inspection.findings.into_iter().for_each(|finding| say(describe(finding)));
    }
    Ok(())
}

/// The signals that `--input` and `--output` can name, if there is a choice.
fn print_candidates(Selection { candidates, input, output, .. }: &Selection) {
    for Candidate { name, samples, real, .. } in candidates.iter().filter(|_| candidates.len() > 2)
    {
        let role = if name == input {
            "Input"
        } else if name == output {
            "Output"
        } else {
            "Other signal"
        };
        say(format!(
            "{role:<20}{name} ({samples} {} samples)",
            if *real { "real" } else { "complex" }
        ));
    }
}
