//! The choice of back end, with stand-ins whose speed is set and whose clock is simulated.

use std::cell::Cell;

use dpd_model::check::relative_error;
use dpd_model::{Cascade, Cpu, Init, Shape, ThisThread};
use pollster::block_on;

use super::*;
use crate::benchmark::problem;

#[derive(Default)]
struct Clock(Cell<f64>);

impl Clock {
    fn seconds(&self) -> f64 {
        self.0.get()
    }
}

/// Computes on the CPU, and charges the clock 1 µs a sample over `speed`, plus `latency`.
struct StandIn<'a> {
    clock: &'a Clock,
    latency: f64,
    speed: f64,
    /// Seconds for each probe of JᵀJ.
    per_probe: f64,
    calls_left: usize,
    inner: Cpu<ThisThread>,
}

fn stand_in(clock: &Clock, latency: f64, speed: f64) -> StandIn<'_> {
    StandIn {
        clock,
        latency,
        speed,
        per_probe: 1e-3,
        calls_left: usize::MAX,
        inner: Cpu(ThisThread::default()),
    }
}

#[async_trait(?Send)]
impl Backend for StandIn<'_> {
    fn name(&self) -> String {
        if self.latency > 0.0 { "GPU" } else { "CPU" }.into()
    }

    fn work_per_call(&self) -> usize {
        self.inner.work_per_call()
    }

    async fn load(&mut self, problem: Arc<Problem>) -> Result<(), BackendError> {
        self.inner.load(problem).await
    }

    async fn losses(&mut self, all: &[Vec<f32>], spans: &[Span]) -> Result<Vec<f64>, BackendError> {
        self.inner.losses(all, spans).await
    }

    async fn gradient(&mut self, w: &[f32], spans: &[Span]) -> Result<LossGradient, BackendError> {
        self.calls_left = self.calls_left.checked_sub(1).ok_or(BackendError("it broke".into()))?;
        let seconds = self.latency + 1e-6 * samples(spans) as f64 / self.speed;
        self.clock.0.set(self.clock.seconds() + seconds);
        self.inner.gradient(w, spans).await
    }

    async fn rows(&mut self, w: &[f32], probes: &[Span]) -> Result<Vec<f32>, BackendError> {
        self.inner.rows(w, probes).await
    }

    async fn add_gram(&mut self, w: &[f32], p: &[Span], g: &mut Gram) -> Result<(), BackendError> {
        self.clock.0.set(self.clock.seconds() + self.per_probe * p.len() as f64);
        self.inner.add_gram(w, p, g).await
    }
}

fn loaded<'a>(gpu: StandIn<'a>, timings: &BackendTimings, problem: Problem) -> Hardware<'a> {
    let clock = gpu.clock;
    let mut hardware = Hardware::with(stand_in(clock, 0.0, 1.0), || clock.seconds());
    hardware.gpu = Some(Box::new(gpu));
    hardware.timings = Some(timings.clone());
    block_on(hardware.load(problem.into())).unwrap();
    hardware
}

fn timed(gpu: StandIn<'_>) -> Hardware<'_> {
    loaded(gpu, &BackendTimings::default(), problem(20_000))
}

fn gram(backend: &mut dyn Backend) -> Vec<f64> {
    let weights = Cascade::new(Default::default(), Init::Shifted, 1).single_precision();
    let probes: Vec<_> = (0..20).map(|at| Span { start: 100 + 9 * at, len: 4 }).collect();
    let mut gram = Gram::new(weights.len());
    block_on(backend.add_gram(&weights, &probes, &mut gram)).unwrap();
    gram.into_symmetric()
}

fn gradient(hardware: &mut Hardware, len: usize) -> Vec<f64> {
    let weights = Cascade::new(Default::default(), Init::Shifted, 1).single_precision();
    block_on(hardware.gradient(&weights, &[Span { start: 100, len }])).unwrap().gradient
}

#[test]
fn each_call_goes_to_the_faster_path() {
    let clock = Clock::default();
    let mut hardware = timed(stand_in(&clock, 4.5e-3, 10.0));
    assert_eq!(hardware.name(), "GPU, with small batches on the CPU");
    // The two are level at 5,000 samples.
    for (len, seconds) in [(4_900, 4.9e-3), (5_100, 5.01e-3)] {
        clock.0.set(0.0);
        gradient(&mut hardware, len);
        assert!((clock.seconds() - seconds).abs() < 1e-9, "{len}: {}", clock.seconds());
    }
}

#[test]
fn a_gpu_that_is_slow_to_answer_is_not_used() {
    let clock = Clock::default();
    let hardware = timed(stand_in(&clock, 0.1, 100.0));
    assert_eq!(hardware.name(), "CPU, since the GPU was slower");
}

#[test]
fn the_cpu_repeats_a_call_that_the_gpu_failed() {
    let clock = Clock::default();
    // The timing takes four calls.
    let mut hardware = timed(StandIn { calls_left: 5, ..stand_in(&clock, 1e-6, 10.0) });
    let before = gradient(&mut hardware, 1000);
    assert_eq!(hardware.name(), "GPU");
    assert_eq!(gradient(&mut hardware, 1000), before);
    assert_eq!(hardware.name(), "CPU, since it broke");
}

#[test]
fn a_shape_is_raced_once_and_again_only_on_a_much_longer_capture() {
    let clock = Clock::default();
    let timings = BackendTimings::default();
    let is_raced = |problem| {
        clock.0.set(0.0);
        loaded(stand_in(&clock, 0.1, 100.0), &timings, problem);
        clock.seconds() > 0.0
    };
    let shallow = || Problem { shape: Shape { layers: 2, ..Shape::default() }, ..problem(2000) };
    let problems =
        [problem(2000), problem(3000), shallow(), shallow(), problem(2000), problem(9000)];
    assert_eq!(problems.map(is_raced), [true, false, true, false, false, true]);
}

#[test]
fn the_gram_matrix_goes_to_its_own_winner_and_is_whole_when_raced() {
    for (latency, per_probe, name) in [
        (0.1, 1e-4, "CPU, with JᵀJ on the GPU"),
        (0.1, 1e-2, "CPU, since the GPU was slower"),
        (1e-9, 1e-2, "GPU, with JᵀJ on the CPU"),
    ] {
        let clock = Clock::default();
        let timings = BackendTimings::default();
        let fit = || {
            loaded(
                StandIn { per_probe, ..stand_in(&clock, latency, 10.0) },
                &timings,
                problem(20_000),
            )
        };
        let while_raced = gram(&mut fit());
        clock.0.set(0.0);
        let mut later = fit();
        assert!(relative_error(&while_raced, &gram(&mut later)) < 1e-6);
        assert!((clock.seconds() - 20.0 * f64::min(per_probe, 1e-3)).abs() < 1e-9);
        assert_eq!(later.name(), name);
    }
}
