//! Which work goes to the GPU, and what earlier trials showed of it.

use std::cell::RefCell;
use std::rc::Rc;

use dpd_model::{Problem, Shape};

/// Which work goes to the GPU.
#[derive(Clone, Copy)]
pub struct Routing {
    /// Losses and gradients of fewer samples go to the CPU, which starts sooner; with `None`, all do.
    pub least_gpu_samples: Option<usize>,
    /// `None` until JᵀJ has been tried.
    pub gram_on_gpu: Option<bool>,
}

impl Routing {
    /// Everything goes to the GPU.
    pub const UNTRIED: Self = Self { least_gpu_samples: Some(0), gram_on_gpu: Some(true) };

    pub fn suits_gpu(&self, samples: usize) -> bool {
        self.least_gpu_samples.is_some_and(|least| samples >= least)
    }

    /// A probe is far more work than its few samples suggest.
    pub fn probes_on_gpu(&self) -> bool {
        self.gram_on_gpu.unwrap_or(self.least_gpu_samples.is_some())
    }

    pub fn uses_gpu(&self) -> bool {
        self.least_gpu_samples.is_some() || self.gram_on_gpu == Some(true)
    }
}

/// What a trial is of.
#[derive(Clone, Copy)]
pub struct Subject {
    /// The trained cascade's shape, and that of any frozen one behind it.
    shapes: (Shape, Option<Shape>),
    /// The samples of the largest call.
    pub samples: usize,
    /// Those times the taps that each passes.
    pub work: usize,
}

impl Subject {
    pub fn new(problem: &Problem, work_per_call: usize) -> Self {
        let frozen = problem.through.as_ref().map(|frozen| frozen.amplifier.shape);
        let usable = problem.input.len().saturating_sub(2 * problem.reach());
        let samples = usable.min(work_per_call / problem.taps());
        Self { shapes: (problem.shape, frozen), samples, work: samples * problem.taps() }
    }

    /// Small calls leave most of a GPU idle, so they say nothing of calls over twice their size.
    fn is_like(&self, tried_work: usize) -> bool {
        self.work <= 2 * tried_work
    }
}

/// How long the GPU takes over work whose time on the CPU is known.
#[derive(Clone, Copy)]
pub struct Pace {
    /// The seconds of a call with next to no work.
    pub latency: f64,
    /// What it needs beyond those, as a share of the CPU's time.
    pub share: f64,
    /// The size of the call that was timed.
    pub work: usize,
}

impl Pace {
    pub fn can_beat(&self, cpu_seconds: f64) -> bool {
        self.latency + self.share * cpu_seconds < cpu_seconds
    }
}

#[derive(Default)]
struct Memory {
    routings: Vec<(Subject, Routing)>,
    pace: Option<Pace>,
    /// Why the GPU is never to be tried again.
    fault: Option<String>,
}

/// Which of the CPU and the GPU was the faster on earlier problems, and whether the GPU proved
/// faulty. Clones share them.
#[derive(Clone, Default)]
pub struct BackendTimings(Rc<RefCell<Memory>>);

impl BackendTimings {
    pub(super) fn is_empty(&self) -> bool {
        self.0.borrow().routings.is_empty()
    }

    /// A GPU that lost on a capture less than half as long gets another chance.
    pub(super) fn routing(&self, subject: &Subject) -> Option<Routing> {
        let memory = self.0.borrow();
        let (tried, routing) = memory.routings.iter().find(|own| own.0.shapes == subject.shapes)?;
        (subject.is_like(tried.work) || routing.least_gpu_samples.is_some()).then_some(*routing)
    }

    pub(super) fn record_routing(&self, subject: Subject, routing: Routing) {
        let routings = &mut self.0.borrow_mut().routings;
        routings.retain(|own| own.0.shapes != subject.shapes);
        routings.push((subject, routing));
    }

    /// Whether the GPU has been too slow, on any shape, to be worth a trial on this work.
    pub(super) fn is_hopeless(&self, subject: &Subject, cpu_seconds: f64) -> bool {
        let pace = self.0.borrow().pace;
        pace.is_some_and(|pace| subject.is_like(pace.work) && !pace.can_beat(cpu_seconds))
    }

    pub(super) fn record_pace(&self, pace: Pace) {
        self.0.borrow_mut().pace = Some(pace);
    }

    pub(super) fn fault(&self) -> Option<String> {
        self.0.borrow().fault.clone()
    }

    pub(super) fn record_fault(&self, reason: &str) {
        self.0.borrow_mut().fault = Some(reason.to_owned());
    }
}
