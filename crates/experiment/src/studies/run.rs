//! Runs a plan, one fit after another, so that each has the whole device.

use async_trait::async_trait;
use dpd_model::Cascade;
use dpd_optim::Stop;

use super::plan::{Plan, Planned, QUICK_SAMPLES};
use super::{Kind, Study, Trial, levels, online};
use crate::settings::Settings;
use crate::settings::table::LEVELS;
use crate::split::Split;
use crate::tasks::Modelling;
use crate::tasks::baselines::{self, Gain};
use crate::training::{Stage, Trained};
use crate::{Error, Fitted, Host, Lab, Status, Subject};

/// Like [`Host::progress`], for a study.
pub type Watch<'a> = &'a dyn Fn(Status, &dyn Fn() -> Study);

/// Fits that fail mostly do so for one reason.
const MOST_NOTES: usize = 2;

/// The host of one fit among many.
pub(super) struct Relay<'a> {
    pub host: &'a dyn Host,
    pub progress: &'a dyn Fn(Status, &dyn Fn() -> Fitted),
}

#[async_trait(?Send)]
impl Host for Relay<'_> {
    fn seconds(&self) -> f64 {
        self.host.seconds()
    }

    async fn checkpoint(&self) -> Result<(), Stop> {
        self.host.checkpoint().await
    }

    fn progress(&self, status: Status, so_far: &dyn Fn() -> Fitted) {
        (self.progress)(status, so_far);
    }
}

impl Lab<'_> {
    /// Runs the race or the study that the settings name, on the amplifier or the correction. One
    /// that is stopped gives what it has; a fit that cannot be made leaves a note.
    pub async fn study(
        &mut self,
        subject: &Subject,
        settings: &Settings,
        watch: Watch<'_>,
    ) -> Result<Study, Error> {
        subject.require_usable()?;
        let plan = Plan::new(settings)?;
        let mut report = subject.report(settings);
        report.rounds.clear();
        let mut study =
            Study { kind: plan.kind, report, planned: plan.fits.len(), ..Study::default() };
        if plan.kind == Kind::Online {
            return online::track(self, subject, &plan, study, watch).await;
        }
        let given = settings.is_given(&LEVELS).then(|| levels::parse(settings.text(&LEVELS)));
        let given = given.transpose()?;
        let extended = |study: &Study, trial: Trial| {
            let mut study = study.clone();
            study.trials.push(trial);
            if plan.kind.is_timed() {
                study.levels_db = given.clone().unwrap_or_else(|| levels::adapted(&study.trials));
            }
            study
        };

        for (done, fit) in plan.fits.iter().enumerate() {
            let outcome = match prepare(subject, &plan, fit) {
                Ok(modelling) => {
                    if study.conditions.is_empty() {
                        study.conditions = conditions(&plan, settings, &modelling.split)?;
                    }
                    let progress = |status: Status, so_far: &dyn Fn() -> Fitted| {
                        let fit_so_far = || so_far().report.fit.unwrap_or_default();
                        let snapshot = || extended(&study, fit.trial.with_fit(&fit_so_far()));
                        watch(overall(status, &fit.trial, done, plan.fits.len()), &snapshot);
                    };
                    let host = &Relay { host: self.host, progress: &progress };
                    let lab = &mut Lab { host, backend: self.backend };
                    let (name, show) = (modelling.name(), &|trained| modelling.show(trained));
                    let stage = Stage { name, budget: plan.budget, share: (0.0, 1.0), show };
                    let outcome = modelling.train_plainly(lab, stage).await;
                    if let Ok(trained) = &outcome {
                        add_baselines(&mut study, &modelling, trained);
                    }
                    outcome
                }
                Err(error) => Err(error),
            };
            study = extended(&study, concluded(&fit.trial, &outcome));
            match outcome.map(|trained| trained.stop) {
                Ok(Some(Stop::Stopped)) => return Ok(Study { stopped: true, ..study }),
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
                Err(Error(format!("No fit could be made. {note}")))
            }
            _ => Ok(study),
        }
    }
}

fn prepare<'a>(
    subject: &'a Subject,
    plan: &Plan,
    fit: &'a Planned,
) -> Result<Modelling<'a>, Error> {
    let settings = &fit.settings;
    let start = Cascade::new(settings.shape()?, settings.init(), settings.seed());
    let mut modelling = Modelling::starting_at(start, subject, settings, 1)?;
    if plan.crops() {
        let Split { train, validation, .. } = &mut modelling.split;
        train.end = train.end.min(train.start + QUICK_SAMPLES);
        validation.end = validation.end.min(validation.start + QUICK_SAMPLES / 3);
    }
    Ok(modelling)
}

fn concluded(planned: &Trial, outcome: &Result<Trained, Error>) -> Trial {
    match outcome {
        Ok(trained) => planned.with_fit(&trained.fit),
        Err(_) => Trial {
            stop_reason: Some(Stop::Failed(String::new()).name().into()),
            ..planned.clone()
        },
    }
}

/// The status of one fit, as that of the whole study.
fn overall(status: Status, trial: &Trial, done: usize, planned: usize) -> Status {
    let news = status.text.split_once(": ").map_or("", |(_, news)| news);
    Status {
        text: format!("{}/{planned} {}: {news}", done + 1, trial.label),
        fraction: Some((done as f64 + status.fraction.unwrap_or(0.0)) / planned as f64),
    }
}

/// What the fits have in common.
fn conditions(plan: &Plan, settings: &Settings, split: &Split) -> Result<String, Error> {
    let (kind, shape) = (plan.kind, settings.shape()?);
    let parts = [
        (kind != Kind::Depth).then(|| format!("{} × {} model", shape.layers, shape.blocks)),
        kind.uses_method().then(|| settings.method().label.to_owned()),
        // Models that look further lose a few more samples at the ends.
        (kind != Kind::Overfitting).then(|| {
            let about = if kind == Kind::Depth { "about " } else { "" };
            format!("{about}{} training samples", split.train.len())
        }),
        Some(plan.describe_budget()),
    ];
    Ok(parts.into_iter().flatten().collect::<Vec<_>>().join(" · "))
}

/// Fits the polynomials once, beside the first cascade that ends well.
fn add_baselines(study: &mut Study, modelling: &Modelling, trained: &Trained) {
    let Modelling { subject, split, .. } = modelling;
    let (input, output) = (&subject.capture.input, &subject.capture.output);
    let wanted = study.kind == Kind::Depth && study.report.baselines.is_empty();
    if wanted
        && !(subject.correction || trained.was_cut_short())
        && let Some(polynomials) = baselines::fit(input, output, split)
    {
        study.report.baselines =
            baselines::score(&polynomials, &subject.capture, split, Gain::Mean);
    }
}
