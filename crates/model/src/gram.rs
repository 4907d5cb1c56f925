//! JᵀJ, accumulated a batch of rows at a time so that J is never held whole.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};

/// Columns in a panel. Panels are the unit of parallel work, so the sums do not depend on the
/// number of threads; narrow ones waste little on the half above the diagonal.
const PANEL: usize = 96;

/// The lower triangle of a sum of products rowᵀ·row.
pub struct Gram {
    dimension: usize,
    /// Column by column.
    sums: Vec<f64>,
}

impl Gram {
    /// All zeros, for rows of this length.
    pub fn new(dimension: usize) -> Self {
        Self { dimension, sums: vec![0.0; dimension * dimension] }
    }

    /// Adds a product made elsewhere: a whole matrix, of which only the entries
    /// `column * dimension + row` with `row >= column` are read.
    pub fn add_matrix(&mut self, product: &[f32]) {
        self.sums.iter_mut().zip(product).for_each(|(sum, &entry)| *sum += f64::from(entry));
    }

    /// Adds the products of rows that lie end to end.
    pub fn add_rows(&mut self, rows: &[f32]) {
        self.panels(rows).for_each(|add| add());
    }

    /// The independent jobs that together add `rows`.
    pub(crate) fn panels<'a>(
        &'a mut self,
        rows: &'a [f32],
    ) -> impl Iterator<Item = impl FnOnce() + Send + 'a> {
        let n = self.dimension;
        let transposed = MatRef::from_column_major_slice(rows, n, rows.len() / n);
        self.sums.chunks_mut(PANEL * n).enumerate().map(move |(panel, sums)| {
            move || {
                let (first, width) = (panel * PANEL, sums.len() / n);
                let below = transposed.subrows(first, n - first);
                let mut product = Mat::<f32>::zeros(n - first, width);
                let right = below.subrows(0, width).transpose();
                matmul(&mut product, Accum::Replace, below, right, 1.0, Par::Seq);
                for (column, sums) in sums.chunks_mut(n).enumerate() {
                    let entries = sums[first..].iter_mut().zip(product.col_as_slice(column));
                    entries.for_each(|(sum, &entry)| *sum += f64::from(entry));
                }
            }
        })
    }

    /// The whole symmetric matrix.
    pub fn into_symmetric(self) -> Vec<f64> {
        let Self { dimension: n, mut sums } = self;
        for column in 0..n {
            for row in 0..column {
                sums[column * n + row] = sums[row * n + column];
            }
        }
        sums
    }
}
