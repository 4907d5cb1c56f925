//! AM/AM and AM/PM: the output's amplitude and phase against the input's amplitude.

use dpd_results::report::{Report, Trace, Transfer};

use super::series;
use crate::{Axis, Chart, Mark, Series};

/// Below this amplitude, phase is mostly noise and should not set the scale.
const QUIET: f64 = 0.15;
/// The range of a plot in decibels.
const SHOWN_DB: f64 = 20.0;

fn chart(report: &Report, title: &str, y: Axis, column: fn(&Transfer) -> &[f64]) -> Chart {
    let dots = |transfer: &Transfer| {
        let points = transfer.input.iter().copied().zip(column(transfer).iter().copied());
        let mark = if transfer.averaged { Mark::LineAndDots } else { Mark::Dots };
        series(report, transfer.trace, mark, points.collect())
    };
    Chart {
        title: title.into(),
        x: Axis { range: Some((0.0, 1.0)), ..Axis::new("Input amplitude", "of peak") },
        y,
        series: report.transfers.iter().map(dots).collect(),
        ..Chart::default()
    }
}

/// The measured output at the largest input that is plotted.
fn at_the_peak(report: &Report) -> Option<(f64, f64, f64)> {
    let transfer = report.transfers.iter().find(|transfer| transfer.trace == Trace::Output)?;
    let points = transfer.input.iter().zip(&transfer.output).zip(&transfer.degrees);
    points.map(|((&x, &y), &degrees)| (x, y, degrees)).max_by(|a, b| a.0.total_cmp(&b.0))
}

pub fn amplitude(report: &Report) -> Chart {
    let mut chart = chart(report, "AM/AM", Axis::new("Output", "of linear peak"), |t| &t.output);
    let linear = vec![(0.0, 0.0), (1.0, 1.0)];
    chart.series.insert(0, Series { mark: Mark::Dashed, points: linear, ..Series::default() });
    chart.summary = at_the_peak(report).map_or(String::new(), |(x, y, _)| {
        format!("An input of {x:.2} gives {y:.2}; a linear amplifier would follow the diagonal.")
    });
    match report.full_scale_dbm() {
        Some(dbm) => in_dbm(chart, dbm),
        None => chart,
    }
}

/// The top of the curve, where an amplifier compresses, in decibels.
fn in_dbm(mut chart: Chart, full_scale_dbm: f64) -> Chart {
    let db = |amplitude: f64| (20.0 * amplitude.log10()).max(-2.0 * SHOWN_DB);
    let points = chart.series.iter_mut().flat_map(|series| &mut series.points);
    points.for_each(|point| *point = (db(point.0), db(point.1) + full_scale_dbm));
    chart.x = Axis { range: Some((-SHOWN_DB, 0.0)), ..Axis::new("Input", "dB of peak") };
    let range = Some((full_scale_dbm - SHOWN_DB, full_scale_dbm + 1.0));
    chart.y = Axis { range, ..Axis::new("Output", "dBm") };
    chart.summary =
        "The output's power against the input's; a linear amplifier would follow the diagonal."
            .into();
    chart
}

pub fn phase(report: &Report) -> Chart {
    let mut chart = chart(report, "AM/PM", Axis::new("Phase shift", "°"), |t| &t.degrees);
    let points = chart.series.iter().flat_map(|series| &series.points);
    let widest = points.filter(|(x, _)| *x > QUIET).fold(2.0, |most, (_, y)| y.abs().max(most));
    chart.y.range = Some((-1.1 * widest, 1.1 * widest));
    chart.summary = at_the_peak(report).map_or(String::new(), |(x, _, degrees)| {
        format!("An input of {x:.2} is turned by {degrees:.1}° against the mean phase.")
    });
    chart
}
