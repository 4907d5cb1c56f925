//! A gain or a phase that moves with time: a cubic spline, as supple as held-out samples allow.

use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, inner_product};

use super::held_out::is_held_out;
use super::part::Evidence;

/// A supple track must beat a stiffer one by this share of what that gains.
const WORTHWHILE: f64 = 1e-4;
/// What a bend costs, against an interval's samples. It carries the track across idle time.
const STIFFNESS: f64 = 1e-3;

#[derive(Clone, Default)]
pub struct Track {
    /// Of B-splines: three more than there are intervals.
    weights: Vec<f64>,
    /// Intervals in a sample.
    density: f64,
}

/// What one block says of the track.
#[derive(Clone, Copy)]
struct Reading {
    time: f64,
    value: f64,
    weight: f64,
}

impl Track {
    /// The error is taken as the modelled output times `unit` times the track. An interval has at least
    /// `shortest` blocks.
    pub fn fitted(evidence: &Evidence, unit: Complex64, shortest: usize) -> Self {
        let readings = readings(evidence, unit);
        let those = |held_out: bool| -> Vec<_> {
            let own = readings.iter().enumerate().filter(|(at, _)| is_held_out(*at) == held_out);
            own.map(|(_, reading)| *reading).collect()
        };
        let (training, held_out, len) = (those(false), those(true), evidence.error.len());
        let (mut best, mut most_gain) = (1, f64::MIN);
        let counts = std::iter::successors(Some(1_usize), |count| Some(count + count.div_ceil(3)));
        for intervals in counts.take_while(|count| count * shortest <= readings.len()) {
            let track = Self::through(&training, intervals, len);
            let gained = |own: &Reading| {
                own.weight * (own.value.powi(2) - (own.value - track.at_time(own.time)).powi(2))
            };
            let gain: f64 = held_out.iter().map(gained).sum();
            if gain > most_gain + WORTHWHILE * most_gain.abs() {
                (best, most_gain) = (intervals, gain);
            }
        }
        Self::through(if evidence.uses_all { &readings } else { &training }, best, len)
    }

    pub fn intervals(&self) -> usize {
        self.weights.len().saturating_sub(3)
    }

    pub fn at(&self, n: usize) -> f64 {
        self.at_time(n as f64)
    }

    fn at_time(&self, time: f64) -> f64 {
        let (first, shares) = self.splines(time);
        self.weights.iter().skip(first).zip(shares).map(|(weight, share)| weight * share).sum()
    }

    /// The first of the four splines that are not zero at this time, and their values.
    fn splines(&self, time: f64) -> (usize, [f64; 4]) {
        let place = time * self.density;
        let first = (place as usize).min(self.intervals().saturating_sub(1));
        let (t, u) = (place - first as f64, 1.0 + first as f64 - place);
        let middle = |t: f64| 2.0 / 3.0 + t * t * (t / 2.0 - 1.0);
        (first, [u * u * u / 6.0, middle(t), middle(u), t * t * t / 6.0])
    }

    /// By least squares.
    fn through(readings: &[Reading], intervals: usize, len: usize) -> Self {
        let mut track =
            Self { weights: vec![0.0; intervals + 3], density: intervals as f64 / len as f64 };
        let (mut bands, mut right) = (vec![[0.0; 4]; intervals + 3], track.weights.clone());
        let mut add = |first: usize, shares: &[f64], value: f64, weight: f64| {
            for (row, share) in shares.iter().enumerate() {
                right[first + row] += weight * share * value;
                let entries = bands[first + row].iter_mut().zip(&shares[row..]);
                entries.for_each(|(entry, other)| *entry += weight * share * other);
            }
        };
        for reading in readings {
            let (first, shares) = track.splines(reading.time);
            add(first, &shares, reading.value, reading.weight);
        }
        let total: f64 = readings.iter().map(|reading| reading.weight).sum();
        let stiffness = STIFFNESS * total / intervals as f64;
        (0..=intervals).for_each(|first| add(first, &[1.0, -2.0, 1.0], 0.0, stiffness));
        (0..intervals + 3).for_each(|first| add(first, &[1.0], 0.0, 1e-6 * stiffness));
        let solved = solve_banded(bands, right);
        if solved.iter().all(|weight| weight.is_finite()) {
            track.weights = solved;
        }
        track
    }
}

fn readings(Evidence { modelled, error, grid, .. }: &Evidence, unit: Complex64) -> Vec<Reading> {
    let read = |block: &std::ops::Range<usize>| {
        let own = &modelled[block.clone()];
        let weight = energy(own) + f64::MIN_POSITIVE;
        let moment: f64 = own.iter().enumerate().map(|(at, y)| at as f64 * y.norm_sqr()).sum();
        let value = (inner_product(own, &error[block.clone()]) * unit.conj()).re / weight;
        Reading { time: block.start as f64 + moment / weight, value, weight }
    };
    let mut readings: Vec<_> = grid.split.all.iter().map(read).collect();
    // A steady gain is the amplifier's.
    let total: f64 = readings.iter().map(|own| own.weight).sum();
    let mean = readings.iter().map(|own| own.weight * own.value).sum::<f64>() / total;
    readings.iter_mut().for_each(|own| own.value -= mean);
    readings
}

/// A symmetric positive system, of which each row is given from its diagonal on.
fn solve_banded(mut bands: Vec<[f64; 4]>, mut right: Vec<f64>) -> Vec<f64> {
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
