//! A model with what comes before and after it: crest-factor reduction, I/Q correction, the
//! inverse of slow memory, and a limit.

use std::borrow::Cow;
use std::ops::Range;

use dpd_model::reference::clip;
use dpd_model::terms::TermSum;
use dpd_model::{AnyModel, Model};
use dpd_signal::{Complex64, crest};
use serde::{Deserialize, Serialize};

use crate::Error;

/// A model that turns a signal into an amplifier's drive, with what comes before and after it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Predistorter {
    /// The part that was trained or fitted.
    #[serde(flatten)]
    pub model: AnyModel,
    /// The gain of the linearised amplifier, against the calibration's.
    pub target_gain: f64,
    /// The largest input that the amplifier was measured at, over the input peak.
    pub limit: f64,
    /// The amplitude to which the signal's peaks are first reduced, over the input peak.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub crest_limit: Option<f64>,
    /// What the modulator will add, and so is taken from the model's output.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub imbalance: Option<TermSum>,
    /// What the amplifier's slow memory will add, and so is taken from that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slow_memory: Option<TermSum>,
}

impl Predistorter {
    /// With nothing before or after the model but the limit.
    pub fn new(model: AnyModel, target_gain: f64, limit: f64) -> Self {
        Self { model, target_gain, limit, crest_limit: None, imbalance: None, slow_memory: None }
    }

    /// What [`Self::drive`] is to be given. It needs the whole signal.
    pub fn reduced<'a>(&self, signal: &'a [Complex64]) -> Cow<'a, [Complex64]> {
        self.crest_limit.map_or(signal.into(), |limit| crest::reduce(signal, limit).into())
    }

    /// The drive over `window`, in units of the input peak.
    pub fn drive(&self, signal: &[Complex64], window: &Range<usize>) -> Vec<Complex64> {
        self.apply_within(signal, window)
    }

    /// Real additions for one output sample.
    pub fn additions(&self) -> usize {
        self.model.additions() + self.stages().total(|sum| sum.passes() * (sum.additions() + 2))
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        self.stages().iter().try_for_each(TermSum::validate)?;
        Ok(self.model.validate()?)
    }
}

/// Without the crest-factor reduction.
impl Model for Predistorter {
    fn apply(&self, signal: &[Complex64]) -> Vec<Complex64> {
        let mut drive = self.stages().taken_from(self.model.apply(signal));
        drive.iter_mut().for_each(|sample| *sample = clip(*sample, self.limit));
        drive
    }

    fn reach(&self) -> usize {
        self.model.reach() + 2 * self.stages().reach()
    }

    fn parameters(&self) -> usize {
        self.model.parameters() + self.stages().total(Model::parameters)
    }

    fn multiplications(&self) -> usize {
        let of_stages = self.stages().total(|sum| sum.passes() * sum.multiplications());
        self.model.multiplications() + of_stages
    }
}
