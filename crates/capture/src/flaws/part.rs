//! One flaw of a bench, whatever its kind.

use std::ops::Range;

use dpd_signal::Complex64;
use dpd_signal::resample::slipped;

use super::band::Band;
use super::glitch::Mask;
use super::held_out::Grid;
use super::mirror::Mirror;
use super::step::Step;
use super::tone::Tone;
use super::track::Track;
use super::{clock, skew};

/// The fewest blocks in an interval of a track. What moves faster is left to the amplifier.
const PHASE_BLOCKS: usize = 4;
const GAIN_BLOCKS: usize = 16;

/// In the order in which they are undone: from the recording back to the generator.
#[derive(Clone)]
pub enum Part {
    Glitch(Mask),
    /// At the frequency 0 it is a DC offset.
    Tone(Tone),
    /// The samples by which Q lags I.
    Skew(f64),
    Image(Mirror),
    /// A frequency offset, in radians.
    Turn(Track),
    Step(Step),
    /// In radians.
    Phase(Track),
    /// In nepers.
    Gain(Track),
    /// A constant that turns with the signal.
    Leakage(Tone),
    Band(Band),
    /// The samples that the receiver's clock loses in one sample.
    Clock(f64),
    /// The transmitter's image. It is really sent, so it is modelled and never undone.
    Sent(Mirror),
}

/// What a part is fitted to.
#[derive(Clone, Copy)]
pub struct Evidence<'a> {
    pub modelled: &'a [Complex64],
    /// What the amplifier's model and the other parts leave.
    pub error: &'a [Complex64],
    pub grid: &'a Grid,
    /// Whether the held-out samples count too.
    pub uses_all: bool,
}

impl Evidence<'_> {
    pub fn samples(&self) -> impl Iterator<Item = usize> {
        let split = &self.grid.split;
        let stretches = if self.uses_all { &split.all } else { &split.training };
        stretches.iter().flat_map(Range::clone)
    }
}

/// The product of the gains of `parts` at each sample. It is empty if none of them is a gain.
pub fn gains<'a>(parts: impl IntoIterator<Item = &'a Part>, len: usize) -> Vec<Complex64> {
    let own: Vec<_> = parts.into_iter().filter(|part| part.log_gain(0).is_some()).collect();
    let at = |n: usize| own.iter().filter_map(|part| part.log_gain(n)).sum::<Complex64>().exp();
    if own.is_empty() { Vec::new() } else { (0..len).map(at).collect() }
}

impl Part {
    pub fn rank(&self) -> usize {
        match self {
            Self::Glitch(_) => 0,
            Self::Tone(_) => 1,
            Self::Skew(_) => 2,
            Self::Image(_) => 3,
            Self::Turn(_) => 4,
            Self::Step(_) => 5,
            Self::Phase(_) => 6,
            Self::Gain(_) => 7,
            Self::Leakage(_) => 8,
            Self::Band(_) => 9,
            Self::Clock(_) => 10,
            Self::Sent(_) => 11,
        }
    }

    /// Whether it arises after the gains, and so does not turn with the signal.
    pub fn is_after_gains(&self) -> bool {
        matches!(self, Self::Glitch(_) | Self::Tone(_) | Self::Skew(_) | Self::Image(_))
    }

