//! The choice of back end, with stand-ins whose speed is set and whose clock is simulated.

use std::cell::Cell;
use std::rc::Rc;

use dpd_model::check::relative_error;
use dpd_model::{Cascade, Cpu, Init, Shape, ThisThread};
use pollster::block_on;

use super::*;
use crate::benchmark::problem;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    Refuses,
    BreaksAfter(usize),
    /// These two scale an answer.
    Loss(f64),
    Gradient(f64),
    EmptyGram,
}

/// A call takes `latency`, and 1 µs a sample over `speed` or `per_probe` for each probe of JᵀJ.
#[derive(Clone, Copy)]
struct Device {
    latency: f64,
    speed: f64,
    per_probe: f64,
    fault: Option<Fault>,
}

const CPU: Device = Device { latency: 0.0, speed: 1.0, per_probe: 1e-3, fault: None };
const FAST: Device = Device { latency: 1e-9, speed: 10.0, per_probe: 1e-4, fault: None };
const SLOW_TO_ANSWER: Device = Device { latency: 0.1, ..FAST };
const SLOW_TO_COMPUTE: Device = Device { speed: 0.2, per_probe: 5e-3, ..FAST };

#[derive(Default)]
struct Log {
    seconds: Cell<f64>,
    openings: Cell<usize>,
    read_backs: Cell<usize>,
}

/// Computes on the CPU, as if it were `device`.
struct StandIn {
    device: Device,
    log: Rc<Log>,
    inner: Cpu<ThisThread>,
}

impl StandIn {
    fn is_gpu(&self) -> bool {
        self.device.latency > 0.0
    }

    fn spend(&self, seconds: f64) -> Result<(), BackendError> {
        self.log.seconds.update(|before| before + self.device.latency + seconds);
        self.log.read_backs.update(|before| before + usize::from(self.is_gpu()));
        match self.device.fault {
            Some(Fault::BreaksAfter(most)) if self.log.read_backs.get() > most => {
                Err(BackendError("it broke".into()))
            }
            _ => Ok(()),
        }
    }
}

#[async_trait(?Send)]
impl Backend for StandIn {
    fn name(&self) -> String {
        if self.is_gpu() { "GPU" } else { "CPU" }.into()
    }

    fn work_per_call(&self) -> usize {
        self.inner.work_per_call()
    }

    async fn load(&mut self, problem: Arc<Problem>) -> Result<(), BackendError> {
        self.spend(0.0)?;
        self.inner.load(problem).await
    }

    async fn losses(&mut self, all: &[Vec<f32>], spans: &[Span]) -> Result<Vec<f64>, BackendError> {
        self.inner.losses(all, spans).await
    }

    async fn gradient(&mut self, w: &[f32], spans: &[Span]) -> Result<LossGradient, BackendError> {
        self.spend(1e-6 * samples(spans) as f64 / self.device.speed)?;
        let mut answer = self.inner.gradient(w, spans).await?;
        match self.device.fault {
            Some(Fault::Loss(scale)) => answer.loss *= scale,
            Some(Fault::Gradient(scale)) => answer.gradient.iter_mut().for_each(|g| *g *= scale),
            _ => {}
        }
        Ok(answer)
    }

    async fn rows(&mut self, w: &[f32], probes: &[Span]) -> Result<Vec<f32>, BackendError> {
        self.inner.rows(w, probes).await
    }

    async fn add_gram(&mut self, w: &[f32], p: &[Span], g: &mut Gram) -> Result<(), BackendError> {
        self.spend(self.device.per_probe * p.len() as f64)?;
        if self.device.fault == Some(Fault::EmptyGram) {
            return Ok(());
        }
        self.inner.add_gram(w, p, g).await
    }
}

/// A computer with this GPU, on which fit follows fit.
struct Machine {
    gpu: Device,
    log: Rc<Log>,
    timings: BackendTimings,
}

#[async_trait(?Send)]
impl GpuFinder for Machine {
    async fn find(&self, _: Adapters) -> Result<Box<dyn Backend>, Unavailable> {
        self.log.openings.update(|before| before + 1);
        if self.gpu.fault == Some(Fault::Refuses) {
            return Err(Unavailable::Refused("it refused".into()));
        }
        Ok(Box::new(self.stand_in(self.gpu)))
    }
}

impl Machine {
    fn with(gpu: Device) -> Self {
        Self { gpu, log: Rc::default(), timings: BackendTimings::default() }
    }

    fn stand_in(&self, device: Device) -> StandIn {
        StandIn { device, log: self.log.clone(), inner: Cpu(ThisThread::default()) }
    }

    fn loaded(&self, choice: BackendChoice, problem: Problem) -> Hardware<'_> {
        let (cpu, clock) = (self.stand_in(CPU), || self.log.seconds.get());
        let mut hardware = block_on(Hardware::choose_with(choice, cpu, clock, &self.timings, self));
        block_on(hardware.load(problem.into())).unwrap();
        hardware
    }

    fn auto(&self) -> Hardware<'_> {
        self.loaded(BackendChoice::Auto, problem(20_000))
    }

    /// The openings and the read-backs since this was last asked.
    fn use_of_gpu(&self) -> [usize; 2] {
        [self.log.openings.take(), self.log.read_backs.take()]
    }
}

fn weights() -> Vec<f32> {
    Cascade::new(Default::default(), Init::Shifted, 1).single_precision()
}

fn gram(hardware: &mut Hardware, probes: usize) -> Vec<f64> {
    let probes: Vec<_> = (0..probes).map(|at| Span { start: 100 + 9 * at, len: 4 }).collect();
    let mut gram = Gram::new(weights().len());
    block_on(hardware.add_gram(&weights(), &probes, &mut gram)).unwrap();
    gram.into_symmetric()
}

