//! A model with the limit that keeps its output safe to play.

use std::ops::Range;

use dpd_model::reference::clip;
use dpd_model::{AnyModel, Model};
use dpd_signal::Complex64;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Predistorter {
    #[serde(flatten)]
    pub model: AnyModel,
    /// The gain of the linearised amplifier, against the calibration's.
    pub target_gain: f64,
    /// The largest input that the amplifier was measured at, over the input peak.
    pub limit: f64,
}

impl Predistorter {
    pub fn new(model: AnyModel, target_gain: f64, limit: f64) -> Self {
        Self { model, target_gain, limit }
    }

    /// The drive over `window`, in units of the input peak.
    pub fn drive(&self, signal: &[Complex64], window: &Range<usize>) -> Vec<Complex64> {
        let mut drive = self.model.apply_within(signal, window);
        drive.iter_mut().for_each(|sample| *sample = clip(*sample, self.limit));
        drive
    }
}