    /// Whether an estimate has a part like `other` already, if it has this one.
    pub fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Tone(own), Self::Tone(other)) => own.frequency == other.frequency,
            (Self::Step(own), Self::Step(other)) => own.place == other.place,
            _ => self.rank() == other.rank(),
        }
    }

    /// A phase that no model could be fitted beside.
    pub fn is_gross(&self) -> bool {
        matches!(self, Self::Turn(track) | Self::Phase(track) if track.is_gross())
    }

    /// A gain that moves as an amplifier's slow memory could move it.
    pub fn is_track(&self) -> bool {
        matches!(self, Self::Turn(_) | Self::Phase(_) | Self::Gain(_)) && !self.is_gross()
    }

    /// The logarithm of its gain at sample `n`, if it is a gain.
    pub fn log_gain(&self, n: usize) -> Option<Complex64> {
        match self {
            Self::Turn(track) | Self::Phase(track) => Some(Complex64::new(0.0, track.at(n as f64))),
            Self::Gain(track) => Some(track.at(n as f64).into()),
            Self::Step(step) => Some(step.at(n)),
            _ => None,
        }
    }

    /// A part of the same kind that explains the most of the error.
    pub fn fitted(&self, evidence: &Evidence) -> Self {
        match self {
            Self::Glitch(_) => Self::Glitch(Mask::fitted(evidence)),
            Self::Tone(tone) => Self::Tone(tone.fitted(evidence)),
            Self::Skew(_) => Self::Skew(skew::fitted(evidence)),
            Self::Image(_) => Self::Image(Mirror::fitted(evidence)),
            Self::Turn(_) => Self::Turn(Track::fitted_turn(evidence)),
            Self::Step(step) => Self::Step(step.fitted(evidence)),
            Self::Phase(_) => Self::Phase(Track::fitted(evidence, Complex64::I, PHASE_BLOCKS)),
            Self::Gain(_) => Self::Gain(Track::fitted(evidence, Complex64::ONE, GAIN_BLOCKS)),
            Self::Leakage(tone) => Self::Leakage(tone.fitted(evidence)),
            Self::Band(band) => Self::Band(band.fitted(evidence)),
            Self::Clock(_) => Self::Clock(clock::fitted(evidence)),
            Self::Sent(_) => Self::Sent(Mirror::fitted(evidence)),
        }
    }

    /// What it adds to the amplifier's output, to the first order.
    pub fn effect(&self, modelled: &[Complex64]) -> Vec<Complex64> {
        let samples = 0..modelled.len();
        match self {
            Self::Glitch(mask) => mask.errors(modelled.len()),
            Self::Tone(tone) | Self::Leakage(tone) => tone.samples(modelled.len()).collect(),
            Self::Skew(lag) => samples.map(|n| lag * skew::direction(modelled, n)).collect(),
            Self::Image(mirror) | Self::Sent(mirror) => mirror.of(modelled),
            Self::Turn(_) | Self::Step(_) | Self::Phase(_) | Self::Gain(_) => {
                samples.map(|n| modelled[n] * self.log_gain(n).unwrap_or_default()).collect()
            }
            Self::Band(band) => band.lost(modelled),
            Self::Clock(slip) => samples.map(|n| slip * clock::direction(modelled, n)).collect(),
        }
    }

    /// What it makes of the amplifier's input, if the estimate has it there. A clock is put there so
    /// that the output keeps the samples that were recorded.
    pub fn on_input(&self, input: &[Complex64]) -> Option<Vec<Complex64>> {
        match self {
            Self::Clock(slip) => Some(slipped(input, *slip)),
            Self::Sent(mirror) => Some(mirror.added_to(input)),
            _ => None,
        }
    }

    /// What the band has cut off is gone, and only the model can stand in for it. Gains are undone
    /// all at once, and not here.
    pub fn undo(&self, output: &mut Vec<Complex64>, modelled: &[Complex64]) {
        let len = output.len();
        match self {
            Self::Glitch(mask) => mask.take_from(output),
            Self::Tone(tone) | Self::Leakage(tone) => subtract(output, tone.samples(len)),
            Self::Skew(lag) => *output = skew::skewed(output, -lag),
            Self::Image(mirror) => *output = mirror.taken_from(output),
            Self::Band(band) => subtract(output, band.lost(modelled)),
            Self::Clock(slip) => *output = slipped(output, -slip / (1.0 + slip)),
            Self::Turn(_) | Self::Step(_) | Self::Phase(_) | Self::Gain(_) | Self::Sent(_) => {}
        }
    }
}

fn subtract(signal: &mut [Complex64], other: impl IntoIterator<Item = Complex64>) {
    signal.iter_mut().zip(other).for_each(|(sample, other)| *sample -= other);
}
