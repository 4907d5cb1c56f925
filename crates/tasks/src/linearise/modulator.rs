//! The capture as it would be from a perfect modulator, so that the cascades need know of no other.

use dpd_model::Model;
use dpd_signal::Complex64;
use dpd_train::{
    Baselines, Imbalance, Search, Signals, ValidationModel, find_imbalance, imbalance_from,
};

use crate::TaskError;
use crate::parts::Parts;
use crate::transmitter::{Ahead, Transmitter};

/// The imbalance and a model of the amplifier are fitted in turn at most this often.
const TURNS: usize = 3;

/// What the amplifier was given, and what it gave.
pub struct CorrectedCapture<'a> {
    parts: Parts<'a>,
    pub ahead: Ahead,
    /// The signals behind the imbalance, if there is one.
    correction: Option<Correction>,
}

struct Correction {
    input: Vec<Complex64>,
    output: Vec<Complex64>,
}

impl Correction {
    /// `amplifier` says what constant the output had, which the capture check may have removed.
    fn new(recorded: &Signals, imbalance: &Imbalance, amplifier: &dyn Model) -> Self {
        let input = imbalance.added_to(recorded.input);
        let train = &recorded.split.train;
        let modelled: Complex64 = amplifier.apply_within(&input, train).iter().sum();
        let measured: Complex64 = recorded.target[train.clone()].iter().sum();
        let offset = (modelled - measured) / train.len() as f64;
        let output = recorded.target.iter().map(|y| y + offset).collect();
        Self { input, output }
    }
}

impl<'a> CorrectedCapture<'a> {
    /// `amplifier` comes behind the stages `ahead`.
    pub fn new(parts: Parts<'a>, ahead: Ahead, amplifier: &dyn Model) -> Self {
        let imbalance = ahead.imbalance().cloned();
        let mut capture = Self { parts, ahead, correction: None };
        capture.set_imbalance(imbalance, amplifier);
        capture
    }

    fn set_imbalance(&mut self, imbalance: Option<Imbalance>, amplifier: &dyn Model) {
        let recorded = self.parts.signals();
        self.correction = imbalance.as_ref().map(|own| Correction::new(&recorded, own, amplifier));
        self.ahead = self.ahead.clone().with_imbalance(imbalance);
    }

    pub fn signals(&self) -> Signals<'_> {
        match &self.correction {
            Some(own) => Signals::new(&own.input, &own.output, self.parts.split.clone()),
            None => self.parts.signals(),
        }
    }

    pub fn transmitter<'b>(&'b self, amplifier: &'b dyn Model) -> Transmitter<'b> {
        Transmitter { stages: &self.ahead.stages, amplifier }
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

    /// Takes the imbalance near `start`. The model is not fitted behind that, as it would then adopt
    /// the errors of `start` wherever only the image has power.
    pub fn start_from(&mut self, start: &Imbalance) -> Result<(), TaskError> {
        let smooth = self.smoothest()?;
        let found = imbalance_from(start, &*smooth.model, &self.parts.signals());
        self.set_imbalance(found, &*smooth.model);
        Ok(())
    }

    pub fn fit_linear_imbalance(&mut self) -> Result<(), TaskError> {
        for _ in 0..TURNS {
            let smooth = self.smoothest()?;
            if !self.improve(&*smooth.model, Search::Linear) {
                break;
            }
        }
        Ok(())
    }

    /// Where only the image has power, its filter would make up for any ripple in the model of the
    /// amplifier. So the smoothest model stands for it.
    fn smoothest(&self) -> Result<ValidationModel, TaskError> {
        ValidationModel::smoothest(&self.signals()).ok_or(TaskError::Silent)
    }

    /// Takes the imbalance that `amplifier` shows, and says whether that is a new one.
    pub fn improve(&mut self, amplifier: &dyn Model, search: Search) -> bool {
        let Some(found) = self.find(amplifier, search) else { return false };
        self.set_imbalance(Some(found), amplifier);
        true
    }

    fn find(&self, amplifier: &dyn Model, search: Search) -> Option<Imbalance> {
        find_imbalance(amplifier, &self.parts.signals(), self.ahead.imbalance(), search)
    }
}
