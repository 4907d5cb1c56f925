//! Runs a study, one fit after another, so that each has the whole device.

use std::cell::RefCell;

use dpd_optim::Stop;
use dpd_results::study::{Kind, Trial};
use dpd_results::{Error, StopReason, Study};
use dpd_train::{Baselines, Job, Progress, Split, Trainer};

use super::config::QUICK_SAMPLES;
use super::landscape::Mapper;
use super::{PlannedFit, StudyConfig, levels, online};
use crate::baselines::{self, Gain};
use crate::parts::Parts;
use crate::{Measurement, Status, TaskError, Watch};

/// Fits that fail mostly do so for one reason.
const MOST_NOTES: usize = 2;

/// [`try_study`], with an error that is only a message.
pub async fn study(
    trainer: &mut Trainer<'_>,
    measurement: &Measurement,
    config: &StudyConfig,
    watch: Watch<'_, Study>,
) -> Result<Study, Error> {
    Ok(try_study(trainer, measurement, config, watch).await?)
}

/// Runs a race or a study, on the amplifier or the correction. One that is stopped gives what it
/// has; a fit that cannot be made leaves a note.
pub async fn try_study(
    trainer: &mut Trainer<'_>,
    measurement: &Measurement,
    config: &StudyConfig,
    watch: Watch<'_, Study>,
) -> Result<Study, TaskError> {
    measurement.require_usable()?;
    let mut study = Study::default();
    study.kind = config.kind;
    study.planned = config.fits.len();
    study.report = measurement.figures(&config.base);
    if config.kind == Kind::Online {
        return Ok(online::track(trainer, measurement, config, study, watch).await?);
    }
    let needs_output = config.has_papers_objective && measurement.correction;
    let of_output = needs_output.then(|| measurement.complement());
    let measurement = of_output.as_ref().unwrap_or(measurement);
    let mut mapper =
        (config.maps_landscape && config.kind == Kind::Race).then(RefCell::<Mapper>::default);
    for (done, fit) in config.fits.iter().enumerate() {
        let outcome = async {
            let parts = parts(measurement, config, fit)?;
            if study.conditions.is_empty() {
                study.conditions = conditions(config, &parts.split);
            }
            let show = |progress: &Progress| {
                let name = format!("{}/{} {}", done + 1, study.planned, fit.trial.label);
                let fraction = (done as f64 + progress.spent.unwrap_or(0.0)) / study.planned as f64;
                let status =
                    Status { fraction: Some(fraction), ..Status::of(&name, progress, [0.0; 2]) };
                mapper.iter().for_each(|own| {
                    own.borrow_mut().visit(done, (progress.so_far)().model.weights())
                });
                watch(status, &|| {
                    let mut study = study.clone();
                    study.landscape = mapper.as_ref().map(|own| own.borrow().so_far());
                    extended(study, config, fit.trial.with_fit(&(progress.so_far)().fit))
                });
            };
            let mut job = Job::new(&fit.config.recipe, None, &show);
            let signals = parts.signals();
            job.budget = config.budget;
            let trained = trainer.plain(job, &signals).await?;
            // Once, beside the first model that ends well.
            if study.kind == Kind::Depth
                && study.report.baselines.is_empty()
                && !(measurement.correction || trained.was_cut_short())
                && let Some(fitted) = Baselines::fit(&signals)
            {
                study.report.baselines = baselines::score(&fitted, &signals, Gain::Mean);
            }
            Ok(trained)
        }
        .await;
        let trial = outcome
            .as_ref()
            .map_or_else(|_| failed(&fit.trial), |trained| fit.trial.with_fit(&trained.fit));
        study = extended(study, config, trial);
        if let Some((mapper, trained)) =
            mapper.as_mut().map(RefCell::get_mut).zip(outcome.as_ref().ok())
        {
            mapper.end(done, trained.model.weights(), trained.fit.train_nmse_db.unwrap_or(0.0));
            // Each map takes as long as some hundred passes, so a long race gets few.
            let is_last = done + 1 == config.fits.len();
            let parts = parts(measurement, config, fit)?;
            let mut mapped = Ok(());
            if (is_last || (done + 1).is_power_of_two()) && trained.stop != Some(Stop::Stopped) {
                mapped = mapper.map(trainer, &fit.config.recipe, &parts.signals()).await;
                if is_last && mapped.is_ok() {
                    mapped =
                        mapper.join_minima(trainer, &fit.config.recipe, &parts.signals()).await;
                }
            }
            study.landscape = Some(mapper.so_far());
            if mapped == Err(Stop::Stopped) {
                return Ok(study.stopped());
            }
        }
        match outcome.map(|trained| trained.stop) {
            Ok(Some(Stop::Stopped)) => return Ok(study.stopped()),
            Ok(Some(Stop::Failed(reason))) | Err(Error(reason))
                if study.notes.len() < MOST_NOTES =>
            {
                study.notes.push(format!("{}: {reason}", fit.trial.label));
            }
            _ => {}
        }
    }
    match study.notes.first() {
        Some(note) if study.trials.iter().all(|trial| trial.validation_db.is_none()) => {
            Err(TaskError::NoFit(note.clone()))
        }
        _ => Ok(study),
    }
}

fn parts<'a>(
    measurement: &'a Measurement,
    config: &StudyConfig,
    PlannedFit { config: fit, .. }: &PlannedFit,
) -> Result<Parts<'a>, TaskError> {
    let mut parts = Parts::new(measurement, fit.train_share, &fit.recipe.untrained()?, 1)?;
    parts.is_against_input |= config.has_papers_objective;
    if config.crops() {
        let Split { train, validation, .. } = &mut parts.split;
        train.end = train.end.min(train.start + QUICK_SAMPLES);
        validation.end = validation.end.min(validation.start + QUICK_SAMPLES / 3);
    }
    Ok(parts)
}

fn failed(planned: &Trial) -> Trial {
    let mut trial = planned.clone();
    trial.stop_reason = Some(StopReason::Failed);
    trial
}

fn extended(mut study: Study, config: &StudyConfig, trial: Trial) -> Study {
    study.trials.push(trial);
    if config.kind.is_timed() {
        study.levels_db =
            config.levels_db.clone().unwrap_or_else(|| levels::adapted(&study.trials));
    }
    study
}

/// What the fits have in common.
fn conditions(config: &StudyConfig, split: &Split) -> String {
    let (kind, recipe) = (config.kind, &config.base.recipe);
    let parts = [
        (kind != Kind::Depth).then(|| format!("{} model", recipe.layout())),
        kind.uses_method().then(|| recipe.method().label.to_owned()),
        // Models that look further lose a few more samples at the ends.
        (kind != Kind::Overfitting).then(|| {
            let about = if kind == Kind::Depth { "about " } else { "" };
            format!("{about}{} training samples", split.train.len())
        }),
        Some(config.describe_budget()),
        config.has_papers_objective.then(|| "the paper’s conditions, on the output".into()),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}
