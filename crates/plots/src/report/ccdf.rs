//! How often a signal's power is how far above its mean.

use dpd_results::report::{Report, Trace};
use dpd_signal::quality::CCDF_SHARES;

use super::series;
use crate::{Axis, Chart, Mark, Series};

/// The complementary cumulative distribution of the input, the output and the predistorted input.
/// It has no series if the report has no such figures.
pub fn ccdf(report: &Report) -> Chart {
    let points = |levels: &[f64]| {
        levels.iter().zip(CCDF_SHARES).map(|(&db, share)| (db, 100.0 * share)).collect()
    };
    let curves = report.analysis.iter().flat_map(|analysis| {
        let curve = |trace, levels| series(report, trace, Mark::LineAndDots, points(levels));
        [
            curve(Trace::Input, &analysis.ccdf.input),
            curve(Trace::Output, &analysis.ccdf.output),
            Series {
                name: "Predistorted input".into(),
                ..curve(Trace::Predicted, &analysis.ccdf.drive)
            },
        ]
    });
    Chart {
        title: "CCDF".into(),
        summary: "The share of the time that each signal's power is above a level.".into(),
        x: Axis::new("Power above the mean", "dB"),
        y: Axis { log: true, ..Axis::new("Time above", "%") },
        series: curves.filter(|curve| !curve.points.is_empty()).collect(),
        ..Chart::default()
    }
}
