//! A gain or a phase that moves with time: a line, or a cubic spline as supple as held-out samples
//! allow. Its mean is zero, since a steady gain is the amplifier's.

use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, inner_product};

use super::held_out::is_held_out;
use super::part::Evidence;
use crate::spline::{Reading, Spline};

/// What a bend costs, against an interval's samples. It carries the track across idle time.
const STIFFNESS: f64 = 1e-3;
/// No model can be fitted beside a phase with this rms value. A line that rises by 1 rad has it.
const GROSS: f64 = 0.29;

#[derive(Clone, Default)]
pub struct Track {
    spline: Spline,
    /// Weighted by the signal's power.
    rms: f64,
}

impl Track {
    /// The error is taken as the modelled output times `unit` times the track. An interval has at least
    /// `shortest` blocks.
    pub fn fitted(evidence: &Evidence, unit: Complex64, shortest: usize) -> Self {
        let mut readings = readings(evidence, unit);
        centre(&mut readings);
        let [training, held_out] = [false, true].map(|is_held| those(&readings, is_held));
        let len = evidence.error.len();
        let (mut best, mut most_gain) = (1, f64::MIN);
        let counts = std::iter::successors(Some(1_usize), |count| Some(count + count.div_ceil(3)));
        for intervals in counts.take_while(|count| count * shortest <= readings.len()) {
            let spline = spline(&training, intervals, len);
            let gained = |own: &Reading| {
                own.weight * (own.value.powi(2) - (own.value - spline.at(own.place)).powi(2))
            };
            let gain: f64 = held_out.iter().map(gained).sum();
            if gain > most_gain {
                (best, most_gain) = (intervals, gain);
            }
        }
        let fitted = if evidence.uses_all { &readings } else { &training };
        Self::new(spline(fitted, best, len), fitted)
    }

    /// The phase that turns steadily.
    pub fn fitted_turn(evidence: &Evidence) -> Self {
        let all = readings(evidence, Complex64::I);
        let fitted = if evidence.uses_all { all } else { those(&all, false) };
        Self::line(&fitted, evidence.error.len(), 0.0)
    }

    /// The line through `readings`, from which the slope `known` has been taken already. A gross one
    /// keeps their mean: to centre it anew would turn it against the other parts.
    pub fn line(readings: &[Reading], len: usize, known: f64) -> Self {
        let middle = mean(readings, |own| own.place);
        let centre = mean(readings, |own| own.value);
        let spread = mean(readings, |own| (own.place - middle).powi(2));
        let shared = mean(readings, |own| (own.place - middle) * (own.value - centre));
        // Readings within one sample have no slope of their own.
        let slope = known + if spread > 1.0 { shared / spread } else { 0.0 };
        let rms = slope.abs() * len as f64 / 12f64.sqrt();
        let at_middle = if rms > GROSS { centre } else { 0.0 };
        Self { spline: Spline::line(at_middle - slope * middle, slope, len as f64), rms }
    }

    pub fn through(mut readings: Vec<Reading>, intervals: usize, len: usize) -> Self {
        centre(&mut readings);
        Self::new(spline(&readings, intervals.max(1), len), &readings)
    }

    fn new(spline: Spline, readings: &[Reading]) -> Self {
        let rms = mean(readings, |own| spline.at(own.place).powi(2)).sqrt();
        Self { spline, rms }
    }

    pub fn intervals(&self) -> usize {
        self.spline.intervals()
    }

    pub fn at(&self, place: f64) -> f64 {
        self.spline.at(place)
    }

    pub fn is_gross(&self) -> bool {
        self.rms > GROSS
    }
}

fn spline(readings: &[Reading], intervals: usize, len: usize) -> Spline {
    let stiffness = STIFFNESS * total_weight(readings) / intervals as f64;
    Spline::through(readings, intervals, len as f64, stiffness)
}

fn those(readings: &[Reading], held_out: bool) -> Vec<Reading> {
    let own = readings.iter().enumerate().filter(|(at, _)| is_held_out(*at) == held_out);
    own.map(|(_, reading)| *reading).collect()
}

fn total_weight(readings: &[Reading]) -> f64 {
    readings.iter().map(|own| own.weight).sum::<f64>() + f64::MIN_POSITIVE
}

fn mean(readings: &[Reading], of: impl Fn(&Reading) -> f64) -> f64 {
    readings.iter().map(|own| own.weight * of(own)).sum::<f64>() / total_weight(readings)
}

pub fn centre(readings: &mut [Reading]) {
    let mean = mean(readings, |own| own.value);
    readings.iter_mut().for_each(|own| own.value -= mean);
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
    grid.split.all.iter().map(read).collect()
}
