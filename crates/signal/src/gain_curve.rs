//! An amplifier's gain against the amplitude, from a capture that may be broken in places.
//!
//! In a short stretch of a narrow signal, distortion passes for a delay. So timing is judged against
//! the input as this curve shapes it.

use num_complex::Complex64;

use crate::faults::correlation;
use crate::metrics::{energy, inner_product, peak};

/// Equal ranges of the amplitude.
const RANGES: usize = 16;
/// The capture is cut into about so many stretches. Each has a gain of its own, and counts only if it
/// resembles the input this closely.
const STRETCHES: usize = 16;
const CLOSELY: f64 = 0.9;
const LEAST_STRETCH: usize = 1024;

/// A gain at each amplitude, against the mean gain.
pub struct GainCurve {
    /// Mean amplitudes in rising order, each with its gain.
    points: Vec<(f64, Complex64)>,
}

impl GainCurve {
    /// Of signals that face each other. It is flat if they do so nowhere.
    pub fn of(x: &[Complex64], y: &[Complex64]) -> Self {
        let (top, len) = (peak(x), (x.len() / STRETCHES).max(LEAST_STRETCH));
        let mut ranges = [(0.0, Complex64::ZERO, 0.0); RANGES];
        for (x, y) in x.chunks(len).zip(y.chunks(len)).filter(|(x, y)| correlation(x, y) > CLOSELY)
        {
            let undo = energy(x) / inner_product(x, y);
            for (x, y) in x.iter().zip(y) {
                let amplitude = x.norm_sqr().sqrt();
                let place = (amplitude / top * RANGES as f64) as usize;
                let (amplitudes, gains, weight) = &mut ranges[place.min(RANGES - 1)];
                *amplitudes += amplitude * x.norm_sqr();
                *gains += x.conj() * y * undo;
                *weight += x.norm_sqr();
            }
        }
        let seen = ranges.into_iter().filter(|(_, _, weight)| *weight > 0.0);
        Self {
            points: seen
                .map(|(amplitudes, gains, weight)| (amplitudes / weight, gains / weight))
                .collect(),
        }
    }

    /// What the amplifier would make of `signal` if it had no memory.
    pub fn apply(&self, signal: &[Complex64]) -> Vec<Complex64> {
        signal.iter().map(|x| x * self.at(x.norm_sqr().sqrt())).collect()
    }

    fn at(&self, amplitude: f64) -> Complex64 {
        let above = self.points.partition_point(|point| point.0 < amplitude);
        match (above.checked_sub(1).map(|below| self.points[below]), self.points.get(above)) {
            (Some((from, low)), Some((to, high))) => {
                low + (high - low) * ((amplitude - from) / (to - from))
            }
            (Some((_, gain)), None) | (None, Some(&(_, gain))) => gain,
            (None, None) => Complex64::ONE,
        }
    }
}
