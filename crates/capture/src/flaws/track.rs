//! A gain or a phase that moves with time: a cubic spline, as supple as held-out samples allow.

use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, inner_product};

use super::held_out::is_held_out;
use super::part::Evidence;
use crate::spline::{Reading, Spline};

/// A supple track must beat a stiffer one by this share of what that gains.
const WORTHWHILE: f64 = 1e-4;
/// What a bend costs, against an interval's samples. It carries the track across idle time.
const STIFFNESS: f64 = 1e-3;

#[derive(Clone, Default)]
pub struct Track(Spline);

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
                own.weight * (own.value.powi(2) - (own.value - track.0.at(own.place)).powi(2))
            };
            let gain: f64 = held_out.iter().map(gained).sum();
            if gain > most_gain + WORTHWHILE * most_gain.abs() {
                (best, most_gain) = (intervals, gain);
            }
        }
        Self::through(if evidence.uses_all { &readings } else { &training }, best, len)
    }

    pub fn intervals(&self) -> usize {
        self.0.intervals()
    }

    pub fn at(&self, n: usize) -> f64 {
        self.0.at(n as f64)
    }

    fn through(readings: &[Reading], intervals: usize, len: usize) -> Self {
        let total: f64 = readings.iter().map(|reading| reading.weight).sum();
        let stiffness = STIFFNESS * total / intervals as f64;
        Self(Spline::through(readings, intervals, len as f64, stiffness))
    }
}

/// What each block says of the track.
fn readings(Evidence { modelled, error, grid, .. }: &Evidence, unit: Complex64) -> Vec<Reading> {
    let read = |block: &std::ops::Range<usize>| {
        let own = &modelled[block.clone()];
        let weight = energy(own) + f64::MIN_POSITIVE;
        let moment: f64 = own.iter().enumerate().map(|(at, y)| at as f64 * y.norm_sqr()).sum();
        let value = (inner_product(own, &error[block.clone()]) * unit.conj()).re / weight;
        Reading { place: block.start as f64 + moment / weight, value, weight }
    };
    let mut readings: Vec<_> = grid.split.all.iter().map(read).collect();
    // A steady gain is the amplifier's.
    let total: f64 = readings.iter().map(|own| own.weight).sum();
    let mean = readings.iter().map(|own| own.weight * own.value).sum::<f64>() / total;
    readings.iter_mut().for_each(|own| own.value -= mean);
    readings
}
