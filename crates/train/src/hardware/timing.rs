//! Times the CPU against the GPU on the problem at hand, and remembers the winner.

use std::cell::RefCell;
use std::rc::Rc;

use dpd_model::{Backend, BackendError, Cascade, Init, Problem, Shape, Span};

pub type Clock<'a> = dyn Fn() -> f64 + 'a;

/// So few samples that a call's time is mostly its latency.
const FEW: usize = 256;
/// The better of two, since a first call also allocates and warms up.
const ROUNDS: usize = 2;

/// The trained cascade's shape, and that of any frozen one behind it.
type Shapes = (Shape, Option<Shape>);

fn shapes(problem: &Problem) -> Shapes {
    (problem.shape, problem.through.as_ref().map(|frozen| frozen.amplifier.shape))
}

/// The most samples that the CPU is asked for at once.
fn largest_call(problem: &Problem, cpu: &dyn Backend) -> usize {
    let usable = problem.input.len().saturating_sub(2 * problem.reach());
    usable.min(cpu.work_per_call() / problem.taps())
}

/// Which work goes to the GPU.
#[derive(Clone, Copy)]
pub struct Routing {
    /// What was timed, and on how many samples.
    timed: Option<(Shapes, usize)>,
    /// Losses and gradients of fewer samples go to the CPU, which starts sooner; with `None`, all do.
    pub least_gpu_samples: Option<usize>,
    /// `None` until JᵀJ has been timed.
    pub gram_on_gpu: Option<bool>,
}

impl Routing {
    /// Everything goes to the GPU.
    pub const UNTIMED: Self =
        Self { timed: None, least_gpu_samples: Some(0), gram_on_gpu: Some(true) };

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

    fn is_for(&self, wanted: Option<Shapes>) -> bool {
        self.timed.map(|timed| timed.0) == wanted
    }
}

/// Which of the CPU and the GPU was the faster on earlier problems. Clones share them.
#[derive(Clone, Default)]
pub struct BackendTimings(Rc<RefCell<Vec<Routing>>>);

impl BackendTimings {
    /// A GPU that lost on a capture less than half as long gets another chance.
    pub(super) fn of(&self, problem: &Problem, cpu: &dyn Backend) -> Option<Routing> {
        let routing = *self.0.borrow().iter().find(|known| known.is_for(Some(shapes(problem))))?;
        let is_fair = largest_call(problem, cpu) <= 2 * routing.timed?.1;
        (is_fair || routing.least_gpu_samples.is_some()).then_some(routing)
    }

    pub(super) fn record(&self, routing: Routing) {
        let mut routings = self.0.borrow_mut();
        routings.retain(|known| !known.is_for(routing.timed.map(|timed| timed.0)));
        routings.push(routing);
    }
}

/// Finds the number of samples from which the GPU is the faster, taking time as linear in samples.
pub async fn gradient(
    clock: &Clock<'_>,
    problem: &Problem,
    cpu: &mut dyn Backend,
    gpu: &mut dyn Backend,
) -> Result<Routing, BackendError> {
    let start = problem.reach();
    let many = largest_call(problem, cpu);
    let few = many.min(FEW);
    let weights = Cascade::new(problem.shape, Init::Uniform, 1).single_precision();
    let time = async |backend: &mut dyn Backend, len| {
        let mut best = f64::INFINITY;
        for _ in 0..ROUNDS {
            let before = clock();
            backend.gradient(&weights, &[Span { start, len }]).await?;
            best = best.min(clock() - before);
        }
        Ok::<_, BackendError>(best)
    };
    let lag = time(gpu, few).await? - time(cpu, few).await?;
    let lead = time(cpu, many).await? - time(gpu, many).await?;
    let crossing = || few + ((many - few) as f64 * lag / (lag + lead)) as usize;
    let least_gpu_samples = (lead > 0.0).then(|| if lag > 0.0 { crossing() } else { 0 });
    Ok(Routing { timed: Some((shapes(problem), many)), least_gpu_samples, gram_on_gpu: None })
}
