//! An axis as a plotters coordinate: linear, logarithmic, or of categories.

use std::ops::Range;

use plotters::coord::combinators::{IntoLogRange, LogCoord};
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

use crate::extent::Extent;
use crate::text::{self, TICK_SIZE};
use crate::{Axis, number};

/// One type for all kinds, so that plotters' chart is compiled once.
pub struct Scale {
    range: Range<f64>,
    log: bool,
    ticks: Vec<(f64, String)>,
}

impl Scale {
    /// With at most about `most` ticks, whose labels are cut to `room` pixels.
    pub fn new(axis: &Axis, extent: Extent, most: f64, room: f64) -> Self {
        let (range, most) = (extent.value(0.0)..extent.value(1.0), most.clamp(2.0, 100.0));
        let on_axis = |ticks: Vec<(f64, String)>| -> Vec<_> {
            let is_shown =
                |value| extent.fraction(value).is_some_and(|at| (-1e-6..=1.0 + 1e-6).contains(&at));
            let shown = ticks.into_iter().filter(|tick| is_shown(tick.0));
            shown.map(|(value, label)| (value, text::fit(&label, TICK_SIZE, room))).collect()
        };
        let decades = extent
            .log
            .then(|| on_axis(decade_ticks(&range, most)))
            .filter(|ticks| ticks.len() >= 2);
        let ticks = decades.unwrap_or_else(|| match axis.categories.is_empty() {
            true => on_axis(even_ticks(&range, most)),
            false => on_axis(category_ticks(&axis.categories, &range, most)),
        });
        Self { range, log: extent.log, ticks }
    }

    /// The labels' widths in pixels, from the low end on.
    pub fn label_widths(&self) -> impl Iterator<Item = f64> {
        self.ticks.iter().map(|tick| text::width(&tick.1, TICK_SIZE))
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        match self.log {
            true => LogCoord::from(self.range().log_scale()).map(value, limit),
            false => RangedCoordf64::from(self.range()).map(value, limit),
        }
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.ticks
            .iter()
            .filter(|_| !hint.weight().allow_light_points())
            .map(|tick| tick.0)
            .collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks
            .iter()
            .find(|tick| tick.0 == *value)
            .map_or(String::new(), |tick| text::printable(&tick.1))
    }
}

fn even_ticks(range: &Range<f64>, most: f64) -> Vec<(f64, String)> {
    // Plotters' tolerances are absolute, so it is asked in units of about the range.
    let width = range.end - range.start;
    let unit = 10f64.powf(width.log10().floor());
    let coordinate = RangedCoordf64::from(range.start / unit - 1e-9..range.end / unit + 1e-9);
    let step_of =
        |points: &[f64]| points.get(1).map_or(width, |second| unit * (second - points[0]));
    let mut points = coordinate.key_points(most as usize + 1);
    if step_of(&points) < 0.85 * width / most {
        points = coordinate.key_points(most as usize);
    }
    let step = 1.001 * step_of(&points);
    points.into_iter().map(|point| (point * unit, number::to_step(point * unit, step))).collect()
}

/// Powers of ten, with their doubles and halves where there is room.
fn decade_ticks(range: &Range<f64>, most: f64) -> Vec<(f64, String)> {
    let decades = (range.end / range.start).log10();
    // Plotters begins at a whole decade, and divides one only into tenths.
    let coordinate = LogCoord::from((range.start / 10.0..range.end * 1.001).log_scale());
    let count = if 3.0 * decades <= most { 10.0 * (decades + 2.0) } else { most + 1.0 };
    let mut points = coordinate.key_points(count as usize);
    let mantissa = |value: f64| (value / 10f64.powf((value.log10() + 1e-9).floor())).round();
    points.retain(|&value| [1.0, 2.0, 5.0].contains(&mantissa(value)));
    points.dedup_by(|a, b| *a / *b < 1.5);
    points.into_iter().map(|value| (value, number::to_step(value, value))).collect()
}

fn category_ticks(names: &[String], range: &Range<f64>, most: f64) -> Vec<(f64, String)> {
    let shown = (range.end - range.start).min(names.len() as f64);
    let every = (shown / most).ceil().max(1.0) as usize;
    names
        .iter()
        .enumerate()
        .step_by(every)
        .map(|(index, name)| (index as f64, name.clone()))
        .collect()
}
