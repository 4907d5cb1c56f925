//! What a model learns from, and which samples train and which validate.

use std::ops::Range;

use dpd_model::Model;
use dpd_results::Error;
use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, ratio_db};

/// Fewer samples than this in either part make its error meaningless.
const LEAST_SAMPLES: usize = 16;

/// Which samples train, and which validate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Split {
    /// The samples that a model learns from.
    pub train: Range<usize>,
    /// The samples that choose among its iterates.
    pub validation: Range<usize>,
}

impl Split {
    /// The first `share` of the samples train and the rest validate. Samples within `reach` of
    /// the ends are left out, and so are those that would let training see past the border.
    pub fn sequential(samples: usize, share: f64, reach: usize) -> Result<Self, Error> {
        let border = (samples as f64 * share).round() as usize;
        let train = reach..border.saturating_sub(reach);
        let validation = border..samples.saturating_sub(reach);
        if train.len() >= LEAST_SAMPLES && validation.len() >= LEAST_SAMPLES {
            return Ok(Self { train, validation });
        }
        let for_training = (2 * reach + LEAST_SAMPLES) as f64 / share;
        let needed = for_training.max((reach + LEAST_SAMPLES) as f64 / (1.0 - share)).ceil() + 1.0;
        Err(Error(format!(
            "The capture has {samples} samples. A model that looks {reach} samples each way needs \
             {needed} at a training share of {share}. Use a longer capture or fewer layers."
        )))
    }
}

/// A model is to turn `input` into `target`.
#[derive(Clone)]
#[non_exhaustive]
pub struct Signals<'a> {
    /// What the model is given.
    pub input: &'a [Complex64],
    /// What it should put out.
    pub target: &'a [Complex64],
    /// The signal whose power errors are divided by.
    pub reference: &'a [Complex64],
    /// Which samples train, and which validate.
    pub split: Split,
}

impl<'a> Signals<'a> {
    /// With errors measured against the target.
    pub fn new(input: &'a [Complex64], target: &'a [Complex64], split: Split) -> Self {
        Self { input, target, reference: target, split }
    }

    /// The error over `part` of `model` times `gain`.
    pub fn error_db(&self, model: &impl Model, gain: Complex64, part: &Range<usize>) -> f64 {
        let modelled = model.apply_within(self.input, part);
        let errors = modelled
            .iter()
            .zip(&self.target[part.clone()])
            .map(|(y, wanted)| (gain * y - wanted).norm_sqr());
        ratio_db(errors.sum(), energy(&self.reference[part.clone()]))
    }

    pub(crate) fn power(&self, part: &Range<usize>) -> f64 {
        energy(&self.reference[part.clone()]) / part.len() as f64
    }
}
