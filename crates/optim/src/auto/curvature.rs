//! A running estimate of JᵀJ: whole where that is affordable, else its diagonal blocks.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use rand::RngExt;

use crate::linear::Cholesky;
use crate::run::Run;
use crate::vector::add_scaled;
use crate::{Batch, Stop};

/// The most matrix entries that are kept, 88 MB: one block up to 3,316 parameters.
const MAX_ENTRIES: usize = 11_000_000;

/// Terms in a probe. A few cost hardly more than one, and meet the rare peaks more often.
const PROBE: usize = 8;

/// The weight of the old estimate in the new. One round's rows alone would be too few.
const KEPT: f64 = 0.5;

/// So that a small problem's estimate is not too noisy to use.
const LEAST_PROBES: usize = 64;

/// Probes whose rows are held at once while blocks are summed.
const PROBES_AT_ONCE: usize = 128;

pub struct Curvature {
    block_size: usize,
    /// Square matrices along the diagonal.
    blocks: Vec<Vec<f64>>,
}

pub struct Preconditioner {
    block_size: usize,
    factors: Vec<Cholesky>,
}

impl Curvature {
    pub fn new(dimension: usize) -> Self {
        let count = (dimension * dimension).div_ceil(MAX_ENTRIES);
        Self { block_size: dimension.div_ceil(count), blocks: Vec::new() }
    }

    /// Blends in as many new rows, from the terms of `batch`, as a block has columns.
    pub async fn update(
        &mut self,
        run: &mut Run<'_>,
        x: &[f64],
        batch: &Batch,
    ) -> Result<(), Stop> {
        let count = (self.block_size / run.objective().rows_per_term()).max(LEAST_PROBES);
        let probe = |at: usize| {
            let terms = &batch[at % batch.len()];
            let len = PROBE.min(terms.len().div_ceil(LEAST_PROBES));
            let start = run.rng.random_range(terms.start..=terms.end - len);
            start..start + len
        };
        let probes: Vec<_> = (0..count).map(probe).collect();
        let mut fresh = match self.block_size == x.len() {
            true => vec![run.gram(x, &probes).await?],
            false => self.diagonal_blocks(run, x, &probes).await?,
        };
        for (fresh, old) in fresh.iter_mut().zip(&self.blocks) {
            fresh.iter_mut().for_each(|entry| *entry *= 1.0 - KEPT);
            add_scaled(fresh, KEPT, old);
        }
        self.blocks = fresh;
        Ok(())
    }

    async fn diagonal_blocks(
        &self,
        run: &mut Run<'_>,
        x: &[f64],
        probes: &[Range<usize>],
    ) -> Result<Vec<Vec<f64>>, Stop> {
        let sizes = || x.chunks(self.block_size).map(<[f64]>::len);
        let mut blocks: Vec<_> = sizes().map(|size| vec![0.0; size * size]).collect();
        for some in probes.chunks(PROBES_AT_ONCE) {
            let rows = run.rows(x, some).await?;
            let columns = MatRef::from_column_major_slice(&rows, x.len(), rows.len() / x.len());
            let share = some.len() as f64 / probes.len() as f64;
            for (index, (block, size)) in blocks.iter_mut().zip(sizes()).enumerate() {
                let part = columns.subrows(index * self.block_size, size);
                let sum = MatMut::from_column_major_slice_mut(block, size, size);
                matmul(sum, Accum::Add, part, part.transpose(), share, Par::Seq);
            }
        }
        Ok(blocks)
    }

    /// `damping` is a share of the mean curvature. It is raised if rounding needs more.
    pub fn factor(&self, damping: f64, ridge: f64) -> Option<Preconditioner> {
        let factor = |block: &Vec<f64>| {
            let size = block.len().isqrt();
            let mean = block.iter().step_by(size + 1).sum::<f64>() / size as f64;
            let mut raised = (0..8).map(|times| ridge + damping * mean * 10f64.powi(times));
            raised.find_map(|damping| Cholesky::new(block.clone(), |_| damping))
        };
        let factors = self.blocks.iter().map(factor).collect::<Option<_>>()?;
        Some(Preconditioner { block_size: self.block_size, factors })
    }
}

impl Preconditioner {
    /// Multiplies by the inverse of the damped curvature.
    pub fn apply(&self, vector: &mut [f64]) {
        self.by_blocks(vector, Cholesky::solve);
    }

    /// The first half of [`Self::apply`].
    pub fn whiten(&self, vector: &mut [f64]) {
        self.by_blocks(vector, Cholesky::whiten);
    }

    fn by_blocks(&self, vector: &mut [f64], work: fn(&Cholesky, &mut [f64])) {
        for (factor, part) in self.factors.iter().zip(vector.chunks_mut(self.block_size)) {
            work(factor, part);
        }
    }
}
