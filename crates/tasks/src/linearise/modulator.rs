//! The capture as it would be from a perfect modulator, so that the cascades need know of no other.

use std::sync::Arc;

use dpd_capture::SlowMemory;
use dpd_model::Model;
use dpd_signal::Complex64;
use dpd_train::{Baselines, Imbalance, Search, Signals, ValidationModel, find_imbalance};

use crate::TaskError;
use crate::parts::Parts;
use crate::transmitter::Transmitter;

/// The imbalance and a model of the amplifier are fitted in turn at most this often.
const TURNS: usize = 3;

/// What the amplifier was given, and what it gave.
pub struct CorrectedCapture<'a> {
    parts: Parts<'a>,
    correction: Option<Correction>,
}

struct Correction {
    imbalance: Imbalance,
    input: Vec<Complex64>,
    output: Vec<Complex64>,
}

impl Correction {
    /// `amplifier` says what constant the output had, which the capture check may have removed.
    fn new(recorded: &Signals, imbalance: Imbalance, amplifier: &dyn Model) -> Self {
        let input = imbalance.added_to(recorded.input);
        let train = &recorded.split.train;
        let modelled: Complex64 = amplifier.apply_within(&input, train).iter().sum();
        let measured: Complex64 = recorded.target[train.clone()].iter().sum();
        let offset = (modelled - measured) / train.len() as f64;
        let output = recorded.target.iter().map(|y| y + offset).collect();
        Self { imbalance, input, output }
    }
}

impl<'a> CorrectedCapture<'a> {
    /// `imbalance` is what an earlier fit found, with `amplifier` behind it.
    pub fn new(parts: Parts<'a>, imbalance: Option<Imbalance>, amplifier: &dyn Model) -> Self {
        let correction = imbalance.map(|known| Correction::new(&parts.signals(), known, amplifier));
        Self { parts, correction }
    }

    pub fn signals(&self) -> Signals<'_> {
        match &self.correction {
            Some(own) => Signals::new(&own.input, &own.output, self.parts.split.clone()),
            None => self.parts.signals(),
        }
    }

    pub fn imbalance(&self) -> Option<&Imbalance> {
        self.correction.as_ref().map(|correction| &correction.imbalance)
    }

    pub fn slow_memory(&self) -> Option<&Arc<SlowMemory>> {
        self.parts.slow_memory.as_ref()
    }

    pub fn transmitter<'b>(&'b self, amplifier: &'b dyn Model) -> Transmitter<'b> {
        let slow_memory = self.slow_memory().map(|slow| &slow.terms);
        Transmitter { slow_memory, imbalance: self.imbalance(), amplifier }
    }

    pub fn baselines(&self) -> Result<Baselines, TaskError> {
        Baselines::fit(&self.signals()).ok_or(TaskError::Silent)
    }

    /// The error of the modulator and `amplifier` on a data set's test split.
    pub fn test_db(&self, amplifier: &dyn Model) -> Option<f64> {
        self.parts.test_db(&self.transmitter(amplifier), Complex64::ONE)
    }

    /// Whether `amplifier` leaves a linear imbalance that is not known yet.
    pub fn shows_imbalance(&self, amplifier: &dyn Model) -> bool {
        self.find(amplifier, Search::Linear).is_some()
    }

    /// Where only the image has power, its filter would make up for any ripple in the model of the
    /// amplifier. So the smoothest model stands for it.
    pub fn fit_linear_imbalance(&mut self) -> Result<(), TaskError> {
        for _ in 0..TURNS {
            let smooth = ValidationModel::smoothest(&self.signals()).ok_or(TaskError::Silent)?;
            if !self.improve(&*smooth.model, Search::Linear) {
                break;
            }
        }
        Ok(())
    }

    /// Takes the imbalance that `amplifier` shows, and says whether that is a new one.
    pub fn improve(&mut self, amplifier: &dyn Model, search: Search) -> bool {
        let Some(found) = self.find(amplifier, search) else { return false };
        self.correction = Some(Correction::new(&self.parts.signals(), found, amplifier));
        true
    }

    fn find(&self, amplifier: &dyn Model, search: Search) -> Option<Imbalance> {
        find_imbalance(amplifier, &self.parts.signals(), self.imbalance(), search)
    }
}
