//! Chooses between the CPU and the GPU, and goes on with the CPU if the GPU fails.

mod memory;
mod on_demand;
#[cfg(test)]
mod tests;
mod trial;

use std::sync::Arc;

use async_trait::async_trait;
use dpd_gpu::{Adapters, Unavailable};
use dpd_model::{Backend, BackendError, Gram, LossGradient, Problem, Span};
pub use memory::BackendTimings;
use memory::{Routing, Subject};
pub use on_demand::GpuFinder;
use on_demand::{Directly, OnDemand};
use serde::Deserialize;
use trial::{Clock, Trial};

/// Where the user wants the model evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum BackendChoice {
    /// Whichever is the faster for each kind of work, once the GPU has agreed with the CPU.
    Auto,
    /// On the CPU alone.
    Cpu,
    /// On a GPU, if there is one.
    Gpu,
}

/// A back end that is the CPU, the GPU, or each for what it does best.
pub struct Hardware<'a> {
    /// Always holds the problem, so it can take over any call.
    cpu: Box<dyn Backend + 'a>,
    /// Absent once it has been given up.
    gpu: Option<OnDemand<'a>>,
    clock: Box<Clock<'a>>,
    /// Absent if the GPU was asked for, and so has nothing to prove.
    memory: Option<BackendTimings>,
    /// The problem that is loaded, and where its work goes.
    subject: Option<Subject>,
    routing: Routing,
    fallback_reason: Option<String>,
}

impl<'a> Hardware<'a> {
    /// `clock` gives seconds. `timings` remembers which was the faster, so keep it between fits.
    pub async fn choose(
        choice: BackendChoice,
        cpu: impl Backend + 'a,
        clock: impl Fn() -> f64 + 'a,
        timings: &BackendTimings,
    ) -> Self {
        Self::choose_with(choice, cpu, clock, timings, &Directly).await
    }

    /// Like [`Self::choose`], with the GPU that `finder` opens.
    #[doc(hidden)]
    pub async fn choose_with(
        choice: BackendChoice,
        cpu: impl Backend + 'a,
        clock: impl Fn() -> f64 + 'a,
        timings: &BackendTimings,
        finder: &'a dyn GpuFinder,
    ) -> Self {
        let mut hardware = Self {
            cpu: Box::new(cpu),
            gpu: None,
            clock: Box::new(clock),
            memory: (choice == BackendChoice::Auto).then(|| timings.clone()),
            subject: None,
            routing: Routing::UNTRIED,
            fallback_reason: None,
        };
        let found = match choice {
            BackendChoice::Cpu => Ok(None),
            BackendChoice::Gpu => asked_for(finder).await,
            BackendChoice::Auto => candidate(finder, timings).await,
        };
        match found {
            Ok(gpu) => hardware.gpu = gpu,
            Err(error) => hardware.give_up_gpu(error),
        }
        hardware
    }

    /// Why the GPU is not in use, if the user would expect it to be.
    pub fn fallback_reason(&self) -> Option<&str> {
        let lost = self.gpu.is_some() && !self.routing.uses_gpu();
        self.fallback_reason.as_deref().or(lost.then_some("the GPU was slower"))
    }

    fn give_up_gpu(&mut self, BackendError(reason): BackendError) {
        self.gpu = None;
        self.fallback_reason = Some(reason);
    }

    /// `None` where there is nothing to choose.
    fn trial(&mut self) -> Option<Trial<'_, 'a>> {
        Some(Trial {
            clock: &*self.clock,
            cpu: &mut *self.cpu,
            gpu: self.gpu.as_mut()?,
            memory: self.memory.as_ref()?,
            subject: self.subject?,
        })
    }

    fn settle_on(&mut self, routing: Routing) {
        self.routing = routing;
        if let Some((memory, subject)) = self.memory.as_ref().zip(self.subject) {
            memory.record_routing(subject, routing);
        }
    }

    /// Decides where the problem's gradients go. The GPU gets the problem only if it has work.
    async fn route(&mut self, problem: &Problem) -> Result<(), BackendError> {
        if let Some(trial) = self.trial() {
            match trial.memory.routing(&trial.subject) {
                Some(known) => self.routing = known,
                None => {
                    let found = trial.gradient(problem.shape, problem.reach()).await?;
                    self.settle_on(found);
                }
            }
        }
        match &mut self.gpu {
            Some(gpu) if self.routing.uses_gpu() => gpu.ready().await.map(drop),
            _ => Ok(()),
        }
    }

    /// Makes a call on the GPU if `on_gpu`, and on the CPU if not or if that fails.
    async fn call<T>(
        &mut self,
        on_gpu: bool,
        mut call: impl AsyncFnMut(&mut dyn Backend) -> Result<T, BackendError>,
    ) -> Result<T, BackendError> {
        if let Some(gpu) = self.gpu.as_mut().filter(|_| on_gpu) {
            match async { call(gpu.ready().await?).await }.await {
                Ok(value) => return Ok(value),
                Err(error) => self.give_up_gpu(error),
            }
        }
        call(&mut *self.cpu).await
    }

