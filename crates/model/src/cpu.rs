//! The CPU back end: cuts an evaluation into tasks and adds their results in a fixed order, so
//! that the answer does not depend on how many threads or workers ran them.

use std::sync::Arc;

use async_trait::async_trait;

use crate::kernel::TILE;
use crate::{Backend, BackendError, Evaluator, Gram, LossGradient, Output, Problem, Span, Work};

/// The most tasks in one evaluation; it divides evenly among 2, 3, 4, 6, 8 or 12 workers.
const TASKS: usize = 24;

/// About 60 ms of gradient on one core in a browser.
const WORK_PER_CALL: usize = 48_000_000;

/// Somewhere to run tasks.
#[async_trait(?Send)]
pub trait Executor {
    /// What runs the tasks, in words for the user.
    fn name(&self) -> String;

    /// Takes the problem that later tasks evaluate.
    async fn load(&mut self, problem: Arc<Problem>) -> Result<(), BackendError>;

    /// One output for each task, in order.
    async fn run(
        &mut self,
        work: Work,
        weights: &[f32],
        tasks: &[&[Span]],
    ) -> Result<Vec<Output>, BackendError>;

    /// Adds the products of `rows` to JᵀJ.
    fn add_rows(&self, gram: &mut Gram, rows: &[f32]) {
        gram.add_rows(rows);
    }
}

/// The back end that cuts an evaluation into tasks for an [`Executor`].
pub struct Cpu<E>(pub E);

impl<E: Executor> Cpu<E> {
    async fn outputs(
        &mut self,
        work: Work,
        weights: &[f32],
        spans: &[Span],
    ) -> Result<Vec<Output>, BackendError> {
        let tiles: Vec<Span> = spans.iter().flat_map(|span| span.pieces(TILE)).collect();
        let count = tiles.len().min(TASKS);
        let border = |task: usize| task * tiles.len() / count;
        let tasks: Vec<_> = (0..count).map(|task| &tiles[border(task)..border(task + 1)]).collect();
        self.0.run(work, weights, &tasks).await
    }
}

fn add_up(outputs: Vec<Output>, len: usize) -> Vec<f64> {
    let mut total = vec![0.0; len];
    for output in outputs {
        if let Output::Sums(sums) = output {
            total.iter_mut().zip(sums).for_each(|(total, sum)| *total += sum);
        }
    }
    total
}

#[async_trait(?Send)]
impl<E: Executor> Backend for Cpu<E> {
    fn name(&self) -> String {
        self.0.name()
    }

    fn work_per_call(&self) -> usize {
        WORK_PER_CALL
    }

    async fn load(&mut self, problem: Arc<Problem>) -> Result<(), BackendError> {
        self.0.load(problem).await
    }

    async fn losses(
        &mut self,
        population: &[Vec<f32>],
        spans: &[Span],
    ) -> Result<Vec<f64>, BackendError> {
        let mut losses = Vec::new();
        for weights in population {
            losses.extend(add_up(self.outputs(Work::Loss, weights, spans).await?, 1));
        }
        Ok(losses)
    }

    async fn gradient(
        &mut self,
        weights: &[f32],
        spans: &[Span],
    ) -> Result<LossGradient, BackendError> {
        let outputs = self.outputs(Work::Gradient, weights, spans).await?;
        let mut gradient = add_up(outputs, 1 + weights.len());
        Ok(LossGradient { loss: gradient.remove(0), gradient })
    }

    async fn rows(&mut self, weights: &[f32], probes: &[Span]) -> Result<Vec<f32>, BackendError> {
        let mut rows = Vec::with_capacity(2 * probes.len() * weights.len());
        for output in self.outputs(Work::Rows, weights, probes).await? {
            if let Output::Rows(part) = output {
                rows.extend(part);
            }
        }
        Ok(rows)
    }

    async fn add_gram(
        &mut self,
        weights: &[f32],
        probes: &[Span],
        gram: &mut Gram,
    ) -> Result<(), BackendError> {
        let rows = self.rows(weights, probes).await?;
        self.0.add_rows(gram, &rows);
        Ok(())
    }
}

pub(crate) fn nothing_loaded() -> BackendError {
    BackendError("The back end was asked to evaluate before it was given a problem.".into())
}

/// Runs every task on the calling thread.
#[derive(Default)]
pub struct ThisThread(Option<Evaluator>);

#[async_trait(?Send)]
impl Executor for ThisThread {
    fn name(&self) -> String {
        "CPU, 1 thread".into()
    }

    async fn load(&mut self, problem: Arc<Problem>) -> Result<(), BackendError> {
        self.0 = Some(Evaluator::new(problem));
        Ok(())
    }

    async fn run(
        &mut self,
        work: Work,
        weights: &[f32],
        tasks: &[&[Span]],
    ) -> Result<Vec<Output>, BackendError> {
        let evaluator = self.0.as_mut().ok_or_else(nothing_loaded)?;
        Ok(tasks.iter().map(|spans| evaluator.run(work, weights, spans)).collect())
    }
}
