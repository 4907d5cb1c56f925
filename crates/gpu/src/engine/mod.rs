//! The back end's evaluations, as jobs and dispatches.

mod device;
mod kernels;
mod plan;

use std::sync::Arc;

use async_trait::async_trait;
use dpd_model::{Backend, BackendError, Gram, LossGradient, Planes, Problem, Span};

use crate::{Adapters, Unavailable};
use device::{BINDING_BYTES, Device};
use kernels::{Kernel, LANES, Slot};
use plan::{Job, Plan, Seed};

/// The most samples in a job. Longer tiles waste less on margins; shorter ones give more workgroups.
const TILE: usize = 512;
/// The side of the square of JᵀJ that one workgroup of `gram.wgsl` fills.
const GRAM_SQUARE: usize = 32;

pub struct Gpu {
    device: Device,
    problem: Option<Arc<Problem>>,
}

/// What is made of the jobs' waves, and so what is read back.
#[derive(Clone, Copy, PartialEq)]
enum Product {
    /// Each job's loss.
    Losses,
    /// Half the gradient, then each job's loss.
    Gradient,
    /// Each job's row.
    Rows,
    /// The lower triangle of the rows' Gram matrix.
    Gram,
}

impl Gpu {
    pub async fn open(adapters: Adapters) -> Result<Self, Unavailable> {
        Ok(Self { device: Device::open(adapters).await?, problem: None })
    }

    /// Runs jobs in batches that fit the device's limits, and reads back once.
    async fn evaluate(
        &mut self,
        product: Product,
        population: &[f32],
        jobs: &[Job],
    ) -> Result<Vec<f32>, BackendError> {
        let problem = self.problem.as_ref().ok_or(BackendError("no problem is loaded".into()))?;
        let plan = Plan::new(problem, jobs, product != Product::Losses);
        let n = problem.shape.parameters();
        let (results, losses_at) = match product {
            Product::Losses => (jobs.len(), 0),
            Product::Gradient => (n + jobs.len(), n),
            Product::Rows => (jobs.len() * n, 0),
            Product::Gram => (n * n, 0),
        };
        if jobs.is_empty() {
            return Ok(vec![0.0; results]);
        }
        let frozen = problem.through.as_ref().map(|through| through.amplifier.single_precision());
        let weights = [frozen.as_deref().unwrap_or_default(), population].concat();
        let (per_weight, squares) = ((n / 2).div_ceil(LANES), n.div_ceil(GRAM_SQUARE));

        let submit = |device: &mut Device| {
            device.write(Slot::Layers, &plan.layers)?;
            device.write(Slot::Weights, &weights)?;
            device.reserve(Slot::Waves, plan.batch * plan.wave_bytes())?;
            device.reserve(Slot::Rows, plan.batch * n * size_of::<f32>())?;
            device.clear_results(results)?;
            for (index, batch) in jobs.chunks(plan.batch).enumerate() {
                let (first, count) = (index * plan.batch, batch.len());
                device.write(Slot::Jobs, batch)?;
                device.write(Slot::Batch, &[plan.describe(count, losses_at + first)])?;
                let (waves, rows) = ((Kernel::Waves, count, 1), (Kernel::Rows, per_weight, count));
                match product {
                    Product::Losses => device.dispatch(&[waves]),
                    Product::Gradient => {
                        device.dispatch(&[waves, rows, (Kernel::SumRows, per_weight, 1)]);
                    }
                    Product::Gram => {
                        device.dispatch(&[waves, rows, (Kernel::Gram, squares, squares)]);
                    }
                    Product::Rows => {
                        device.dispatch(&[waves, rows]);
                        device.keep_rows(first * n, count * n);
                    }
                }
            }
            Ok(())
        };
        self.device.run(submit, results).await
    }
}

fn tiles(spans: &[Span], member: usize) -> impl Iterator<Item = Job> {
    let tiles = spans.iter().flat_map(|span| span.pieces(TILE));
    tiles.map(move |tile| Job::new(tile, member, Seed::Residual))
}

fn probe_jobs(probes: &[Span]) -> Vec<Job> {
    let pair = |&probe| [Seed::Real, Seed::Imaginary].map(|seed| Job::new(probe, 0, seed));
    probes.iter().flat_map(pair).collect()
}

/// In f64, as a line search needs the last digits of a loss.
fn total(losses: &[f32]) -> f64 {
    losses.iter().copied().map(f64::from).sum()
}

fn interleave(signal: &Planes) -> Vec<[f32; 2]> {
    signal.re.iter().zip(&signal.im).map(|(&re, &im)| [re, im]).collect()
}

#[async_trait(?Send)]
impl Backend for Gpu {
    fn name(&self) -> String {
        self.device.name.clone()
    }

    fn work_per_call(&self) -> usize {
        // For hardware, the training part of a typical capture in one call with room to spare.
        if self.device.is_software { 2_000_000 } else { 200_000_000 }
    }

    async fn load(&mut self, problem: Arc<Problem>) -> Result<(), BackendError> {
        self.problem = None;
        let upload = |device: &mut Device| {
            device.write(Slot::Input, &interleave(&problem.input))?;
            device.write(Slot::Wanted, &interleave(&problem.target))
        };
        self.device.run(upload, 0).await?;
        self.problem = Some(problem);
        Ok(())
    }

    async fn losses(
        &mut self,
        population: &[Vec<f32>],
        spans: &[Span],
    ) -> Result<Vec<f64>, BackendError> {
        let members = 0..population.len();
        let jobs: Vec<_> = members.clone().flat_map(|member| tiles(spans, member)).collect();
        let losses = self.evaluate(Product::Losses, &population.concat(), &jobs).await?;
        let each = tiles(spans, 0).count();
        Ok(members.map(|member| total(&losses[member * each..][..each])).collect())
    }

    async fn gradient(
        &mut self,
        weights: &[f32],
        spans: &[Span],
    ) -> Result<LossGradient, BackendError> {
        let jobs: Vec<_> = tiles(spans, 0).collect();
        let results = self.evaluate(Product::Gradient, weights, &jobs).await?;
        let (halves, losses) = results.split_at(weights.len());
        let gradient = halves.iter().map(|&half| 2.0 * f64::from(half)).collect();
        Ok(LossGradient { loss: total(losses), gradient })
    }

    async fn rows(&mut self, weights: &[f32], probes: &[Span]) -> Result<Vec<f32>, BackendError> {
        let mut rows = Vec::new();
        for jobs in probe_jobs(probes).chunks(BINDING_BYTES / size_of_val(weights)) {
            rows.extend(self.evaluate(Product::Rows, weights, jobs).await?);
        }
        Ok(rows)
    }

    async fn add_gram(
        &mut self,
        weights: &[f32],
        probes: &[Span],
        gram: &mut Gram,
    ) -> Result<(), BackendError> {
        // Past 5,792 parameters the matrix is too large for a binding.
        if weights.len() > BINDING_BYTES / size_of_val(weights) {
            gram.add_rows(&self.rows(weights, probes).await?);
        } else {
            gram.add_matrix(&self.evaluate(Product::Gram, weights, &probe_jobs(probes)).await?);
        }
        Ok(())
    }
}
