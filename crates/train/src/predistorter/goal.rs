//! What a predistorter is to achieve.

use dpd_model::Model;
use dpd_signal::Complex64;

use crate::{Baselines, Signals, Split};

/// The amplifier is to give `signal` times `gain`, from a drive no larger than `limit`.
#[non_exhaustive]
pub struct Goal<'a> {
    /// The amplifier's measured input and output.
    pub capture: Signals<'a>,
    /// In the capture's timing.
    pub signal: &'a [Complex64],
    /// Which samples of `signal` train and validate, if it has another timing than the capture.
    #[doc(hidden)]
    pub split: Option<Split>,
    /// Against the capture's least-squares gain.
    pub gain: f64,
    /// The largest amplitude of the drive.
    pub limit: f64,
    /// Where the cascade is not to be trusted, as for tones: another model of the amplifier, whose
    /// ideal drive is learnt instead.
    pub guide: Option<&'a dyn Model>,
}

impl<'a> Goal<'a> {
    /// A goal with no guide.
    pub fn new(capture: Signals<'a>, signal: &'a [Complex64], gain: f64, limit: f64) -> Self {
        Self { capture, signal, split: None, gain, limit, guide: None }
    }

    /// The baselines as predistorters, by indirect learning.
    pub fn baselines(&self) -> Option<Baselines> {
        let Signals { input, target, split, .. } = &self.capture;
        Baselines::fit(&Signals::new(&self.undo(target), input, split.clone()))
    }

    /// What a linear amplifier makes of `signal`.
    pub(crate) fn amplify(&self, signal: &[Complex64]) -> Vec<Complex64> {
        signal.iter().map(|x| x * self.gain).collect()
    }

    /// The signal from which a linear amplifier makes `output`.
    pub(crate) fn undo(&self, output: &[Complex64]) -> Vec<Complex64> {
        output.iter().map(|y| y / self.gain).collect()
    }
}
