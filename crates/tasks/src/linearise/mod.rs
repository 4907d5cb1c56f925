//! The task `linearise`: a model of the amplifier, then a predistorter for it.
//!
//! A predistorter learns the quirks of the model that it is trained through, so that model's
//! verdict on it is far too kind. The prediction comes from a separate validation model.

mod advice;
mod noise;
mod predictor;
mod target;

use dpd_model::Model;
use dpd_results::{Error, FitResult};
use dpd_signal::Complex64;
use dpd_train::{Baselines, Goal, Job, Progress, Purpose, TrainedModel, Trainer, ValidationModel};
use predictor::{Predictor, Waveform};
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
    let silent =
        || Error("The training part of the capture is silent. Cut the silence off.".into());
    let baselines = Baselines::fit(&signals).ok_or_else(silent)?;
    let (target, wanted) = (Target::choose(measurement, config.back_off_db), parts.wanted());
    let mut goal = Goal::new(signals.clone(), &wanted, target.gain, target.limit);

    // While the run goes on, it is measured on an excerpt.
    let live = Reporter::excerpt(measurement, config);
    let excerpt = Waveform::excerpt(&live);
    let on_excerpt = (&excerpt, &excerpt.analyser(&measurement.capture));
    let rough = Predictor::new(&live, on_excerpt, &target, baselines.richest());

    // A first estimate stands in for the predistorter while the amplifier is modelled.
    let estimate = match previous {
        None => trainer.first_estimate(recipe, &goal, &baselines).await?,
        Some(_) => None,
    };
    let with_estimate = |amplifier: &TrainedModel| {
        let estimate = estimate.clone().filter(|_| amplifier.failure().is_none());
        let prediction = estimate.map(|model| rough.predict(&amplifier.followed_by(model), None));
        let notes = prediction.iter().map(|_| advice::first_estimate()).collect();
        live.result(amplifier, Extras { notes, prediction, ..Extras::default() })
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
    let mut scores = baselines::score(&baselines, &signals, Gain::Mean);

    let is_tones = measurement.capture.plan.is_tones();
    let validation = match is_tones {
        true => ValidationModel::for_tones(&signals),
        false => ValidationModel::for_carriers(&signals, &amplifier.model),
    };
    let validation = validation.ok_or_else(silent)?;
    goal.guide = is_tones.then_some(&*validation.model);
    let predictor = Predictor::new(&live, on_excerpt, &target, &*validation.model);
    let show = |progress: &Progress| {
        let status = Status::of("Predistorter", progress, [AMPLIFIER_SHARE, 1.0]);
        watch(status, &|| {
            let prediction = Some(predictor.predict(&(progress.so_far)(), Some(&amplifier.model)));
            live.result(
                &amplifier,
                Extras {
                    gain: None,
                    baselines: scores.clone(),
                    notes: vec![advice::excerpt()],
                    prediction,
                },
            )
        });
    };
    let last_predistorter = previous.and_then(|saved| saved.predistorter.as_ref());
    let mut job = Job::new(recipe, last_predistorter.map(|last| &last.model), &show);
    let spent = trainer.host.seconds() - started;
    job.budget.seconds = recipe.budget.seconds.map(|all| (all - spent).max(all * LEAST_SHARE));
    let trained = trainer.predistorter(job, &goal, &amplifier, config.learning).await?;

    // In the end all of the waveform is predicted, as it will be played.
    let reporter = Reporter::whole(measurement, config);
    let waveform = Waveform::whole(&reporter);
    let on_waveform = (&waveform, &waveform.analyser(&measurement.capture));
    let mut predictor = Predictor::new(&reporter, on_waveform, &target, &*validation.model);
    predictor.alternatives = &validation.alternatives;
    let prediction = predictor.predict(&trained, Some(&amplifier.model));
    if let Some(inverses) = goal.baselines() {
        // Tones leave the cascade free at the frequencies that a predistorter adds.
        let other: &dyn Model = if is_tones { &*validation.model } else { &amplifier.model };
        scores =
            Predictor::new(&reporter, on_waveform, &target, other).of_baselines(scores, &inverses);
    }
    let in_a_loop = on_waveform.1.input_aclr_in_a_loop();
    let notes = advice::on(&prediction.figures, measurement, &target, (in_a_loop, config.ends));
    Ok(reporter.result(
        &amplifier,
        Extras { gain: None, baselines: scores, notes, prediction: Some(prediction) },
    ))
}
