//! Trains a cascade so that one signal becomes another.

mod course;
mod growth;
mod layers;
mod objective;
mod prior;
mod ridge;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use course::{Course, Stage};
use dpd_model::{Cascade, Shape, Through};
use dpd_optim::{Outcome, Stop};
use dpd_signal::Complex64;
use dpd_signal::metrics::energy;
pub use growth::{grow, grows};
pub use layers::deepened;
pub use objective::Settling;
pub use prior::dither;
pub use ridge::Ridge;

use crate::report::Fit;
use crate::split::Split;

/// One cascade to be trained so that `input` becomes `target`.
#[derive(Clone)]
pub struct Training<'a> {
    pub input: &'a [Complex64],
    pub target: &'a [Complex64],
    /// The signal whose power the error is divided by.
    pub reference: &'a [Complex64],
    pub through: Option<Through>,
    pub split: Split,
    pub start: Cascade,
    pub ridge: Ridge,
    pub settling: Settling,
}

impl Training<'_> {
    fn power(&self, part: &Range<usize>) -> f64 {
        energy(&self.reference[part.clone()]) / part.len() as f64
    }

    /// The work of one pass, in samples times filter taps.
    pub fn work(&self) -> f64 {
        let frozen = self.through.iter().map(|through| through.amplifier.shape);
        let taps = frozen.chain([self.start.shape]).map(|s| s.block_count() * s.block_taps());
        taps.sum::<usize>() as f64 * self.split.train.len() as f64
    }
}

/// The best cascade of a training, and how it was reached.
#[derive(Clone)]
pub struct Trained {
    pub cascade: Cascade,
    pub fit: Fit,
    pub stop: Option<Stop>,
}

impl Trained {
    fn new(shape: Shape, outcome: &Outcome) -> Self {
        // Single precision is what was evaluated, so it is the exact model.
        let weights = outcome.best.iter().map(|&weight| f64::from(weight as f32)).collect();
        let fit = Fit::new(shape, outcome);
        Self { cascade: Cascade { shape, weights }, fit, stop: outcome.stop.clone() }
    }

    pub fn unstarted(cascade: Cascade) -> Self {
        Self::new(cascade.shape, &nothing_yet(&cascade))
    }

    /// The validation error as a power ratio.
    pub fn error(&self) -> f64 {
        self.fit.validation_nmse_db.map_or(1.0, |db| 10f64.powf(db / 10.0))
    }

    /// Whether the user stopped it or it failed, so that nothing more should be done.
    pub fn was_cut_short(&self) -> bool {
        cuts_short(self.stop.as_ref())
    }
}

fn nothing_yet(start: &Cascade) -> Outcome {
    Outcome {
        best: start.weights.clone(),
        best_record: None,
        history: Vec::new(),
        iterations: 0,
        seconds: 0.0,
        passes: 0.0,
        stop: None,
    }
}

fn cuts_short(stop: Option<&Stop>) -> bool {
    matches!(stop, Some(Stop::Stopped | Stop::Diverged | Stop::Failed(_)))
}
