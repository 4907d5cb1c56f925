//! Training and validation error as a fit goes on.

use dpd_results::report::{History, Report};
use serde::Deserialize;

use crate::{Axis, Chart, Mark, Series};

/// What a fit's progress is counted in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Progress {
    /// Time.
    #[default]
    Seconds,
    /// The method's own steps.
    Iterations,
    /// Work, in gradients over all training samples.
    Passes,
}

impl Progress {
    pub(crate) fn axis(self) -> Axis {
        match self {
            Self::Seconds => Axis::new("Time", "s"),
            Self::Iterations => Axis::new("Steps", "iterations"),
            Self::Passes => Axis::new("Work", "passes over the data"),
        }
    }

    pub(crate) fn along(self, history: &History) -> &[f64] {
        match self {
            Self::Seconds => &history.seconds,
            Self::Iterations => &history.iteration,
            Self::Passes => &history.passes,
        }
    }

    /// A column of the history against this measure.
    pub(crate) fn points(self, history: &History, errors: &[f64]) -> Vec<(f64, f64)> {
        self.along(history).iter().copied().zip(errors.iter().copied()).collect()
    }
}

pub fn chart(report: &Report, progress: Progress) -> Chart {
    let mut chart = Chart {
        title: "Convergence".into(),
        x: progress.axis(),
        y: Axis::new("NMSE", "dB"),
        ..Chart::default()
    };
    let stages: &[_] = match report.linearised {
        Some(_) => &[("Amplifier", 2), ("Predistorter", 4)],
        None => &[("Validation", 2)],
    };
    for (fit, &(name, colour)) in report.fits().zip(stages) {
        let history = &fit.history;
        let curves = [
            ("Training", Mark::Dashed, &history.train_db),
            (name, Mark::Line, &history.validation_db),
        ];
        chart.series.extend(curves.map(|(name, mark, errors)| Series {
            name: name.into(),
            colour,
            mark,
            points: progress.points(history, errors),
        }));
        if let Some((first, best)) = history.validation_db.first().zip(fit.validation_nmse_db) {
            chart.summary += &format!(
                "The validation error goes from {first:.1} dB to {best:.1} dB in {} iterations. ",
                fit.iterations
            );
        }
    }
    if chart.series.iter().all(|series| series.points.is_empty()) {
        chart.summary = "Nothing has been fitted yet.".into();
        (chart.x.range, chart.y.range) = (Some((0.0, 10.0)), Some((-50.0, -10.0)));
    }
    chart
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fit_without_a_point_has_the_axes_of_none() {
        let mut report = Report::default();
        let before = chart(&report, Progress::Seconds);
        report.fit = Some(Default::default());
        let begun = chart(&report, Progress::Seconds);
        assert!(before.y.range.is_some());
        assert_eq!((begun.x.range, begun.y.range), (before.x.range, before.y.range));
    }
}
