//! Predicts what the amplifier would do, by a model that the predistorter never met.

use std::ops::Range;

use dpd_model::Cascade;
use dpd_model::polynomial::{self, Polynomial};
use dpd_signal::Complex64;

use crate::capture::Capture;
use crate::tasks::over;

pub trait AmplifierModel {
    fn reach(&self) -> usize;
    fn run(&self, input: &[Complex64]) -> Vec<Complex64>;
}

impl AmplifierModel for Polynomial {
    fn reach(&self) -> usize {
        polynomial::REACH
    }

    fn run(&self, input: &[Complex64]) -> Vec<Complex64> {
        self.apply(input)
    }
}

impl AmplifierModel for Cascade {
    fn reach(&self) -> usize {
        self.shape.reach()
    }

    fn run(&self, input: &[Complex64]) -> Vec<Complex64> {
        self.apply(input)
    }
}

/// A model, and what it failed to explain of the held-out measurement. That remainder is noise
/// and the effects that the model lacks. No predistorter removes it, so every prediction has it
/// added back, and cannot be cleaner than the capture.
pub struct Judge<M> {
    model: M,
    unexplained: Vec<Complex64>,
}

impl<M: AmplifierModel> Judge<M> {
    pub fn new(model: M, capture: &Capture, window: &Range<usize>) -> Self {
        let modelled = over(window, &capture.input, model.reach(), |input| model.run(input));
        let measured = capture.output[window.clone()].iter();
        let unexplained =
            measured.zip(modelled).map(|(measured, model)| measured - model).collect();
        Self { model, unexplained }
    }

    pub fn unexplained(&self) -> &[Complex64] {
        &self.unexplained
    }

    /// The output for a drive whose samples `window` stand for the judge's own.
    pub fn play(&self, drive: &[Complex64], window: &Range<usize>) -> Vec<Complex64> {
        let mut output = over(window, drive, self.model.reach(), |drive| self.model.run(drive));
        output.iter_mut().zip(&self.unexplained).for_each(|(y, rest)| *y += rest);
        output
    }
}
