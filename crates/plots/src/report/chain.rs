//! The signal at one point of the chain: its spectrum, and its envelope around the highest peak.

use dpd_results::Report;
use dpd_results::chain::{Chain, Stage};
use dpd_results::report::{Spectrum, Trace};

use super::spectrum;
use crate::{Axis, Chart, Level, Mark, Series};

const NAMES: [&str; 5] =
    ["Signal", "After crest reduction", "Drive", "Amplifier output", "Received"];
const DRIVE: usize = 2;

/// `None` if the chain has no such stage. The report is that of its capture.
pub fn chain(
    report: &Report,
    chain: &Chain,
    stage: usize,
    is_predistorted: bool,
) -> Option<[Chart; 2]> {
    let stages = if is_predistorted { &chain.predistorted } else { &chain.bypassed };
    let (signal, own, name) = (stages.first()?, stages.get(stage)?, *NAMES.get(stage)?);
    let colour = match stage {
        0..DRIVE => 9,
        DRIVE => 5,
        _ if is_predistorted => 4,
        _ => 1,
    };
    let is_modelled =
        stage > DRIVE && !chain.predistorted.is_empty() && (is_predistorted || stage == DRIVE + 1);
    let name = if is_modelled { format!("{name}, predicted") } else { name.to_owned() };
    let shown = [("Signal".to_owned(), 0, signal), (name, colour, own)];
    let shown = &shown[..if stage == 0 { 1 } else { 2 }];
    let level = match stage {
        DRIVE => {
            Level { value: chain.largest_input, label: "Largest drive that was measured".into() }
        }
        _ => Level {
            value: chain.highest_output,
            label: "Saturation: the highest output so far".into(),
        },
    };
    Some([spectra(report, shown), envelopes(shown, level)])
}

fn spectra(report: &Report, shown: &[(String, usize, &Stage)]) -> Chart {
    let mut report = report.unfitted();
    let spectrum = |(_, _, stage): &(_, _, &Stage)| Spectrum {
        trace: Trace::Output,
        db: stage.spectrum_db.clone(),
    };
    let close_up = report.analysis.as_mut().and_then(|analysis| analysis.close_up.as_mut());
    *close_up.map_or(&mut report.spectra, |own| &mut own.spectra) =
        shown.iter().map(spectrum).collect();
    let mut chart = spectrum::relative(&report);
    for (series, (name, colour, _)) in chart.series.iter_mut().rev().zip(shown.iter().rev()) {
        (series.name, series.colour) = (name.clone(), *colour);
    }
    chart.y.range = chart.y.range.map(|(_, top)| (spectrum::LOWEST_DB, top));
    Chart {
        title: "Local spectrum".into(),
        summary: "Power against frequency at the chosen point.".into(),
        ..chart
    }
}

fn envelopes(shown: &[(String, usize, &Stage)], level: Level) -> Chart {
    let line = |(name, colour, stage): &(String, usize, &Stage)| {
        let points =
            stage.envelope.iter().enumerate().map(|(at, &amplitude)| (at as f64, amplitude));
        Series { name: name.clone(), colour: *colour, mark: Mark::Line, points: points.collect() }
    };
    Chart {
        title: "Envelope".into(),
        summary:
            "The amplitude around the signal's highest peak, with the amplifier's gain taken out."
                .into(),
        x: Axis::new("Time", "samples"),
        y: Axis {
            range: Some((0.0, 1.15 * level.value.max(1.0))),
            ..Axis::new("Amplitude", "of peak")
        },
        series: shown.iter().map(line).collect(),
        levels: vec![level],
        ..Chart::default()
    }
}
