//! What a first round, a later round and a refit all begin with.

use std::borrow::Cow;

use dpd_capture::{Cause, Contribution};
use dpd_model::AnyModel;
use dpd_results::{Predistorter, SavedModel};
use dpd_signal::Complex64;
use dpd_train::{Baselines, Goal, Purpose};

use super::modulator::CorrectedCapture;
use super::target::Target;
use super::tones::with_speech;
use crate::parts::Parts;
use crate::transmitter::Ahead;
use crate::{FitConfig, Measurement, TaskError};

/// The signal passes through a predistorter and then through a model of the amplifier.
const MODELS_IN_A_ROW: usize = 2;

pub struct Setup<'a> {
    pub measurement: &'a Measurement,
    pub config: &'a FitConfig,
    /// The models that training goes on from.
    pub last: Option<&'a SavedModel>,
    /// The model of the amplifier before this training.
    pub start: AnyModel,
    pub capture: CorrectedCapture<'a>,
    pub target: Target,
    /// What the predistorter is given, in the timing of `capture`.
    pub signal: Cow<'a, [Complex64]>,
    /// What it learns from, if that is more than the signal.
    lesson: Option<Vec<Complex64>>,
}

impl<'a> Setup<'a> {
    pub fn new(
        measurement: &'a Measurement,
        config: &'a FitConfig,
        last: Option<&'a SavedModel>,
        ahead: Ahead,
    ) -> Result<Self, TaskError> {
        let start = match last {
            Some(saved) => saved.model.clone(),
            None => config.recipe.untrained()?,
        };
        let parts = Parts::new(measurement, config.train_share, &start, MODELS_IN_A_ROW)?;
        let parts = if config.uses_every_peak() { parts.around_the_peak() } else { parts };
        let parts = parts.behind(&ahead);
        let target = Target::choose(measurement, config);
        let signal = match target.reduced {
            Some(_) => parts.of(target.signal(measurement)).into_owned().into(),
            None => parts.of(measurement.signal()),
        };
        let plan = &measurement.capture.plan;
        let lesson = plan.is_tones().then(|| with_speech(&signal, plan, &parts.split.train));
        let imbalance = last.and_then(|saved| saved.imbalance.clone());
        let imbalance = imbalance.filter(|_| config.corrects_imbalance);
        let capture = CorrectedCapture::new(parts, ahead.with_imbalance(imbalance), &start);
        Ok(Self { measurement, config, last, start, capture, target, signal, lesson })
    }

    pub fn is_tones(&self) -> bool {
        self.measurement.capture.plan.is_tones()
    }

    pub fn purpose(&self) -> Purpose {
        if self.last.is_some() { Purpose::LaterRound } else { Purpose::FirstRound }
    }

    /// Tones cannot tell an image from the amplifier's own response. One that the check has laid to
    /// the receiver is not sent, and cancelling it would put it on the air.
    pub fn looks_for_imbalance(&self) -> bool {
        let is_left_in = |flaw: &Contribution| flaw.code == Cause::Image && !flaw.removed;
        let has_receivers = self.measurement.capture.flaws.iter().any(is_left_in);
        self.config.corrects_imbalance && !self.is_tones() && !has_receivers
    }

    /// The baselines of the amplifier, once any imbalance is out of their way. It starts from the
    /// image that the check has found, and else from what the baselines show.
    pub fn fit_baselines(&mut self) -> Result<Baselines, TaskError> {
        if !self.looks_for_imbalance() {
            return self.capture.baselines();
        }
        let is_unknown = self.capture.ahead.imbalance().is_none();
        if let Some(start) = self.measurement.capture.sent_image().filter(|_| is_unknown) {
            self.capture.start_from(start)?;
        } else {
            let baselines = self.capture.baselines()?;
            if !self.capture.shows_imbalance(baselines.richest()) {
                return Ok(baselines);
            }
        }
        self.capture.fit_linear_imbalance()?;
        self.capture.baselines()
    }

    pub fn goal(&self) -> Goal<'_> {
        let signal = self.lesson.as_deref().unwrap_or(&self.signal);
        Goal::new(self.capture.signals(), signal, self.target.gain, self.target.limit)
    }

    /// `model` with all that goes before and after it.
    pub fn predistorter(&self, model: AnyModel) -> Predistorter {
        let mut predistorter = Predistorter::new(model, self.target.gain, self.target.limit);
        predistorter.crest_limit = self.target.reduced.as_ref().map(|reduced| reduced.limit);
        if !predistorter.model.can_undo_imbalance() {
            predistorter.set_stages(&self.capture.ahead.stages);
        }
        predistorter
    }
}
