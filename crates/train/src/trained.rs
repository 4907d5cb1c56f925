//! What a training gives.

use dpd_model::{AnyModel, Cascade, Shape};
use dpd_optim::{Outcome, Stop};
use dpd_results::report::TrainingReport;
use dpd_signal::Complex64;

use crate::Signals;

/// The best model of a training, and how it was reached.
#[derive(Clone)]
#[non_exhaustive]
pub struct TrainedModel {
    /// The iterate with the least validation error.
    pub model: AnyModel,
    /// Its errors and its history.
    pub fit: TrainingReport,
    /// `None` while it goes on.
    pub stop: Option<Stop>,
}

impl TrainedModel {
    pub(crate) fn new(shape: Shape, outcome: &Outcome) -> Self {
        Self::of(Cascade { shape, weights: outcome.best.clone() }.into(), outcome)
    }

    fn of(mut model: AnyModel, outcome: &Outcome) -> Self {
        // Single precision is what is evaluated, so it is the exact model.
        model.weights_mut().iter_mut().for_each(|weight| *weight = f64::from(*weight as f32));
        Self { fit: TrainingReport::new(&model, outcome), model, stop: outcome.stop.clone() }
    }

    /// A model whose training has not begun.
    pub fn unstarted(model: AnyModel) -> Self {
        Self::of(model, &Outcome::default())
    }

    /// A model whose training has ended, as its report tells.
    pub fn finished(model: AnyModel, fit: TrainingReport) -> Self {
        Self { model, fit, stop: Some(Stop::Converged) }
    }

    /// `model` as the next training of the same run, which has not begun, and ends if this one does.
    pub fn followed_by(&self, model: AnyModel) -> Self {
        let mut next = Self { stop: self.stop.clone(), ..Self::unstarted(model) };
        next.fit.stop_reason = self.fit.stop_reason.clone();
        next.fit.backend = self.fit.backend.clone();
        next
    }

    /// With the errors that the model times `gain` has on `signals`.
    pub fn scored_on(mut self, signals: &Signals, gain: Complex64) -> Self {
        let error_db = |part| Some(signals.error_db(&self.model, gain, part));
        self.fit.train_nmse_db = error_db(&signals.split.train);
        self.fit.validation_nmse_db = error_db(&signals.split.validation);
        self
    }

    /// Whether the user stopped it or it failed, so that nothing more should be done.
    pub fn was_cut_short(&self) -> bool {
        cuts_short(self.stop.as_ref())
    }

    /// Why it ended badly, if it did.
    pub fn failure(&self) -> Option<String> {
        match self.stop.as_ref()? {
            Stop::Failed(reason) => Some(reason.clone()),
            Stop::Diverged => Some(format!(
                "The fit diverged at iteration {}; the best model before that is kept. Try a \
                 smaller step, or another method.",
                self.fit.iterations
            )),
            _ => None,
        }
    }

    /// The validation error as a power ratio.
    pub(crate) fn error(&self) -> f64 {
        self.fit.validation_nmse_db.map_or(1.0, |db| 10f64.powf(db / 10.0))
    }
}

pub fn cuts_short(stop: Option<&Stop>) -> bool {
    matches!(stop, Some(Stop::Stopped | Stop::Diverged | Stop::Failed(_)))
}
