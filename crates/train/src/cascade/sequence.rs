//! Several trainings in a row that the user sees as one, with one budget and one history.

use async_trait::async_trait;
use dpd_model::{Backend, Cascade, Cpu, Shape, ThisThread};
use dpd_optim::{Budget, Monitor, Outcome, Record, Stop};
use dpd_results::Error;

use super::Training;
use super::objective::CascadeObjective;
use crate::trained::cuts_short;
use crate::{Host, Job, Progress, TrainedModel, Trainer};

/// The part of a budget that may be spent before the last training.
const PREPARATION_SHARE: f64 = 2.0 / 3.0;

/// A model this small trains on a few thousand samples, which one thread finishes in about the
/// time that it takes to ask another.
const LOCAL_PARAMETERS: usize = 300;

pub struct Sequence<'a> {
    host: &'a dyn Host,
    backend: &'a mut dyn Backend,
    job: Job<'a>,
    shape: Shape,
    /// That of the last training, in whose passes the others are counted.
    work: f64,
    started: f64,
    so_far: Outcome,
}

/// How one training counts in its sequence.
struct Step<'a> {
    starts: usize,
    budget: Budget,
    /// The weights of the sequence's cascade, given the trained ones.
    whole: &'a dyn Fn(&[f64]) -> Vec<f64>,
    /// Its best point counts only if it beats the earlier trainings'.
    competes: bool,
    is_local: bool,
}

impl<'a> Sequence<'a> {
    /// A sequence that will end with a training like `last`.
    pub fn new(trainer: &'a mut Trainer<'_>, job: Job<'a>, last: &Training<'_>) -> Self {
        let so_far = Outcome { best: last.start.weights.clone(), ..Outcome::default() };
        let host = trainer.host;
        let shape = last.start.shape;
        let work = last.work();
        let started = host.seconds();
        Self { host, backend: trainer.backend, job, shape, work, started, so_far }
    }

    /// Trains a part of the cascade for at most `iterations`, and returns it with its validation error.
    /// With nothing left to spend, or after a stop, the part comes back as it was.
    pub async fn train_part(
        &mut self,
        training: &Training<'_>,
        iterations: usize,
        whole: &dyn Fn(&[f64]) -> Vec<f64>,
    ) -> Result<(Cascade, f64), Error> {
        let limit = Budget { iterations: Some(iterations), ..Budget::default() };
        let is_local = training.start.weights.len() <= LOCAL_PARAMETERS;
        self.prepare(training, Step { starts: 1, budget: limit, whole, competes: true, is_local })
            .await
    }

    /// Trains the whole cascade within `limit`, on a problem that only leads up to the last one.
    pub async fn warm_up(
        &mut self,
        training: &Training<'_>,
        limit: Budget,
    ) -> Result<(Cascade, f64), Error> {
        let whole = &<[f64]>::to_vec;
        let step = Step { starts: 1, budget: limit, whole, competes: false, is_local: false };
        self.prepare(training, step).await
    }

    /// Spends the rest of the budget.
    pub async fn finish(mut self, training: &Training<'_>) -> Result<TrainedModel, Error> {
        if !cuts_short(self.so_far.stop.as_ref()) {
            let starts = self.job.recipe.starts;
            let budget = self.left(1.0, training);
            let whole = &|point: &[f64]| training.weights_at(point);
            self.run(training, Step { starts, budget, whole, competes: false, is_local: false })
                .await?;
        }
        let mut trained = TrainedModel::new(self.shape, &self.so_far);
        trained.fit.backend = self.backend.name();
        Ok(trained)
    }

    async fn prepare(
        &mut self,
        training: &Training<'_>,
        step: Step<'_>,
    ) -> Result<(Cascade, f64), Error> {
        let left = self.left(PREPARATION_SHARE, training);
        let limit = step.budget;
        let is_spent =
            left.iterations == Some(0) || [left.seconds, left.passes].contains(&Some(0.0));
        if is_spent || cuts_short(self.so_far.stop.as_ref()) {
            return Ok((training.start.clone(), f64::INFINITY));
        }
        let budget = Budget {
            iterations: left.iterations.into_iter().chain(limit.iterations).min(),
            seconds: left.seconds.into_iter().chain(limit.seconds).reduce(f64::min),
            passes: left.passes.into_iter().chain(limit.passes).reduce(f64::min),
        };
        let outcome = self.run(training, Step { budget, ..step }).await?;
        let error = outcome.best_record.map_or(f64::INFINITY, |best| best.errors.validation);
        Ok((Cascade { shape: training.start.shape, weights: outcome.best }, error))
    }

