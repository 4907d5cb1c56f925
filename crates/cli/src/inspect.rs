//! `dpd inspect`

use anyhow::Result;
use clap::ArgMatches;
use dpd_capture::{Candidate, Selection};
use dpd_signal::plan::Carrier;
use serde_json::json;

use crate::json::{compliance, mean_db, table};
use crate::print::{describe, print_budget, print_figures, say};
use crate::{arguments, files};

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let settings = arguments::settings(arguments)?;
    let (measurement, selection) = files::open(&arguments::paths(arguments, "files"), &settings)?;
    measurement.prepare();
    let config = settings.config(&measurement);
    let (capture, report) = (&measurement.capture, measurement.preview(&config).report);
    let findings = [report.findings(), measurement.findings(&config)].concat();
    let gain_db = 20.0 * capture.calibration.gain.norm().log10();
    if arguments.get_flag("json") {
        let (channels, analysis) = (capture.plan.channels(), report.analysis.unwrap_or_default());
        let carrier =
            |carrier: &Carrier| json!({ "centre": carrier.centre, "bandwidth": carrier.bandwidth });
        say(json!({
            "samples": capture.input.len(),
            "sample_rate_hz": capture.sample_rate_hz,
            "delay_samples": capture.calibration.delay,
            "gain_db": gain_db,
            "linear_nmse_db": capture.linear_nmse_db,
            "bandwidth": channels.bandwidth,
            "carriers": channels.carriers,
            "aclr_input_db": mean_db(report.measured.input_aclr),
            "aclr_output_db": mean_db(report.measured.output_aclr),
            "aclr_second_output_db": mean_db(analysis.output.second),
            "channels": capture.plan.carriers().iter().map(carrier).collect::<Vec<_>>(),
            "channels_guessed": capture.plan.guessed,
            "imd3_output_db": mean_db(analysis.output.imd3),
            "imd5_output_db": mean_db(analysis.output.imd5),
            "evm_equalised_percent": analysis.output.evm_percent,
            "compression_db": analysis.compression_db,
            "averaged": capture.averaged,
            "image_db": capture.image_db,
            "standard": compliance(analysis.output.standard),
            "input": selection.input,
            "output": selection.output,
            "signals": selection.candidates.iter().map(candidate_json).collect::<Vec<_>>(),
            "error_budget": report.error_budget,
            "output_dbm": report.output_dbm,
            "sweep": table(report.table.as_ref()),
            "findings": findings,
        }));
    } else {
        say(report.summary().source);
        say(format!("{:<20}{:.2} samples", "Delay", capture.calibration.delay));
        say(format!("{:<20}{gain_db:.2} dB", "Gain"));
        say(format!("{:<20}{:.2} dB", "Linear error", capture.linear_nmse_db));
        print_figures(&report);
        print_budget(&report);
        if !measurement.is_table() {
            print_candidates(&selection);
        }
        findings.into_iter().for_each(|finding| say(describe(finding)));
    }
    Ok(())
}

fn candidate_json(Candidate { name, samples, real, .. }: &Candidate) -> serde_json::Value {
    json!({ "name": name, "samples": samples, "real": real })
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
