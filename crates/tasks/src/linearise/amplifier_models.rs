//! The two models of the amplifier: one that a predistorter is made for, and one that judges it.

use std::rc::Rc;

use dpd_model::Model;
use dpd_train::{Goal, TrainedModel, ValidationModel};

use super::playback::Playback;
use super::predictor::Predictor;
use super::setup::Setup;
use crate::TaskError;
use crate::reporter::Prediction;

pub struct AmplifierModels<'a> {
    pub setup: &'a Setup<'a>,
    pub trained: &'a TrainedModel,
    pub validation: ValidationModel,
}

impl<'a> AmplifierModels<'a> {
    pub fn new(setup: &'a Setup<'a>, trained: &'a TrainedModel) -> Result<Self, TaskError> {
        let signals = setup.capture.signals();
        let validation = match setup.is_tones() {
            true => ValidationModel::for_tones(&signals),
            false => ValidationModel::for_carriers(&signals, &trained.model),
        };
        Ok(Self { setup, trained, validation: validation.ok_or(TaskError::Silent)? })
    }

    pub fn goal(&self) -> Goal<'_> {
        let mut goal = self.setup.goal();
        // Tones leave the trained model free at the frequencies that a predistorter adds.
        goal.guide = self.setup.is_tones().then_some(&*self.validation.model);
        goal
    }

    /// The model that predistorters are fitted through.
    pub fn guide(&self) -> &dyn Model {
        self.goal().guide.unwrap_or(&self.trained.model)
    }

    pub fn predictors(&'a self, playback: &Rc<Playback<'a>>) -> Predictors<'a> {
        let mut validation = Predictor::new(playback.clone(), &*self.validation.model);
        let alternatives = self.validation.alternatives.iter();
        validation.alternatives = alternatives.map(|model| model as &dyn Model).collect();
        let guide = Predictor::new(playback.clone(), self.guide());
        Predictors { validation, guide, trained: self.trained }
    }
}

/// Both models, set to predict one waveform.
pub struct Predictors<'a> {
    pub validation: Predictor<'a>,
    pub guide: Predictor<'a>,
    trained: &'a TrainedModel,
}

impl Predictors<'_> {
    pub fn of_trained(&self, predistorter: &TrainedModel) -> Prediction {
        self.validation.predict(predistorter, Some(&self.trained.model))
    }

    /// A smaller predistorter is refined through the guide and may be of the validation model's
    /// family, so either may flatter it. The worse prediction counts.
    pub fn of_smaller(&self, predistorter: &TrainedModel) -> Prediction {
        let first = self.of_trained(predistorter);
        let levels = first.figures.aclr_predicted.zip(self.guide.aclr(&first.predistorter));
        match levels.is_some_and(|(first, second)| second.mean_db() > first.mean_db()) {
            true => self.guide.predict(predistorter, Some(&self.trained.model)),
            false => first,
        }
    }
}