    fn opened_gpu(&self) -> Option<&dyn Backend> {
        self.gpu.as_ref()?.opened()
    }
}

async fn asked_for(finder: &dyn GpuFinder) -> Result<Option<OnDemand<'_>>, BackendError> {
    let mut gpu = OnDemand::new(finder, Adapters::Any);
    gpu.open().await?;
    Ok(Some(gpu))
}

/// The GPU that `auto` may try. One that has been tried is opened only when it is given work.
async fn candidate<'a>(
    finder: &'a dyn GpuFinder,
    memory: &BackendTimings,
) -> Result<Option<OnDemand<'a>>, BackendError> {
    if let Some(fault) = memory.fault() {
        return Err(BackendError(fault));
    }
    let mut gpu = OnDemand::new(finder, Adapters::Hardware);
    if !memory.is_empty() {
        return Ok(Some(gpu));
    }
    match gpu.open().await.map(drop) {
        Ok(()) => Ok(Some(gpu)),
        Err(Unavailable::Absent(_)) => Ok(None),
        Err(refused) => {
            let error = BackendError::from(refused);
            memory.record_fault(&error.0);
            Err(error)
        }
    }
}

fn samples(spans: &[Span]) -> usize {
    spans.iter().map(|span| span.len).sum()
}

#[async_trait(?Send)]
impl Backend for Hardware<'_> {
    fn name(&self) -> String {
        let Routing { least_gpu_samples, gram_on_gpu } = self.routing;
        let gpu = match (self.opened_gpu(), self.fallback_reason()) {
            (_, Some(reason)) => return format!("{}, since {reason}", self.cpu.name()),
            (None, None) => return self.cpu.name(),
            (Some(gpu), None) => gpu.name(),
        };
        match (least_gpu_samples, gram_on_gpu == Some(false)) {
            (None, _) => format!("{}, with JᵀJ on the {gpu}", self.cpu.name()),
            (Some(0), false) => gpu,
            (Some(0), true) => format!("{gpu}, with JᵀJ on the CPU"),
            (Some(_), false) => format!("{gpu}, with small batches on the CPU"),
            (Some(_), true) => format!("{gpu}, with small batches and JᵀJ on the CPU"),
        }
    }

    fn work_per_call(&self) -> usize {
        self.opened_gpu().filter(|_| self.routing.uses_gpu()).unwrap_or(&*self.cpu).work_per_call()
    }

    async fn load(&mut self, problem: Arc<Problem>) -> Result<(), BackendError> {
        self.cpu.load(problem.clone()).await?;
        self.subject = Some(Subject::new(&problem, self.cpu.work_per_call()));
        if let Some(gpu) = &mut self.gpu {
            gpu.assign(problem.clone());
        }
        if let Err(error) = self.route(&problem).await {
            self.give_up_gpu(error);
        }
        Ok(())
    }

    async fn losses(
        &mut self,
        population: &[Vec<f32>],
        spans: &[Span],
    ) -> Result<Vec<f64>, BackendError> {
        let on_gpu = self.routing.suits_gpu(population.len() * samples(spans));
        self.call(on_gpu, async |backend| backend.losses(population, spans).await).await
    }

    async fn gradient(
        &mut self,
        weights: &[f32],
        spans: &[Span],
    ) -> Result<LossGradient, BackendError> {
        let on_gpu = self.routing.suits_gpu(samples(spans));
        self.call(on_gpu, async |backend| backend.gradient(weights, spans).await).await
    }

    async fn rows(&mut self, weights: &[f32], probes: &[Span]) -> Result<Vec<f32>, BackendError> {
        let on_gpu = self.routing.probes_on_gpu();
        self.call(on_gpu, async |backend| backend.rows(weights, probes).await).await
    }

    async fn add_gram(
        &mut self,
        weights: &[f32],
        probes: &[Span],
        gram: &mut Gram,
    ) -> Result<(), BackendError> {
        // JᵀJ is tried on its first real call, since many methods never ask for it.
        let is_untried = self.routing.gram_on_gpu.is_none() && !probes.is_empty();
        if let Some(trial) = self.trial().filter(|_| is_untried) {
            match trial.gram(weights, probes, gram).await {
                Ok(wins) => {
                    self.settle_on(Routing { gram_on_gpu: Some(wins), ..self.routing });
                    return Ok(());
                }
                Err(error) => self.give_up_gpu(error),
            }
        }
        let on_gpu = self.routing.probes_on_gpu();
        self.call(on_gpu, async |backend| backend.add_gram(weights, probes, gram).await).await
    }
}