    /// What is left for `training` of this share of the budget.
    fn left(&self, share: f64, training: &Training<'_>) -> Budget {
        let Budget { iterations, seconds, passes } = self.job.budget;
        let left = |whole: f64, spent: f64| (whole * share - spent).max(0.0);
        Budget {
            iterations: iterations
                .map(|whole| left(whole as f64, self.so_far.iterations as f64) as usize),
            seconds: seconds.map(|whole| left(whole, self.so_far.seconds)),
            passes: passes
                .map(|whole| left(whole, self.so_far.passes) * (self.work / training.work())),
        }
    }

    async fn run(&mut self, training: &Training<'_>, step: Step<'_>) -> Result<Outcome, Error> {
        let local = &mut Cpu(ThisThread::default());
        let backend: &mut dyn Backend = if step.is_local { local } else { self.backend };
        let mut objective = CascadeObjective::load(self.host, backend, training).await?;
        // A fit's clock starts with its first evaluation.
        match self.so_far.history.is_empty() {
            true => self.started = self.host.seconds(),
            false => self.so_far.seconds = self.host.seconds() - self.started,
        }
        let mut watcher = Watcher {
            host: self.host,
            job: self.job,
            shape: self.shape,
            earlier: &self.so_far,
            step: &step,
            pass: training.work() / self.work,
        };
        let recipe = self.job.recipe;
        let conditions = (&recipe.options, step.budget, recipe.seed);
        let method = recipe.method;
        let start = training.first_point();
        let outcome = method
            .minimise_from(step.starts, &mut objective, &mut watcher, start, conditions)
            .await;
        self.so_far = watcher.joined(&outcome);
        match (self.so_far.best_record, &outcome.stop) {
            (_, Some(Stop::Failed(reason))) if outcome.iterations == 0 => {
                Err(Error(reason.clone()))
            }
            (None, Some(Stop::Diverged)) => Err(Error(
                "The untrained model's output overflows. Use the shifted initialisation, or fewer \
                 layers."
                    .into(),
            )),
            _ => Ok(outcome),
        }
    }
}

struct Watcher<'a> {
    host: &'a dyn Host,
    job: Job<'a>,
    shape: Shape,
    earlier: &'a Outcome,
    step: &'a Step<'a>,
    /// One of this training's passes, in the sequence's.
    pass: f64,
}

impl Watcher<'_> {
    fn joined(&self, later: &Outcome) -> Outcome {
        let earlier = self.earlier;
        let shifted = |record: &Record| Record {
            iteration: earlier.iterations + record.iteration,
            seconds: earlier.seconds + record.seconds,
            passes: earlier.passes + record.passes * self.pass,
            errors: record.errors,
        };
        let rival = earlier.best_record.filter(|_| self.step.competes);
        let wins = |own: &Record| rival.is_none_or(|r| own.errors.validation < r.errors.validation);
        let (best, best_record) = match later.best_record.filter(wins) {
            Some(record) => ((self.step.whole)(&later.best), Some(shifted(&record))),
            None => (earlier.best.clone(), earlier.best_record),
        };
        let history = earlier.history.iter().copied().chain(later.history.iter().map(shifted));
        Outcome {
            best,
            best_record,
            history: history.collect(),
            iterations: earlier.iterations + later.iterations,
            seconds: earlier.seconds + later.seconds,
            passes: earlier.passes + later.passes * self.pass,
            stop: later.stop.clone(),
        }
    }
}

#[async_trait(?Send)]
impl Monitor for Watcher<'_> {
    fn seconds(&self) -> f64 {
        self.host.seconds()
    }

    async fn recorded(&mut self, later: &Outcome) {
        let (budget, so_far) = (self.job.budget, self.joined(later));
        let of_all_starts = |done: f64, each: f64| done / (each.max(1.0) * self.step.starts as f64);
        let spent = [
            budget.iterations.map(|each| of_all_starts(so_far.iterations as f64, each as f64)),
            budget.passes.map(|each| of_all_starts(so_far.passes, each)),
            budget.seconds.map(|budget| so_far.seconds / budget),
        ];
        let spent = spent.into_iter().flatten().reduce(f64::max);
        let best_db = so_far.best_record.map_or(0.0, |best| 10.0 * best.errors.validation.log10());
        (self.job.watch)(&Progress {
            iteration: so_far.iterations,
            best_db,
            spent: spent.map(|spent| spent.min(1.0)),
            so_far: &|| TrainedModel::new(self.shape, &so_far),
        });
    }
}
