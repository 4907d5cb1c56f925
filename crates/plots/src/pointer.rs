//! What the pointer means: a read-out where it hovers, a zoom where it drags.

use crate::{
    Axis, Chart, Mark, Series, View, Zoom,
    extent::Extent,
    layout::{self, Frame, Layout},
    svg::{self, Point},
};
use serde::{Deserialize, Serialize};

/// In pixels: how near a dot must be to win over lines, and how far past its end a line is read.
const REACH: f64 = 8.0;
/// In pixels: a shorter drag leaves that axis as it is.
const LEAST_DRAG: f64 = 8.0;

/// What a pointer over a chart is pointing at.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ReadOut {
    /// Where the guide line goes.
    pub x_px: f64,
    /// The x value, with its unit.
    pub heading: String,
    /// One for each series that has a point there.
    pub rows: Vec<ReadOutRow>,
}

/// One series' value under the pointer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ReadOutRow {
    /// The series' name.
    pub name: String,
    /// As `#rrggbb`.
    pub colour: String,
    /// The y value, with its unit.
    pub text: String,
    /// The point's distance from the left.
    pub x_px: f64,
    /// Its distance from the top.
    pub y_px: f64,
}

struct Hit<'a> {
    series: &'a Series,
    value: Point,
    at: Point,
    distance: f64,
}

impl Chart {
    /// The point of each line that is nearest in x, or else the nearest dot. `None` outside the
    /// plot.
    pub fn read_out(&self, view: &View, px: f64, py: f64) -> Option<ReadOut> {
        let frame = self.frame(view)?;
        if !frame.contains((px, py)) {
            return None;
        }
        let shown = self.data().filter(|series| !view.hidden.contains(&series.name));
        let (clouds, lines): (Vec<_>, Vec<_>) = shown.partition(|series| series.mark == Mark::Dots);
        let to_pointer = |(x, y): Point| (x - px).hypot(y - py);
        let dot = nearest(clouds.iter().flat_map(|series| hits(&frame, series, to_pointer)));
        let on_lines: Vec<_> = lines.iter().filter_map(|line| on_line(&frame, line, px)).collect();
        let hits = match dot {
            Some(dot) if dot.distance <= REACH || on_lines.is_empty() => vec![dot],
            _ => on_lines,
        };

        let lead = hits.iter().min_by(|a, b| a.distance.total_cmp(&b.distance))?;
        let row = |hit: &Hit| {
            let mut text = quantity(&self.y, &frame.y, hit.value.1);
            // Lines need not share their x values.
            if (hit.at.0 - lead.at.0).abs() > 2.0 {
                text += &format!(" at {}", quantity(&self.x, &frame.x, hit.value.0));
            }
            let (name, colour) = (hit.series.name.clone(), view.theme.css(hit.series.colour));
            ReadOutRow { name, colour, text, x_px: hit.at.0, y_px: hit.at.1 }
        };
        let x = quantity(&self.x, &frame.x, lead.value.0);
        let is_bare = self.x.unit.is_empty() && self.x.categories.is_empty();
        Some(ReadOut {
            x_px: lead.at.0,
            heading: if is_bare { format!("{} {x}", self.x.label).trim().to_owned() } else { x },
            rows: hits.iter().map(row).collect(),
        })
    }

    /// The ranges inside a box dragged between two corners. `None` for a mere click.
    pub fn zoom_to(&self, view: &View, px0: f64, py0: f64, px1: f64, py1: f64) -> Option<Zoom> {
        let frame @ Frame { x, y, .. } = self.frame(view)?;
        let across = dragged(px0 - frame.left, px1 - frame.left, frame.width());
        let up = dragged(frame.bottom - py0, frame.bottom - py1, frame.height());
        let range = |extent: Extent, fractions: Option<(f64, f64)>| {
            let (low, high) = fractions.unwrap_or((0.0, 1.0));
            (extent.value(low), extent.value(high))
        };
        across.or(up).map(|_| Zoom { x: range(x, across), y: range(y, up) })
    }

    /// The two ends of the x axis, each as its pixel and its value.
    pub fn x_ends(&self, view: &View) -> Option<[(f64, f64); 2]> {
        let Frame { left, right, x, .. } = self.frame(view)?;
        Some([(left, x.value(0.0)), (right, x.value(1.0))])
    }

    /// The pixel of each point, or `None` for one outside the plot.
    pub fn places(&self, view: &View, points: &[(f64, f64)]) -> Vec<Option<(f64, f64)>> {
        let frame = self.frame(view);
        points
            .iter()
            .map(|&point| {
                frame?.place(point).filter(|&at| frame.is_some_and(|own| own.contains(at)))
            })
            .collect()
    }

    /// Where plotters puts the plot.
    fn frame(&self, view: &View) -> Option<Frame> {
        let mut unused = String::new();
        let area = svg::area(&mut unused, layout::size(view));
        Layout::new(&area, self, view).ok().map(|layout| layout.frame)
    }
}

/// The part of an axis of `length` pixels that a drag covers, as fractions.
fn dragged(from: f64, to: f64, length: f64) -> Option<(f64, f64)> {
    let (low, high) = (from.min(to).clamp(0.0, length), from.max(to).clamp(0.0, length));
    (high - low >= LEAST_DRAG).then_some((low / length, high / length))
}

fn hits<'a>(
    frame: &Frame,
    series: &'a Series,
    distance: impl Fn(Point) -> f64,
) -> impl Iterator<Item = Hit<'a>> {
    series.points.iter().filter_map(move |&value| {
        let at = frame.place(value).filter(|&at| frame.contains(at))?;
        Some(Hit { series, value, at, distance: distance(at) })
    })
}

fn nearest<'a>(hits: impl Iterator<Item = Hit<'a>>) -> Option<Hit<'a>> {
    hits.min_by(|a, b| a.distance.total_cmp(&b.distance))
}

fn on_line<'a>(frame: &Frame, series: &'a Series, px: f64) -> Option<Hit<'a>> {
    let all = || hits(frame, series, move |(x, _)| (x - px).abs());
    let spans_pointer =
        all().any(|hit| hit.at.0 <= px + REACH) && all().any(|hit| hit.at.0 >= px - REACH);
    nearest(all()).filter(|_| spans_pointer)
}

fn quantity(axis: &Axis, extent: &Extent, value: f64) -> String {
    match axis.category(value) {
        Some(name) => name.to_owned(),
        None => format!("{} {}", extent.format(value), axis.unit).trim_end().to_owned(),
    }
}
