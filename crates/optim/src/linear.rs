//! Dense symmetric systems.

use std::iter::Enumerate;
use std::slice::Chunks;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::{MatMut, Par};

use crate::Stop;
use crate::vector::{add_scaled, dot};

/// A dense method holds up to three n × n matrices of f64: 1.5 GB at this size, which is what a
/// browser tab can be relied on to give.
const MAX_DENSE: usize = 8000;

/// Refuses a problem whose n × n matrices would not fit in memory.
pub fn require_dense(dimension: usize) -> Result<(), Stop> {
    if dimension <= MAX_DENSE {
        return Ok(());
    }
    let gigabytes = 24.0 * (dimension as f64).powi(2) / 1e9;
    Err(Stop::Failed(format!(
        "This method keeps full matrices, about {gigabytes:.1} GB for {dimension} parameters, and \
         takes at most {MAX_DENSE}. Choose a smaller model, or L-BFGS or Adam."
    )))
}

/// L·Lᵀ of a symmetric positive definite matrix.
pub struct Cholesky {
    dimension: usize,
    /// L, column by column.
    factor: Vec<f64>,
}

impl Cholesky {
    /// Factors matrix + diag(damping). `None` if that is not positive definite.
    pub fn new(mut matrix: Vec<f64>, damping: impl Fn(usize) -> f64) -> Option<Self> {
        let n = matrix.len().isqrt();
        (0..n).for_each(|at| matrix[at * n + at] += damping(at));
        let mut scratch =
            MemBuffer::new(cholesky_in_place_scratch::<f64>(n, Par::Seq, Default::default()));
        let view = MatMut::from_column_major_slice_mut(&mut matrix, n, n);
        let stack = MemStack::new(&mut scratch);
        cholesky_in_place(view, Default::default(), Par::Seq, stack, Default::default()).ok()?;
        Some(Self { dimension: n, factor: matrix })
    }

    fn columns(&self) -> Enumerate<Chunks<'_, f64>> {
        self.factor.chunks(self.dimension).enumerate()
    }

    /// Replaces b with L⁻¹·b, whose squared length is bᵀ·(L·Lᵀ)⁻¹·b.
    pub fn whiten(&self, b: &mut [f64]) {
        for (at, column) in self.columns() {
            b[at] /= column[at];
            let known = b[at];
            add_scaled(&mut b[at + 1..], -known, &column[at + 1..]);
        }
    }

    /// Replaces b with the solution of L·Lᵀ·x = b.
    pub fn solve(&self, b: &mut [f64]) {
        self.whiten(b);
        for (at, column) in self.columns().rev() {
            b[at] = (b[at] - dot(&column[at + 1..], &b[at + 1..])) / column[at];
        }
    }
}
