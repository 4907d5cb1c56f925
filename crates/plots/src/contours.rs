//! Smooth, closed contours of values on a coarse grid.

use crate::svg::Point;

/// Each cell of the coarse grid is cut into this many along each side.
const FINER: usize = 6;

/// Values on a grid, with a rim that is higher than any level, so that every contour closes.
pub struct Surface {
    x: Vec<f64>,
    y: Vec<f64>,
    /// For one `y` after another.
    values: Vec<f64>,
}

impl Surface {
    /// `None` unless there is a value for each `x` at each `y`, and at least one cell.
    pub fn new(x: &[f64], y: &[f64], values: &[f64]) -> Option<Self> {
        if x.len() < 2 || y.len() < 2 || values.len() != x.len() * y.len() {
            return None;
        }
        let rows: Vec<_> = values.chunks(x.len()).map(refined).collect();
        let column = |at: usize| refined(&rows.iter().map(|row| row[at]).collect::<Vec<_>>());
        let columns: Vec<_> = (0..rows[0].len()).map(column).collect();
        let (x, y) = (with_rim(refined(x)), with_rim(refined(y)));
        let inside = |column: usize, row: usize| {
            columns.get(column.checked_sub(1)?)?.get(row.checked_sub(1)?).copied()
        };
        let value = |at: usize| inside(at % x.len(), at / x.len()).unwrap_or(f64::MAX);
        let values = (0..x.len() * y.len()).map(value).collect();
        Some(Self { x, y, values })
    }

    /// The outlines of what lies below `level`, by marching squares. Each ends where it began.
    pub fn rings(&self, level: f64) -> Vec<Vec<Point>> {
        let width = self.x.len();
        let is_low = |node: usize| self.values[node] < level;
        // A ring is known by where it crosses from a low node to the high one on its right.
        let mut is_traced = vec![false; self.values.len()];
        let mut rings = Vec::new();
        for start in 0..self.values.len() - 1 {
            if is_traced[start] || !is_low(start) || is_low(start + 1) {
                continue;
            }
            let (mut low, mut high) = (start, start + 1);
            let mut ring = vec![self.crossing(low, high, level)];
            while ring.len() == 1 || (low, high) != (start, start + 1) {
                is_traced[low] |= high == low + 1;
                let ahead = match high as isize - low as isize {
                    1 => width as isize,
                    -1 => -(width as isize),
                    across => -across.signum(),
                };
                let [next_low, next_high] = [low, high].map(|node| node.wrapping_add_signed(ahead));
                (low, high) = match (is_low(next_low), is_low(next_high)) {
                    (_, true) => (next_high, high),
                    (true, false) => (next_low, next_high),
                    (false, false) => (low, next_low),
                };
                ring.push(self.crossing(low, high, level));
            }
            rings.push(ring);
        }
        rings
    }

    fn crossing(&self, low: usize, high: usize, level: f64) -> Point {
        let share = (level - self.values[low]) / (self.values[high] - self.values[low]);
        let between = |from: f64, to: f64| from + share * (to - from);
        let width = self.x.len();
        (
            between(self.x[low % width], self.x[high % width]),
            between(self.y[low / width], self.y[high / width]),
        )
    }
}

/// With the first and the last place twice.
fn with_rim(places: Vec<f64>) -> Vec<f64> {
    [&places[..1], &places, &places[places.len() - 1..]].concat()
}

/// With more values between each two, on a Catmull–Rom spline.
fn refined(values: &[f64]) -> Vec<f64> {
    let last = values.len() - 1;
    let slope = |at: usize| {
        let (before, after) = (at.saturating_sub(1), last.min(at + 1));
        (values[after] - values[before]) / (after - before) as f64
    };
    let value = |step: usize| {
        let cell = (step / FINER).min(last - 1);
        let t = step as f64 / FINER as f64 - cell as f64;
        let rise = values[cell + 1] - values[cell];
        let bend = (1.0 - t) * (slope(cell) - rise) - t * (slope(cell + 1) - rise);
        values[cell] + t * rise + t * (1.0 - t) * bend
    };
    (0..=last * FINER).map(value).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn surface(height: impl Fn(f64, f64) -> f64) -> Surface {
        let places: Vec<_> = (-6..=6).map(|step| f64::from(step) / 2.0).collect();
        let row = |&y: &f64| places.iter().map(move |&x| (x, y));
        let values: Vec<_> = places.iter().flat_map(row).map(|(x, y)| height(x, y)).collect();
        Surface::new(&places, &places, &values).unwrap()
    }

    fn area(ring: &[Point]) -> f64 {
        ring.windows(2).map(|p| p[0].0 * p[1].1 - p[1].0 * p[0].1).sum::<f64>() / 2.0
    }

    #[test]
    fn a_bowl_has_an_ellipse() {
        let [ring] = &surface(|x, y| x * x + 4.0 * y * y).rings(3.0)[..] else { panic!() };
        assert!(ring.iter().all(|(x, y)| (x * x + 4.0 * y * y - 3.0).abs() < 0.01));
        assert!((area(ring) - 1.5 * std::f64::consts::PI).abs() < 0.02);
    }

    #[test]
    fn a_hill_is_a_hole_in_a_ring_that_follows_the_edge() {
        let rings = surface(|x, y| -x * x - y * y).rings(-2.0);
        let below: f64 = rings.iter().map(|ring| area(ring)).sum();
        assert_eq!(rings.len(), 2);
        assert!((below - (36.0 - 2.0 * std::f64::consts::PI)).abs() < 0.02);
    }
}
