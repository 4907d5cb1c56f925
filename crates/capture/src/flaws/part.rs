//! One flaw of a receiver, whatever its kind.

use std::ops::Range;

use dpd_signal::Complex64;
use dpd_signal::resample::slipped;

use super::band::Band;
use super::clock;
use super::held_out::{Grid, difference};
use super::mirror::Mirror;
use super::step::Step;
use super::tone::Tone;
use super::track::Track;

/// The fewest blocks in an interval of a track. What moves faster is left to the amplifier.
const PHASE_BLOCKS: usize = 4;
const GAIN_BLOCKS: usize = 16;

/// In the order in which they are undone.
#[derive(Clone)]
pub enum Part {
    Tone(Tone),
    Image(Mirror),
    /// The samples that the receiver's clock loses in one sample.
    Clock(f64),
    Step(Step),
    /// In radians.
    Phase(Track),
    /// In nepers.
    Gain(Track),
    Band(Band),
}

/// What a part is fitted to.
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

impl Part {
    pub fn rank(&self) -> usize {
        match self {
            Self::Tone(_) => 0,
            Self::Image(_) => 1,
            Self::Clock(_) => 2,
            Self::Step(_) => 3,
            Self::Phase(_) => 4,
            Self::Gain(_) => 5,
            Self::Band(_) => 6,
        }
    }

    pub fn is_track(&self) -> bool {
        matches!(self, Self::Phase(_) | Self::Gain(_))
    }

    /// A part of the same kind that explains the most of the error.
    pub fn fitted(&self, evidence: &Evidence) -> Self {
        match self {
            Self::Tone(tone) => Self::Tone(tone.fitted(evidence)),
            Self::Image(mirror) => Self::Image(mirror.fitted(evidence)),
            Self::Clock(_) => Self::Clock(clock::fitted(evidence)),
            Self::Step(step) => Self::Step(step.fitted(evidence)),
            Self::Phase(_) => Self::Phase(Track::fitted(evidence, Complex64::I, PHASE_BLOCKS)),
            Self::Gain(_) => Self::Gain(Track::fitted(evidence, Complex64::ONE, GAIN_BLOCKS)),
            Self::Band(band) => Self::Band(band.fitted(evidence)),
        }
    }

    /// What it adds to the amplifier's output, to the first order.
    pub fn effect(&self, modelled: &[Complex64]) -> Vec<Complex64> {
        let each = |change: &dyn Fn(usize) -> Complex64| (0..modelled.len()).map(change).collect();
        match self {
            Self::Tone(tone) => each(&|n| tone.at(n)),
            Self::Image(mirror) => mirror.of(modelled),
            Self::Clock(slip) => each(&|n| slip * clock::direction(modelled, n)),
            Self::Step(step) => each(&|n| modelled[n] * step.at(n)),
            Self::Phase(track) => each(&|n| Complex64::I * modelled[n] * track.at(n)),
            Self::Gain(track) => each(&|n| modelled[n] * track.at(n)),
            Self::Band(band) => band.lost(modelled),
        }
    }

    /// Takes an error back to where it stood in the recording.
    pub fn redo_on_error(&self, error: &mut Vec<Complex64>) {
        let each = error.iter_mut().enumerate();
        match self {
            Self::Tone(_) | Self::Image(_) | Self::Band(_) => {}
            Self::Clock(slip) => *error = slipped(error, *slip),
            Self::Step(step) => each.for_each(|(n, e)| *e *= step.at(n).exp()),
            Self::Phase(track) => each.for_each(|(n, e)| *e *= Complex64::cis(track.at(n))),
            Self::Gain(track) => each.for_each(|(n, e)| *e *= track.at(n).exp()),
        }
    }

    /// What the band has cut off is gone, and only the model can stand in for it.
    pub fn undo(&self, output: &mut Vec<Complex64>, modelled: &[Complex64]) {
        let each = output.iter_mut().enumerate();
        match self {
            Self::Tone(tone) => each.for_each(|(n, y)| *y -= tone.at(n)),
            Self::Image(mirror) => *output = difference(output, &mirror.of(output)),
            Self::Clock(slip) => *output = slipped(output, -slip / (1.0 + slip)),
            Self::Step(step) => each.for_each(|(n, y)| *y *= (-step.at(n)).exp()),
            Self::Phase(track) => each.for_each(|(n, y)| *y *= Complex64::cis(-track.at(n))),
            Self::Gain(track) => each.for_each(|(n, y)| *y *= (-track.at(n)).exp()),
            Self::Band(band) => each.zip(band.lost(modelled)).for_each(|((_, y), lost)| *y -= lost),
        }
    }
}
