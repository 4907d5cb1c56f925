//! Each stage of a linearisation, with its start and its share of the budget.

use dpd_model::AnyModel;
use dpd_results::SavedModel;
use dpd_signal::Complex64;
use dpd_train::{Baselines, Job, Progress, Purpose, Search, TrainedModel, Trainer};

use super::amplifier_models::AmplifierModels;
use super::setup::Setup;
use crate::TaskError;

/// The amplifier's part of a budget in seconds.
pub const AMPLIFIER_SHARE: f64 = 0.4;

/// However long the amplifier took, the predistorter gets this part of the seconds.
const LEAST_SHARE: f64 = 0.1;

/// Hears how a training goes, and has no effect on it.
pub trait Observer {
    fn show(&self, progress: &Progress);
}

/// Stands in for the predistorter while a first round models the amplifier.
pub async fn first_estimate(
    trainer: &mut Trainer<'_>,
    setup: &Setup<'_>,
    baselines: &Baselines,
) -> Result<Option<AnyModel>, TaskError> {
    if setup.last.is_some() {
        return Ok(None);
    }
    Ok(trainer.first_estimate(&setup.config.recipe, &setup.goal(), baselines).await?)
}

pub async fn amplifier(
    trainer: &mut Trainer<'_>,
    setup: &Setup<'_>,
    baselines: &Baselines,
    observer: &dyn Observer,
) -> Result<TrainedModel, TaskError> {
    let show = |progress: &Progress| observer.show(progress);
    let last = setup.last.map(|saved| &saved.model);
    let mut job = Job::new(&setup.config.recipe, last, &show);
    job.budget.seconds = job.budget.seconds.map(|all| all * AMPLIFIER_SHARE);
    let purpose = if last.is_some() { Purpose::LaterRound } else { Purpose::FirstRound };
    Ok(trainer.regularised(job, &setup.capture.signals(), baselines, purpose).await?)
}

/// Takes any imbalance that only the trained model shows, and scores that model behind it.
pub fn imbalance(setup: &mut Setup, mut amplifier: TrainedModel) -> TrainedModel {
    if setup.looks_for_imbalance() && setup.capture.improve(&amplifier.model, Search::All) {
        amplifier = amplifier.scored_on(&setup.capture.signals(), Complex64::ONE);
    }
    amplifier.fit.test_nmse_db = setup.capture.test_db(&amplifier.model);
    amplifier
}

/// `started` is when the whole run began, by the host's clock.
pub async fn predistorter(
    trainer: &mut Trainer<'_>,
    models: &AmplifierModels<'_>,
    started: f64,
    observer: &dyn Observer,
) -> Result<TrainedModel, TaskError> {
    let Setup { config, last, .. } = models.setup;
    let show = |progress: &Progress| observer.show(progress);
    let last = last.and_then(SavedModel::trained_predistorter);
    let mut job = Job::new(&config.recipe, last, &show);
    let spent = trainer.host.seconds() - started;
    job.budget.seconds = job.budget.seconds.map(|all| (all - spent).max(all * LEAST_SHARE));
    Ok(trainer.predistorter(job, &models.goal(), models.trained, config.learning).await?)
}
