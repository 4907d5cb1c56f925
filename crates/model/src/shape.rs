//! The size and wiring of a cascade, and where each weight lies in its vector.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// Which layers add their input to their output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Skip {
    /// No layer.
    None,
    /// Every layer but the first.
    Inner,
    /// Every layer.
    All,
}

/// The functions of amplitude that the lookup table weights. Both are constant beyond amplitude 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Basis {
    /// Linear splines on evenly spaced knots from 0 to 1.
    Spline,
    /// Chebyshev polynomials of 2a − 1.
    Chebyshev,
}

/// The size and wiring of a cascade.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shape {
    /// Layers, one after another.
    pub layers: usize,
    /// Blocks summed in each layer.
    pub blocks: usize,
    /// Which layers add their input to their output.
    pub skip: Skip,
    /// The functions of amplitude that each table weights.
    pub basis: Basis,
    /// P, the entries of the lookup table.
    pub gains: usize,
    /// M, the taps of the filter after the table.
    pub table_taps: usize,
    /// N, the taps of the filter that shapes the difference v − x.
    pub shaping_taps: usize,
    /// K, the taps of each output branch.
    pub branch_taps: usize,
    /// L, the branches d·|d|^l.
    pub branches: usize,
}

/// Why a shape or its weights make no model.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum ShapeError {
    /// A size is too small or too large.
    #[error("The number of {what} must be from {min} to {max}, not {found}.")]
    OutOfRange {
        /// Which size.
        what: &'static str,
        /// The least allowed.
        min: usize,
        /// The most allowed.
        max: usize,
        /// What was given.
        found: usize,
    },
    /// A filter has no middle tap.
    #[error("Filters are centred, so the number of {what} must be odd, not {found}.")]
    EvenTaps {
        /// Which filter.
        what: &'static str,
        /// Its taps.
        found: usize,
    },
    /// The weights do not fit the shape.
    #[error("The model should have {expected} weights, but has {found}.")]
    WeightCount {
        /// What the shape needs.
        expected: usize,
        /// What was given.
        found: usize,
    },
    /// A weight is NaN, or too large for single precision.
    #[error("The model has a weight that is not a finite number.")]
    NotFinite,
}

impl ShapeError {
    pub(crate) fn check_weights(weights: &[f64], expected: usize) -> Result<(), Self> {
        if weights.len() != expected {
            return Err(Self::WeightCount { expected, found: weights.len() });
        }
        let finite = weights.iter().all(|&weight| (weight as f32).is_finite());
        finite.then_some(()).ok_or(Self::NotFinite)
    }
}

/// Positions inside one block, counted in complex weights.
#[derive(Clone, Debug)]
pub struct BlockLayout {
    /// The lookup table.
    pub gains: Range<usize>,
    /// The filter after the table.
    pub table_filter: Range<usize>,
    /// The filter before the branches.
    pub shaping_filter: Range<usize>,
    /// The branch filters, one after another from l = 0.
    pub branch_filters: Range<usize>,
}

impl Default for Shape {
    fn default() -> Self {
        Self {
            layers: 4,
            blocks: 1,
            skip: Skip::All,
            basis: Basis::Spline,
            gains: 16,
            table_taps: 15,
            shaping_taps: 15,
            branch_taps: 7,
            branches: 3,
        }
    }
}

impl Shape {
    /// The most layers of a cascade.
    pub const MAX_LAYERS: usize = 24;
    /// The most blocks in a layer.
    pub const MAX_BLOCKS: usize = 16;
    /// A power of two, so that the kernels can index a table by masking.
    pub const MAX_GAINS: usize = 64;
    /// The most taps of a filter.
    pub const MAX_TAPS: usize = 63;
    /// The most branches in a block.
    pub const MAX_BRANCHES: usize = 6;

    /// Checks that every size is in range, and every filter has a middle tap.
    pub fn validate(&self) -> Result<(), ShapeError> {
        let filters = [
            ("table taps", self.table_taps),
            ("shaping taps", self.shaping_taps),
            ("branch taps", self.branch_taps),
        ];
        let counts = [
            ("layers", self.layers, 1, Self::MAX_LAYERS),
            ("blocks", self.blocks, 1, Self::MAX_BLOCKS),
            ("gains", self.gains, 2, Self::MAX_GAINS),
            ("branches", self.branches, 1, Self::MAX_BRANCHES),
        ];
        let taps = filters.map(|(what, found)| (what, found, 1, Self::MAX_TAPS));
        for (what, found, min, max) in counts.into_iter().chain(taps) {
            if !(min..=max).contains(&found) {
                return Err(ShapeError::OutOfRange { what, min, max, found });
            }
        }
        match filters.into_iter().find(|(_, taps)| taps % 2 == 0) {
            Some((what, found)) => Err(ShapeError::EvenTaps { what, found }),
            None => Ok(()),
        }
    }

    /// Where each part of a block lies among its weights.
    pub fn layout(&self) -> BlockLayout {
        let shaping = self.gains + self.table_taps;
        let branches = shaping + self.shaping_taps;
        BlockLayout {
            gains: 0..self.gains,
            table_filter: self.gains..shaping,
            shaping_filter: shaping..branches,
            branch_filters: branches..self.block_weights(),
        }
    }

    /// Complex filter taps in one block.
    pub fn block_taps(&self) -> usize {
        self.table_taps + self.shaping_taps + self.branch_taps * self.branches
    }

    /// Complex weights in one block.
    pub fn block_weights(&self) -> usize {
        self.gains + self.block_taps()
    }

    /// The blocks of all layers together.
    pub fn block_count(&self) -> usize {
        self.layers * self.blocks
    }

    /// Real parameters of the whole model.
    pub fn parameters(&self) -> usize {
        2 * self.block_count() * self.block_weights()
    }

    /// Real multiplications for one output sample, at four for a complex product.
    pub fn multiplications(&self) -> usize {
        let table = match self.basis {
            Basis::Spline => 3,
            Basis::Chebyshev => 3 * self.gains,
        };
        let powers = if self.branches > 1 { 2 * self.branches } else { 0 };
        let block = table + 4 + 4 * self.block_taps() + powers;
        self.layers * (2 + self.blocks * block)
    }

    /// Real additions for one output sample, at two for a complex product and two for a sum.
    pub(crate) fn additions(&self) -> usize {
        let table = match self.basis {
            Basis::Spline => 2,
            Basis::Chebyshev => 3 * self.gains,
        };
        let amplitude = if self.branches > 1 { 2 } else { 0 };
        let block = table + 2 + 4 * self.block_taps() + amplitude;
        self.layers * (3 + self.blocks * block)
    }

    /// How far to each side one layer's output looks.
    pub fn layer_reach(&self) -> usize {
        self.table_taps / 2 + self.shaping_taps / 2 + self.branch_taps / 2
    }

    /// How far to each side the model's output looks.
    pub fn reach(&self) -> usize {
        self.layers * self.layer_reach()
    }

    /// Whether this layer, counted from 0, adds its input to its output.
    pub fn skips(&self, layer: usize) -> bool {
        match self.skip {
            Skip::None => false,
            Skip::Inner => layer > 0,
            Skip::All => true,
        }
    }
}
