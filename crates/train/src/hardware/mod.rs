//! Chooses between the CPU and the GPU, and goes on with the CPU if the GPU fails.

#[cfg(test)]
mod tests;
mod timing;

use std::sync::Arc;

use async_trait::async_trait;
use dpd_gpu::{Adapters, Unavailable};
use dpd_model::{Backend, BackendError, Gram, LossGradient, Problem, Span};
use serde::Deserialize;
pub use timing::BackendTimings;
use timing::{Clock, Routing};

/// Where the user wants the model evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum BackendChoice {
    /// Whichever is the faster for each kind of work.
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
    gpu: Option<Box<dyn Backend + 'a>>,
    clock: Box<Clock<'a>>,
    /// Absent if the GPU was asked for, and so has nothing to prove.
    timings: Option<BackendTimings>,
    /// For the problem that is loaded.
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
        let mut hardware = Self::with(cpu, clock);
        let is_auto = choice == BackendChoice::Auto;
        if choice != BackendChoice::Cpu {
            hardware.timings = is_auto.then(|| timings.clone());
            match dpd_gpu::find(if is_auto { Adapters::Hardware } else { Adapters::Any }).await {
                Ok(gpu) => hardware.gpu = Some(gpu),
                Err(Unavailable::Absent(_)) if is_auto => {}
                Err(unavailable) => hardware.give_up_gpu(unavailable.into()),
            }
        }
        hardware
    }

    /// Why the GPU is not in use, if the user would expect it to be.
    pub fn fallback_reason(&self) -> Option<&str> {
        let lost = self.gpu.is_some() && !self.routing.uses_gpu();
        self.fallback_reason.as_deref().or(lost.then_some("the GPU was slower"))
    }

    fn with(cpu: impl Backend + 'a, clock: impl Fn() -> f64 + 'a) -> Self {
        let (cpu, clock) = (Box::new(cpu), Box::new(clock));
        Self {
            cpu,
            gpu: None,
            clock,
            timings: None,
            routing: Routing::UNTIMED,
            fallback_reason: None,
        }
    }

    fn give_up_gpu(&mut self, BackendError(reason): BackendError) {
        self.gpu = None;
        self.fallback_reason = Some(reason);
    }

    /// Gives the GPU the problem, unless it is known to lose, and times it if it is not known.
    async fn load_gpu(&mut self, problem: Arc<Problem>) -> Result<(), BackendError> {
        let Some(gpu) = self.gpu.as_deref_mut() else { return Ok(()) };
        let known = self
            .timings
            .as_ref()
            .map_or(Some(Routing::UNTIMED), |timings| timings.of(&problem, &*self.cpu));
        if known.is_none_or(|routing| routing.uses_gpu() || routing.gram_on_gpu.is_none()) {
            gpu.load(problem.clone()).await?;
        }
        self.routing = match known {
            Some(routing) => routing,
            None => timing::gradient(&self.clock, &problem, &mut *self.cpu, gpu).await?,
        };
        self.timings.iter().for_each(|timings| timings.record(self.routing));
        Ok(())
    }

    /// Makes a call on the GPU if `on_gpu`, and on the CPU if not or if that fails.
    async fn call<T>(
        &mut self,
        on_gpu: bool,
        mut call: impl AsyncFnMut(&mut dyn Backend) -> Result<T, BackendError>,
    ) -> Result<T, BackendError> {
        if let Some(gpu) = self.gpu.as_deref_mut().filter(|_| on_gpu) {
            match call(gpu).await {
                Ok(value) => return Ok(value),
                Err(error) => self.give_up_gpu(error),
            }
        }
        call(&mut *self.cpu).await
    }

    /// Adds the probes to `gram`, and returns the seconds that each took.
    async fn timed_gram(
        &mut self,
        on_gpu: bool,
        weights: &[f32],
        probes: &[Span],
        gram: &mut Gram,
    ) -> Result<f64, BackendError> {
        let before = (self.clock)();
        self.call(on_gpu, async |backend| backend.add_gram(weights, probes, gram).await).await?;
        Ok(((self.clock)() - before) / probes.len() as f64)
    }
}

fn samples(spans: &[Span]) -> usize {
    spans.iter().map(|span| span.len).sum()
}

/// The most probes that the CPU is timed on, so that losing costs it little.
const RACED_PROBES: usize = 128;

#[async_trait(?Send)]
impl Backend for Hardware<'_> {
    fn name(&self) -> String {
        let Routing { least_gpu_samples, gram_on_gpu, .. } = self.routing;
        let gpu = match (&self.gpu, self.fallback_reason()) {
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
        self.gpu.as_ref().filter(|_| self.routing.uses_gpu()).unwrap_or(&self.cpu).work_per_call()
    }

    async fn load(&mut self, problem: Arc<Problem>) -> Result<(), BackendError> {
        self.cpu.load(problem.clone()).await?;
        if let Err(error) = self.load_gpu(problem).await {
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
        // JᵀJ is timed on its first real call, since many methods never ask for it.
        let few = (probes.len() / 4).min(RACED_PROBES);
        if self.gpu.is_none() || self.routing.gram_on_gpu.is_some() || few == 0 {
            return self
                .timed_gram(self.routing.probes_on_gpu(), weights, probes, gram)
                .await
                .map(drop);
        }
        // A first call also allocates and warms up.
        self.timed_gram(true, weights, &probes[..few], gram).await?;
        let on_cpu = self.timed_gram(false, weights, &probes[few..2 * few], gram).await?;
        let on_gpu = self.timed_gram(true, weights, &probes[2 * few..], gram).await?;
        self.routing.gram_on_gpu = Some(on_gpu < on_cpu);
        self.timings.iter().for_each(|timings| timings.record(self.routing));
        Ok(())
    }
}
