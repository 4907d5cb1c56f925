//! The demodulated symbols of a generated signal.

use dpd_results::report::Report;

use super::series;
use crate::{Axis, Chart, Mark};

pub fn chart(report: &Report) -> Chart {
    let clouds = report.constellations.iter();
    let axis = |label| Axis { range: Some((-1.5, 1.5)), ..Axis::new(label, "of RMS") };
    Chart {
        title: "Constellation".into(),
        summary: "Demodulated symbols. Distortion smears each point into a cloud.".into(),
        x: axis("In-phase"),
        y: axis("Quadrature"),
        series: clouds.map(|c| series(report, c.trace, Mark::Dots, c.points.clone())).collect(),
        square: true,
        ..Chart::default()
    }
}
