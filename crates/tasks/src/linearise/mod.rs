//! The task `linearise`: a model of the amplifier, then a predistorter for it.
//!
//! A predistorter learns the quirks of the model that it is trained through, so that model's
//! verdict on it is far too kind. The prediction comes from a model of another family.

mod advice;
mod predictor;
mod target;

use dpd_results::{Error, FitResult};
use dpd_signal::Complex64;
use dpd_train::{Baselines, Goal, Job, Progress, Purpose, TrainedModel, Trainer};
use predictor::Predictor;
use target::Target;

use crate::baselines::{self, Gain};
use crate::parts::Parts;
use crate::reporter::{Extras, Reporter};
use crate::{FitConfig, Measurement, Status, Watch};

/// The amplifier's part of a budget in seconds.
const AMPLIFIER_SHARE: f64 = 0.4;

/// However long the amplifier took, the predistorter gets this part of the seconds.
const LEAST_SHARE: f64 = 0.1;

pub async fn run(
    trainer: &mut Trainer<'_>,
    measurement: &Measurement,
    config: &FitConfig,
    watch: Watch<'_, FitResult>,
) -> Result<FitResult, Error> {
    let (started, recipe, previous) =
        (trainer.host.seconds(), &config.recipe, measurement.previous());
    let last_amplifier = previous.map(|saved| &saved.model);
    let start = last_amplifier.cloned().map_or_else(|| recipe.untrained(), Ok)?;
    let parts = Parts::new(measurement, config.train_share, &start, 2)?;
    let signals = parts.signals();
    let reporter = Reporter::new(measurement, config, parts.split.validation.clone());
    let baselines = Baselines::fit(&signals).ok_or_else(|| {
        Error("The training part of the capture is silent. Cut the silence off.".into())
    })?;
    let target = Target::choose(measurement, config.back_off_db);
    let goal = Goal::new(signals.clone(), measurement.signal(), target.gain, target.limit);
    let predictor = Predictor::new(&reporter, &goal, baselines.richest());

    // A first estimate stands in for the predistorter while the amplifier is modelled.
    let estimate = match previous {
        None => trainer.first_estimate(recipe, &goal, &baselines).await?,
        Some(_) => None,
    };
    let with_estimate = |amplifier: &TrainedModel| {
        let estimate = estimate.clone().filter(|_| amplifier.failure().is_none());
        let prediction =
            estimate.map(|model| predictor.predict(&amplifier.followed_by(model), None));
        let notes = prediction.iter().map(|_| advice::first_estimate()).collect();
        reporter.result(amplifier, Extras { notes, prediction, ..Extras::default() })
    };
    if estimate.is_some() {
        let status = Status { text: "First estimate".into(), fraction: None };
        watch(status, &|| with_estimate(&TrainedModel::unstarted(start.clone())));
    }

    let show = |progress: &Progress| {
        let status = Status::of("Amplifier", progress, [0.0, AMPLIFIER_SHARE]);
        watch(status, &|| with_estimate(&(progress.so_far)()));
    };
    let mut job = Job::new(recipe, last_amplifier, &show);
    job.budget.seconds = recipe.budget.seconds.map(|all| all * AMPLIFIER_SHARE);
    let purpose = if previous.is_some() { Purpose::LaterRound } else { Purpose::FirstRound };
    let mut amplifier = trainer.restrained(job, &signals, &baselines, purpose).await?;
    if amplifier.was_cut_short() {
        return Ok(with_estimate(&amplifier));
    }
    amplifier.fit.test_nmse_db = parts.test_db(&amplifier.model, Complex64::ONE);
    let scores = baselines::score(&baselines, &signals, Gain::Mean);
    let scores = predictor.as_predistorters(scores, &amplifier.model);

    let with_predistorter = |trained: &TrainedModel, is_final: bool| {
        let prediction = predictor.predict(trained, Some(&amplifier.model));
        let notes = if is_final {
            advice::on(&prediction.figures, measurement, &target)
        } else {
            Vec::new()
        };
        reporter.result(
            &amplifier,
            Extras { gain: None, baselines: scores.clone(), notes, prediction: Some(prediction) },
        )
    };
    let show = |progress: &Progress| {
        let status = Status::of("Predistorter", progress, [AMPLIFIER_SHARE, 1.0]);
        watch(status, &|| with_predistorter(&(progress.so_far)(), false));
    };
    let last_predistorter = previous.and_then(|saved| saved.predistorter.as_ref());
    let mut job = Job::new(recipe, last_predistorter.map(|last| &last.model), &show);
    let spent = trainer.host.seconds() - started;
    job.budget.seconds = recipe.budget.seconds.map(|all| (all - spent).max(all * LEAST_SHARE));
    let trained = trainer.predistorter(job, &goal, &amplifier, config.learning).await?;
    Ok(with_predistorter(&trained, true))
}
