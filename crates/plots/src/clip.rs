//! Cuts lines down to what can be seen. Plotters would move outlying points to the edge instead,
//! which bends the line.

use crate::layout::Frame;
use crate::svg::Point;

/// The stretches of a line that lie inside `frame`. `None` is a gap in the line.
pub fn visible_runs(points: impl Iterator<Item = Option<Point>>, frame: Frame) -> Vec<Vec<Point>> {
    let mut runs: Vec<Vec<Point>> = Vec::new();
    let mut previous = None;
    for point in points {
        let from = std::mem::replace(&mut previous, point);
        let Some(to) = point else { continue };
        let Some((start, end)) = segment(from.unwrap_or(to), to, frame) else { continue };
        match runs.last_mut() {
            Some(run) if from.is_some() && run.last() == Some(&start) => run.push(end),
            _ => runs.push(vec![start, end]),
        }
    }
    runs.iter().map(|run| thin(run)).collect()
}

/// Liang–Barsky clipping.
fn segment(from: Point, to: Point, frame: Frame) -> Option<(Point, Point)> {
    if frame.contains(from) && frame.contains(to) {
        return Some((from, to));
    }
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let (mut enter, mut leave) = (0.0f64, 1.0f64);
    for (outward, room) in [
        (-dx, from.0 - frame.left),
        (dx, frame.right - from.0),
        (-dy, from.1 - frame.top),
        (dy, frame.bottom - from.1),
    ] {
        if outward > 0.0 {
            leave = leave.min(room / outward);
        } else if outward < 0.0 {
            enter = enter.max(room / outward);
        } else if room < 0.0 {
            return None;
        }
    }
    // The clamps absorb rounding when an end is very far away.
    let at = |end: Point, t: f64| {
        let (x, y) = if frame.contains(end) { end } else { (from.0 + t * dx, from.1 + t * dy) };
        (x.clamp(frame.left, frame.right), y.clamp(frame.top, frame.bottom))
    };
    (enter <= leave).then(|| (at(from, enter), at(to, leave)))
}

/// Keeps the first, highest, lowest and last point in each half pixel of x, which looks the same.
fn thin(run: &[Point]) -> Vec<Point> {
    let mut kept = Vec::new();
    for column in run.chunk_by(|a, b| (2.0 * a.0) as i32 == (2.0 * b.0) as i32) {
        let by_height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let highest = (0..column.len()).min_by(by_height).unwrap_or(0);
        let lowest = (0..column.len()).max_by(by_height).unwrap_or(0);
        let order = [0, highest.min(lowest), highest.max(lowest), column.len() - 1];
        kept.extend(order.map(|index| column[index]));
    }
    kept.dedup();
    kept
}
