//! The task `linearise`: a model of the amplifier, then a predistorter for it.
//!
//! A predistorter learns the quirks of the model that it is trained through, so that model's
//! verdict on it is far too kind. The prediction comes from a separate validation model.

mod advice;
mod chain;
mod conclusion;
mod modulator;
mod noise;
mod predictor;
mod refit;
mod resumed;
mod target;
mod waveform;

use conclusion::Conclusion;
use dpd_results::{Error, FitResult, SavedModel};
use dpd_signal::Complex64;
use dpd_train::{Goal, Job, Progress, Purpose, Search, TrainedModel, Trainer};
use modulator::Corrected;
use predictor::{Predictor, Scene};
pub use refit::refit;
pub use resumed::{chain, redeploy, trade_off};
use target::Target;
use waveform::Waveform;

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
    let known =
        previous.and_then(|saved| saved.imbalance.clone()).filter(|_| config.corrects_imbalance);
    let mut capture = Corrected::new(parts.signals(), known, &start);
    // Tones cannot tell an image from the amplifier's own response.
    let corrects = config.corrects_imbalance && !measurement.capture.plan.is_tones();
    let baselines = capture.baselines(corrects).ok_or_else(conclusion::silent)?;
    let target = &Target::choose(measurement, config);
    let wanted = parts.of(target.signal(measurement));
    let (signals, imbalance) = (capture.signals(), capture.imbalance.as_ref());
    let goal = Goal::new(signals.clone(), &wanted, target.gain, target.limit);

    // While the run goes on, it is measured on an excerpt.
    let live = &Reporter::excerpt(measurement, config);
    let waveform = &Waveform::new(live, target);
    let analyser = &waveform.analyser(&measurement.capture);
    let scene = Scene { reporter: live, waveform, analyser, target, imbalance: None };
    let rough = Predictor::new(Scene { imbalance, ..scene }, baselines.richest());

    // A first estimate stands in for the predistorter while the amplifier is modelled.
    let estimate = match previous {
        None => trainer.first_estimate(recipe, &goal, &baselines).await?,
        Some(_) => None,
    };
    let with_estimate = |amplifier: &TrainedModel| {
        let estimate = estimate.clone().filter(|_| amplifier.failure().is_none());
        let prediction = estimate.map(|model| rough.predict(&amplifier.followed_by(model), None));
        let notes = prediction.iter().map(|_| advice::first_estimate()).collect();
        live.result(
            amplifier,
            Extras { notes, prediction, imbalance: imbalance.cloned(), ..Extras::default() },
        )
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
    let scores = baselines::score(&baselines, &signals, Gain::Mean);
    if corrects && capture.improve(&amplifier.model, Search::All) {
        amplifier = amplifier.scored_on(&capture.signals(), Complex64::ONE);
    }
    let imbalance = capture.imbalance.as_ref();
    let transmitter = modulator::Transmitter { imbalance, amplifier: &amplifier.model };
    amplifier.fit.test_nmse_db = parts.test_db(&transmitter, Complex64::ONE);

    let conclusion = Conclusion::new(measurement, config, &capture, (target, &wanted), &amplifier)?;
    let predictor = Predictor::new(Scene { imbalance, ..scene }, &*conclusion.validation.model);
    let show = |progress: &Progress| {
        let status = Status::of("Predistorter", progress, [AMPLIFIER_SHARE, 1.0]);
        watch(status, &|| {
            let prediction = Some(predictor.predict(&(progress.so_far)(), Some(&amplifier.model)));
            let (baselines, notes) = (scores.clone(), vec![advice::excerpt()]);
            live.result(
                &amplifier,
                Extras { gain: None, baselines, notes, prediction, imbalance: imbalance.cloned() },
            )
        });
    };
    let mut job = Job::new(recipe, previous.and_then(SavedModel::trained_predistorter), &show);
    let spent = trainer.host.seconds() - started;
    job.budget.seconds = recipe.budget.seconds.map(|all| (all - spent).max(all * LEAST_SHARE));
    let cascade =
        trainer.predistorter(job, &conclusion.goal(), &amplifier, config.learning).await?;
    Ok(conclusion.result(trainer.host, &cascade, scores).await)
}
