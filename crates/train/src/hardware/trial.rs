//! Checks the GPU's answers against the CPU's on the problem at hand, and times the two.
//!
//! The CPU goes first, since its time may show that the GPU need not be asked. Some browsers take
//! 100 ms over each answer.

use dpd_model::check::relative_error;
use dpd_model::{Backend, BackendError, Cascade, Gram, Init, Shape, Span};

use super::memory::{BackendTimings, Pace, Routing, Subject};
use super::on_demand::OnDemand;

pub type Clock<'a> = dyn Fn() -> f64 + 'a;

/// So few samples that a call's time is mostly its latency.
const FEW: usize = 256;
/// The most probes that JᵀJ is checked on, so that a trial costs the CPU little.
const CHECKED_PROBES: usize = 128;
/// Ten times what the tests allow either back end against the reference.
const TOLERANCE: f64 = 1e-3;

pub struct Trial<'t, 'a> {
    pub clock: &'t Clock<'a>,
    pub cpu: &'t mut dyn Backend,
    pub gpu: &'t mut OnDemand<'a>,
    pub memory: &'t BackendTimings,
    pub subject: Subject,
}

impl Trial<'_, '_> {
    /// Finds the number of samples from which the GPU is the faster, taking time as linear in
    /// samples. `start` is the first sample that may be evaluated.
    pub async fn gradient(self, shape: Shape, start: usize) -> Result<Routing, BackendError> {
        let Self { clock, cpu, gpu, memory, subject } = self;
        let (many, few) = (subject.samples, subject.samples.min(FEW));
        let weights = telling_weights(shape);
        let timed = async |backend: &mut dyn Backend, len| {
            let before = clock();
            let answer = backend.gradient(&weights, &[Span { start, len }]).await?;
            Ok::<_, BackendError>((answer, clock() - before))
        };
        let routing = |least_gpu_samples| Routing { least_gpu_samples, gram_on_gpu: None };

        // A first call also allocates and warms up, so it is compared and not timed.
        let (truth, _) = timed(cpu, many).await?;
        let (_, cpu_many) = timed(cpu, many).await?;
        if memory.is_hopeless(&subject, cpu_many) {
            return Ok(routing(None));
        }
        let gpu = gpu.ready().await?;
        let (found, _) = timed(gpu, many).await?;
        require_agreement(memory, &[found.loss], &[truth.loss])?;
        require_agreement(memory, &found.gradient, &truth.gradient)?;

        let (_, latency) = timed(gpu, few).await?;
        let gpu_many = if latency < cpu_many { timed(gpu, many).await?.1 } else { latency };
        let share = (gpu_many - latency).max(0.0) / cpu_many.max(f64::MIN_POSITIVE);
        memory.record_pace(Pace { latency, share, work: subject.work });
        let lead = cpu_many - gpu_many;
        if lead <= 0.0 {
            return Ok(routing(None));
        }
        let lag = latency - timed(cpu, few).await?.1;
        let crossing = || few + ((many - few) as f64 * lag / (lag + lead)) as usize;
        Ok(routing(Some(if lag > 0.0 { crossing() } else { 0 })))
    }

    /// Adds the probes to `gram`, and says whether the GPU is the faster at that.
    pub async fn gram(
        self,
        weights: &[f32],
        probes: &[Span],
        gram: &mut Gram,
    ) -> Result<bool, BackendError> {
        let Self { clock, cpu, gpu, memory, subject } = self;
        let checked = &probes[..probes.len().div_ceil(4).min(CHECKED_PROBES)];
        let timed = async |backend: &mut dyn Backend, probes: &[Span], gram: &mut Gram| {
            let before = clock();
            backend.add_gram(weights, probes, gram).await?;
            Ok::<_, BackendError>(clock() - before)
        };

        let mut truth = Gram::new(weights.len());
        let cpu_checked = timed(cpu, checked, &mut truth).await?;
        let cpu_all = cpu_checked * probes.len() as f64 / checked.len() as f64;
        if memory.is_hopeless(&subject, cpu_all) {
            return cpu.add_gram(weights, probes, gram).await.map(|()| false);
        }
        let gpu = gpu.ready().await?;
        let mut found = Gram::new(weights.len());
        gpu.add_gram(weights, checked, &mut found).await?;
        require_agreement(memory, &found.into_symmetric(), &truth.into_symmetric())?;
        Ok(timed(gpu, probes, gram).await? < cpu_all)
    }
}

/// Near unity gain, so that every layer bears on the answer, and with no weight at zero.
fn telling_weights(shape: Shape) -> Vec<f32> {
    let [start, noise] =
        [Init::Shifted, Init::Uniform].map(|init| Cascade::new(shape, init, 1).single_precision());
    start.iter().zip(noise).map(|(start, noise)| start + 0.1 * noise).collect()
}

/// Some drivers are wrong without reporting an error, and one that computes nothing is fast.
fn require_agreement(
    memory: &BackendTimings,
    found: &[f64],
    truth: &[f64],
) -> Result<(), BackendError> {
    const WRONG: &str = "the GPU's answers were wrong";
    if relative_error(found, truth) < TOLERANCE {
        return Ok(());
    }
    memory.record_fault(WRONG);
    Err(BackendError(WRONG.into()))
}
