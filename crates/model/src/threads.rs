//! Runs tasks on native threads.

use std::sync::{Arc, Mutex, PoisonError};

use async_trait::async_trait;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::cpu::nothing_loaded;
use crate::{BackendError, Evaluator, Executor, Gram, Output, Problem, Span, Work};

/// Runs tasks on a pool of native threads.
pub struct Threads {
    pool: ThreadPool,
    /// One for each thread, which keeps its buffers in its own cache.
    evaluators: Vec<Mutex<Evaluator>>,
}

impl Threads {
    /// `None` takes every core.
    pub fn new(count: Option<usize>) -> Result<Self, BackendError> {
        let pool = ThreadPoolBuilder::new().num_threads(count.unwrap_or(0)).build();
        let pool = pool.map_err(|error| BackendError(format!("Cannot start threads: {error}.")))?;
        Ok(Self { pool, evaluators: Vec::new() })
    }
}

#[async_trait(?Send)]
impl Executor for Threads {
    fn name(&self) -> String {
        match self.pool.current_num_threads() {
            1 => "CPU, 1 thread".into(),
            count => format!("CPU, {count} threads"),
        }
    }

    async fn load(&mut self, problem: Arc<Problem>) -> Result<(), BackendError> {
        self.evaluators = self.pool.broadcast(|_| Mutex::new(Evaluator::new(problem.clone())));
        Ok(())
    }

    async fn run(
        &mut self,
        work: Work,
        weights: &[f32],
        tasks: &[&[Span]],
    ) -> Result<Vec<Output>, BackendError> {
        let evaluators = &self.evaluators;
        let run = |spans: &&[Span]| {
            let own = evaluators.get(rayon::current_thread_index().unwrap_or(0));
            let own = own.ok_or_else(nothing_loaded)?.lock();
            Ok(own.unwrap_or_else(PoisonError::into_inner).run(work, weights, spans))
        };
        self.pool.install(|| tasks.par_iter().with_max_len(1).map(run).collect())
    }

    fn add_rows(&self, gram: &mut Gram, rows: &[f32]) {
        let panels: Vec<_> = gram.panels(rows).collect();
        self.pool.install(|| panels.into_par_iter().with_max_len(1).for_each(|add| add()));
    }
}