fn gradient(hardware: &mut Hardware, len: usize) -> Vec<f64> {
    block_on(hardware.gradient(&weights(), &[Span { start: 100, len }])).unwrap().gradient
}

fn shallow(samples: usize) -> Problem {
    Problem { shape: Shape { layers: 2, ..Shape::default() }, ..problem(samples) }
}

#[test]
fn each_call_goes_to_the_faster_path() {
    let machine = Machine::with(Device { latency: 4.5e-3, ..FAST });
    let mut hardware = machine.auto();
    assert_eq!(hardware.name(), "GPU, with small batches on the CPU");
    // The two are level at 5,000 samples.
    for (len, seconds) in [(4_900, 4.9e-3), (5_100, 5.01e-3)] {
        machine.log.seconds.set(0.0);
        gradient(&mut hardware, len);
        assert!((machine.log.seconds.get() - seconds).abs() < 1e-9, "{len}");
    }
}

#[test]
fn a_gpu_that_loses_is_asked_little_and_later_fits_do_not_open_it() {
    for (gpu, read_backs) in [(SLOW_TO_ANSWER, 3), (SLOW_TO_COMPUTE, 4)] {
        let machine = Machine::with(gpu);
        for expected in [[1, read_backs], [0, 0]] {
            let mut hardware = machine.auto();
            gradient(&mut hardware, 10_000);
            gram(&mut hardware, 20);
            block_on(hardware.load(shallow(20_000).into())).unwrap();
            assert_eq!(hardware.name(), "CPU, since the GPU was slower");
            assert_eq!(machine.use_of_gpu(), expected);
        }
    }
}

#[test]
fn a_fast_gpu_with_wrong_answers_is_never_taken_or_opened_again() {
    let sound = Machine::with(FAST);
    let mut cpu = sound.loaded(BackendChoice::Cpu, problem(20_000));
    let truth = (gram(&mut cpu, 20), gradient(&mut cpu, 1000));
    let scaled = [0.0, 1.01, f64::NAN].map(|scale| [Fault::Loss(scale), Fault::Gradient(scale)]);
    for &fault in scaled.as_flattened().iter().chain(&[Fault::EmptyGram]) {
        let machine = Machine::with(Device { fault: Some(fault), ..FAST });
        for openings in [1, 0] {
            let mut hardware = machine.auto();
            assert!((gram(&mut hardware, 20), gradient(&mut hardware, 1000)) == truth, "{fault:?}");
            assert_eq!(hardware.name(), "CPU, since the GPU's answers were wrong", "{fault:?}");
            assert_eq!(machine.use_of_gpu()[0], openings, "{fault:?}");
        }
    }
}

#[test]
fn a_gpu_that_refused_is_asked_again_only_if_the_user_chooses_it() {
    let machine = Machine::with(Device { fault: Some(Fault::Refuses), ..FAST });
    for (choice, openings) in
        [(BackendChoice::Auto, 1), (BackendChoice::Auto, 0), (BackendChoice::Gpu, 1)]
    {
        assert_eq!(machine.loaded(choice, problem(2000)).name(), "CPU, since it refused");
        assert_eq!(machine.use_of_gpu(), [openings, 0]);
    }
}

#[test]
fn the_cpu_repeats_a_call_that_the_gpu_failed() {
    // The trial takes four read-backs.
    let machine = Machine::with(Device { fault: Some(Fault::BreaksAfter(5)), ..FAST });
    let mut hardware = machine.auto();
    let before = gradient(&mut hardware, 1000);
    assert_eq!(hardware.name(), "GPU");
    assert_eq!(gradient(&mut hardware, 1000), before);
    assert_eq!(hardware.name(), "CPU, since it broke");
}

#[test]
fn a_shape_is_timed_once_and_a_loser_is_tried_again_only_on_a_much_longer_capture() {
    let machine = Machine::with(SLOW_TO_ANSWER);
    let timed_and_opened = |problem| {
        machine.log.seconds.set(0.0);
        machine.loaded(BackendChoice::Auto, problem);
        (machine.log.seconds.get() > 0.0, machine.use_of_gpu()[0] > 0)
    };
    assert_eq!(timed_and_opened(problem(2000)), (true, true));
    assert_eq!(timed_and_opened(problem(3000)), (false, false));
    assert_eq!(timed_and_opened(shallow(2000)), (true, false));
    assert_eq!(timed_and_opened(shallow(2000)), (false, false));
    assert_eq!(timed_and_opened(problem(2000)), (false, false));
    assert_eq!(timed_and_opened(problem(9000)), (true, true));
}

#[test]
fn the_gram_matrix_goes_to_its_own_winner_and_is_whole_when_tried() {
    // On the CPU, 200 probes take 0.2 s.
    for (gpu, seconds, name) in [
        (SLOW_TO_ANSWER, 0.12, "CPU, with JᵀJ on the GPU"),
        (Device { per_probe: 1e-2, ..SLOW_TO_ANSWER }, 0.2, "CPU, since the GPU was slower"),
        (Device { per_probe: 1e-2, ..FAST }, 0.2, "GPU, with JᵀJ on the CPU"),
    ] {
        let machine = Machine::with(gpu);
        let while_tried = gram(&mut machine.auto(), 200);
        let mut later = machine.auto();
        machine.log.seconds.set(0.0);
        assert!(relative_error(&while_tried, &gram(&mut later, 200)) < 1e-6);
        assert!((machine.log.seconds.get() - seconds).abs() < 1e-9, "{name}");
        assert_eq!(later.name(), name);
    }
}
