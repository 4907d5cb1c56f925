//! Where an estimate begins: the two signals on one scale, and the parts without which no model
//! could be fitted.

use std::f64::consts::TAU;
use std::ops::Range;

use dpd_signal::Complex64;
use dpd_signal::align::refine_delay;
use dpd_signal::delay::excerpt;
use dpd_signal::metrics::{energy, inner_product, peak};

use super::band::Band;
use super::held_out::{Grid, blocks};
use super::part::{Part, gains};
use super::tone::Wave;
use super::track::{Track, centre};
use crate::CaptureOptions;
use crate::spline::Reading;

/// The phase is read so many times, each over a number of samples within that range.
const READINGS: usize = 128;
const SAMPLES_READ: [usize; 2] = [32, 2048];
const READINGS_IN_AN_INTERVAL: usize = 4;
/// Below this share of the mean power the signal pauses, and has no phase to speak of.
const PAUSE: f64 = 0.05;
/// Where a clock has slipped, the signals are less alike than this share of their best, and their
/// phase flips.
const ALIKE: f64 = 0.7;

/// The input is brought to the output, and not the reverse: a corrupt sample stays one sample, and
/// I and Q stay the receiver's own.
pub struct Start {
    /// With the output's delay and phase, and a peak of 1.
    pub input: Vec<Complex64>,
    /// Over `level`, so that the gain is 1.
    pub output: Vec<Complex64>,
    pub level: f64,
    /// The phase that the input was given.
    pub turn: Complex64,
    pub parts: Vec<Part>,
}

impl Start {
    /// `None` if the signals are silent.
    pub fn new(
        x: &[Complex64],
        y: &[Complex64],
        frequency: f64,
        grid: &Grid,
        options: &CaptureOptions,
    ) -> Option<Self> {
        let mut parts = gross_phase(x, y, frequency);
        let mut output = y.to_vec();
        output.iter_mut().zip(gains(&parts, y.len())).for_each(|(y, gain)| *y /= gain);

        let mut input = excerpt(x, -refine_delay(x, &output, 0), x.len());
        let top = peak(&input);
        input.iter_mut().for_each(|x| *x /= top);
        let gain = inner_product(&input, &output) / energy(&input);
        let level = Some(gain.norm()).filter(|level| level.is_normal())?;
        let turn = gain / level;
        input.iter_mut().for_each(|x| *x *= turn);
        output.iter_mut().zip(y).for_each(|(scaled, y)| *scaled = y / level);

        let width = options.receiver_share().unwrap_or_default();
        let given = width.filter(|&width| width < 1.0 && grid.is_rich);
        parts.extend(given.map(|width| Part::Band(Band::given(width, grid))));
        Some(Self { input, output, level, turn, parts })
    }
}

/// A steady turn and a wander, each only if it is gross. The search finds lesser ones.
fn gross_phase(x: &[Complex64], y: &[Complex64], frequency: f64) -> Vec<Part> {
    let mut readings = unwrapped_phases(x, y, frequency);
    centre(&mut readings);
    let turn = Track::line(&readings, y.len(), TAU * frequency);
    let mut parts = Vec::new();
    for reading in &mut readings {
        reading.value += TAU * frequency * reading.place;
    }
    if turn.is_gross() {
        readings.iter_mut().for_each(|own| own.value -= turn.at(own.place));
        parts.push(Part::Turn(turn));
    }
    let intervals = readings.len().div_ceil(READINGS_IN_AN_INTERVAL);
    let wander = Track::through(readings, intervals, y.len());
    parts.extend(wander.is_gross().then_some(Part::Phase(wander)));
    parts
}

/// The output's phase against the input's, beyond what `frequency` explains.
fn unwrapped_phases(x: &[Complex64], y: &[Complex64], frequency: f64) -> Vec<Reading> {
    let [fewest, most] = SAMPLES_READ;
    let len = (x.len() / READINGS).clamp(fewest, most);
    let least = PAUSE * energy(x) / x.len() as f64 * len as f64;
    let back = Wave::new(-frequency, x.len());
    let compare = |block: Range<usize>| {
        let weight = Some(energy(&x[block.clone()])).filter(|&own| own > least)?;
        let moment: f64 = block.clone().map(|n| n as f64 * x[n].norm_sqr()).sum();
        let phasor: Complex64 = block.clone().map(|n| x[n].conj() * y[n] * back.at(n)).sum();
        let likeness = phasor.norm() / (weight * energy(&y[block])).sqrt();
        Some((likeness, Reading { place: moment / weight, value: phasor.arg(), weight }))
    };
    let compared: Vec<_> = blocks(&(0..x.len()), len).filter_map(compare).collect();
    let best = compared.iter().map(|(likeness, _)| *likeness).fold(0.0, f64::max);
    let alike = compared.into_iter().filter(|(likeness, _)| *likeness > ALIKE * best);
    let mut readings: Vec<_> = alike.map(|(_, reading)| reading).collect();
    let mut last = 0.0;
    for reading in &mut readings {
        reading.value -= TAU * ((reading.value - last) / TAU).round();
        last = reading.value;
    }
    readings
}
