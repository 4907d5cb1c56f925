//! Which samples train and which validate.

use std::ops::Range;

use crate::capture::{Finding, Splits, too_few_samples};
use crate::settings::Settings;
use crate::settings::table::TRAIN_SHARE;
use crate::{Error, Subject};

/// Fewer samples than this in either part make its error meaningless.
const LEAST_SAMPLES: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub struct Split {
    pub train: Range<usize>,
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

impl Subject {
    /// The data set's own splits, unless the user has given a training share.
    fn own_splits(&self, settings: &Settings) -> Option<&Splits> {
        self.capture.splits.as_ref().filter(|_| !settings.is_given(&TRAIN_SHARE))
    }

    /// The parts of the capture, for a model that looks `reach` samples each way.
    pub(crate) fn split(&self, settings: &Settings, reach: usize) -> Result<Split, Error> {
        match self.own_splits(settings) {
            Some(Splits { train, validation, .. }) => {
                Split::sequential(validation.end, train.end as f64 / validation.end as f64, reach)
            }
            None => {
                Split::sequential(self.capture.input.len(), settings.number(&TRAIN_SHARE), reach)
            }
        }
    }

    /// The samples that a data set keeps for testing, which neither train nor choose the model.
    pub(crate) fn test_part(&self, settings: &Settings) -> Option<Range<usize>> {
        Some(self.own_splits(settings)?.test.clone()).filter(|part| part.len() >= LEAST_SAMPLES)
    }

    /// [`Settings::resolved`], without a default share that would displace the data set's splits.
    pub(crate) fn resolved(&self, settings: &Settings) -> Settings {
        let mut resolved = settings.resolved();
        if self.own_splits(settings).is_some() {
            resolved.set(TRAIN_SHARE.name, "").expect("any setting can be unset");
        }
        resolved
    }

    /// What the capture check found, and whether the capture is long enough for the model.
    pub fn findings(&self, settings: &Settings) -> Vec<Finding> {
        let training = self.split(settings, 0).map_or(0, |split| split.train.len());
        let shortage =
            settings.shape().ok().and_then(|s| too_few_samples(training, s.parameters()));
        self.capture.findings.iter().cloned().chain(shortage).collect()
    }
}
