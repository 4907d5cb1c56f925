//! The values that an axis spans, and where among them a value lies. Plotters cannot take a
//! logarithmic axis back from pixels to values, which the pointer needs.

use crate::{Axis, Chart, View, number};

/// Beyond this, differences and products of values could overflow.
const LARGEST: f64 = 1e100;

#[derive(Clone, Copy)]
pub struct Extent {
    pub log: bool,
    /// The ends; as logarithms on a logarithmic axis.
    low: f64,
    high: f64,
}

impl Extent {
    /// Spans `zoom`, or else the axis' own range, or else `values` with a share of `padding` at
    /// each end.
    fn new(
        axis: &Axis,
        zoom: Option<(f64, f64)>,
        values: impl Iterator<Item = f64>,
        padding: f64,
    ) -> Self {
        let log = axis.log && axis.categories.is_empty();
        let count = axis.categories.len();
        let categories = (count > 0).then_some((-0.5, count as f64 - 0.5));
        let given = [zoom, axis.range, categories].into_iter().flatten().find_map(|(a, b)| {
            let (a, b) = (flatten(log, a)?, flatten(log, b)?);
            is_wide(a, b).then_some((a.min(b), a.max(b)))
        });
        let (low, high) = given.unwrap_or_else(|| {
            let ends = values.filter_map(|value| flatten(log, value)).map(|value| (value, value));
            match ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) {
                None => (0.0, 1.0),
                Some((low, high)) if is_wide(low, high) => {
                    (low - padding * (high - low), high + padding * (high - low))
                }
                Some((only, _)) => {
                    let half = if log || only.abs() < 1e-50 { 1.0 } else { 0.1 * only.abs() };
                    (only - half, only + half)
                }
            }
        });
        Self { log, low, high }
    }

    /// How far along the axis `value` lies, if the axis can show it at all.
    pub fn fraction(&self, value: f64) -> Option<f64> {
        Some((flatten(self.log, value)? - self.low) / (self.high - self.low))
    }

    pub fn value(&self, fraction: f64) -> f64 {
        let flat = self.low + fraction * (self.high - self.low);
        if self.log { 10f64.powf(flat) } else { flat }
    }

    /// `value` to about a thousandth of the axis, or to three figures on a logarithmic one.
    pub fn format(&self, value: f64) -> String {
        let step = if self.log { value / 100.0 } else { (self.high - self.low) / 1000.0 };
        number::to_step(value, if value.fract() == 0.0 { step.max(1.0) } else { step })
    }
}

/// The extents of x and y.
pub fn of(chart: &Chart, view: &View) -> (Extent, Extent) {
    let points = || chart.visible(view).flat_map(|series| series.points.iter().copied());
    let (x_zoom, y_zoom) = view.zoom.map(|zoom| (zoom.x, zoom.y)).unzip();
    if chart.square {
        let both = || points().flat_map(|(x, y)| [x, y]);
        return (
            Extent::new(&chart.x, x_zoom, both(), 0.05),
            Extent::new(&chart.y, y_zoom, both(), 0.05),
        );
    }
    // Lines may touch the sides; dots need room.
    let dotted = chart.visible(view).any(|s| s.mark.has_dots());
    let xs = points().filter(|(_, y)| y.is_finite()).map(|(x, _)| x);
    let x = Extent::new(&chart.x, x_zoom, xs, if dotted { 0.025 } else { 0.0 });
    let in_view = |value| x.fraction(value).is_some_and(|at| (0.0..=1.0).contains(&at));
    let ys = points().filter(|&(x, _)| in_view(x)).map(|(_, y)| y);
    let levels = chart.levels.iter().map(|level| level.value);
    (x, Extent::new(&chart.y, y_zoom, ys.chain(levels), 0.06))
}

fn flatten(log: bool, value: f64) -> Option<f64> {
    let least = if log { 1.0 / LARGEST } else { -LARGEST };
    (least..=LARGEST).contains(&value).then(|| if log { value.log10() } else { value })
}

/// Whether ticks between two ends would differ in digits that can be trusted.
fn is_wide(a: f64, b: f64) -> bool {
    (a - b).abs() > 1e-10 * a.abs().max(b.abs()) + 1.0 / LARGEST
}
