//! Cubic splines with even knots, fitted by least squares with a penalty on bends.

#[derive(Clone, Debug, Default)]
pub struct Spline {
    /// Of B-splines: three more than there are intervals.
    weights: Vec<f64>,
    /// Intervals in a unit of place.
    density: f64,
}

/// A value that a spline should come near.
#[derive(Clone, Copy)]
pub struct Reading {
    pub place: f64,
    pub value: f64,
    pub weight: f64,
}

impl Spline {
    /// Over places from 0 to `len`. `stiffness` is what a bend costs.
    pub fn through(readings: &[Reading], intervals: usize, len: f64, stiffness: f64) -> Self {
        Self::solved(readings, intervals, len, stiffness).0
    }

    /// The line that has the value `first` at the place 0.
    pub fn line(first: f64, slope: f64, len: f64) -> Self {
        let weights = [-1.0, 0.0, 1.0, 2.0].map(|knot| first + slope * len * knot);
        Self { weights: weights.into(), density: len.recip() }
    }

    /// With the stiffness that makes the readings likeliest, so exact ones are followed and noisy
    /// ones are averaged. Places go from 0 to 1.
    pub fn likeliest(readings: &[Reading], intervals: usize) -> Self {
        let scored = |exponent: i32| {
            let stiffness = 2f64.powi(exponent);
            let (spline, log_determinant) = Self::solved(readings, intervals, 1.0, stiffness);
            let missed = |own: &Reading| own.weight * (own.value - spline.at(own.place)).powi(2);
            let bends = spline.weights.windows(3).map(|w| (w[0] - 2.0 * w[1] + w[2]).powi(2));
            let cost = readings.iter().map(missed).sum::<f64>() + stiffness * bends.sum::<f64>();
            let prior = (intervals + 1) as f64 * stiffness.ln();
            let freedom = readings.len() as f64 - 2.0;
            (freedom * (cost + f64::MIN_POSITIVE).ln() + log_determinant - prior, spline)
        };
        let best = (-20..12).map(scored).min_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, spline)| spline).unwrap_or_default()
    }

    pub fn intervals(&self) -> usize {
        self.weights.len().saturating_sub(3)
    }

    pub fn at(&self, place: f64) -> f64 {
        let (first, shares) = self.splines(place);
        self.weights.iter().skip(first).zip(shares).map(|(weight, share)| weight * share).sum()
    }

    /// The first of the four splines that are not zero at this place, and their values.
    fn splines(&self, place: f64) -> (usize, [f64; 4]) {
        let place = place * self.density;
        let first = (place as usize).min(self.intervals().saturating_sub(1));
        let (t, u) = (place - first as f64, 1.0 + first as f64 - place);
        let middle = |t: f64| 2.0 / 3.0 + t * t * (t / 2.0 - 1.0);
        (first, [u * u * u / 6.0, middle(t), middle(u), t * t * t / 6.0])
    }

    /// The spline, and the logarithm of its system's determinant.
    fn solved(readings: &[Reading], intervals: usize, len: f64, stiffness: f64) -> (Self, f64) {
        let mut spline =
            Self { weights: vec![0.0; intervals + 3], density: intervals as f64 / len };
        let (mut bands, mut right) = (vec![[0.0; 4]; intervals + 3], spline.weights.clone());
        let mut add = |first: usize, shares: &[f64], value: f64, weight: f64| {
            for (row, share) in shares.iter().enumerate() {
                right[first + row] += weight * share * value;
                let entries = bands[first + row].iter_mut().zip(&shares[row..]);
                entries.for_each(|(entry, other)| *entry += weight * share * other);
            }
        };
        for reading in readings {
            let (first, shares) = spline.splines(reading.place);
            add(first, &shares, reading.value, reading.weight);
        }
        (0..=intervals).for_each(|first| add(first, &[1.0, -2.0, 1.0], 0.0, stiffness));
        (0..intervals + 3).for_each(|first| add(first, &[1.0], 0.0, 1e-6 * stiffness));
        let solved = solve_banded(&mut bands, right);
        if solved.iter().all(|weight| weight.is_finite()) {
            spline.weights = solved;
        }
        (spline, bands.iter().map(|row| row[0].abs().ln()).sum())
    }
}

/// A symmetric positive system, of which each row is given from its diagonal on. The pivots are
/// left on that diagonal.
fn solve_banded(bands: &mut [[f64; 4]], mut right: Vec<f64>) -> Vec<f64> {
    let size = right.len();
    for row in 0..size {
        let pivot = bands[row];
        for below in 1..4.min(size - row) {
            let factor = pivot[below] / pivot[0];
            let entries = bands[row + below].iter_mut().zip(&pivot[below..]);
            entries.for_each(|(entry, above)| *entry -= factor * above);
            right[row + below] -= factor * right[row];
        }
    }
    for row in (0..size).rev() {
        let later: f64 = bands[row][1..].iter().zip(&right[row + 1..]).map(|(a, b)| a * b).sum();
        right[row] = (right[row] - later) / bands[row][0];
    }
    right
}
