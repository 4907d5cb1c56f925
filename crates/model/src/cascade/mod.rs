//! A cascade with its weights, and the ways to choose the first ones.

use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;
use serde::{Deserialize, Serialize};

use crate::kernel::{Chain, TILE};
use crate::{Basis, Model, Planes, Shape, ShapeError, SourceCode, Span};

/// The weights that a training starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Init {
    /// Nearly unity gain, with impulses whose position differs from block to block.
    Shifted,
    /// Uniform, with Xavier's variance for each filter.
    Xavier,
    /// Normal, with He's variance for each filter.
    He,
    /// Uniform on [−0.1, 0.1], for multi-start.
    Uniform,
}

/// The table's gain and the branch impulses of the shifted start. With the paper's branch
/// impulses of 1, a 3 × 2 model starts at +120 dB.
const SMALL: f64 = 0.01;

/// Layers of Wiener–Hammerstein blocks, with their weights.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cascade {
    /// Its size and wiring.
    pub shape: Shape,
    /// Real and imaginary parts in turn; layer by layer, block by block, then as [`Shape::layout`].
    pub weights: Vec<f64>,
}

impl Cascade {
    /// An untrained cascade. `seed` matters only to a random start.
    pub fn new(shape: Shape, init: Init, seed: u64) -> Self {
        let mut rng = Pcg64::seed_from_u64(seed);
        let mut weights = Vec::with_capacity(shape.parameters());
        let groups = [shape.gains, shape.table_taps, shape.shaping_taps]
            .into_iter()
            .chain(std::iter::repeat_n(shape.branch_taps, shape.branches));
        for block in 0..shape.block_count() {
            for (group, size) in groups.clone().enumerate() {
                // A complex filter of n taps is a real layer with 2n inputs and 2 outputs.
                let (fan_in, fan_out) = (2.0 * size as f64, 2.0);
                weights.extend((0..2 * size).map(|part| match init {
                    Init::Shifted if part % 2 == 1 => 0.0,
                    Init::Shifted => shifted(&shape, block, group, size, part / 2),
                    Init::Xavier => rng.random_range(-1.0..1.0) * (6.0 / (fan_in + fan_out)).sqrt(),
                    Init::He => rng.sample::<f64, _>(StandardNormal) * (2.0 / fan_in).sqrt(),
                    Init::Uniform => rng.random_range(-0.1..0.1),
                }));
            }
        }
        Self { shape, weights }
    }

    /// Checks a cascade that came from outside.
    pub fn validate(&self) -> Result<(), ShapeError> {
        self.shape.validate()?;
        ShapeError::check_weights(&self.weights, self.shape.parameters())
    }

    /// The weights as back ends take them.
    pub fn single_precision(&self) -> Vec<f32> {
        self.weights.iter().map(|&weight| weight as f32).collect()
    }

    /// The complex weights of one block, counting blocks through the layers.
    pub fn block(&self, index: usize) -> Vec<Complex64> {
        let size = self.shape.block_weights();
        let pairs = self.weights.as_chunks().0.iter().skip(index * size).take(size);
        pairs.map(|&[re, im]| Complex64::new(re, im)).collect()
    }

    /// The model's output, by the SIMD path.
    pub fn apply(&self, input: &[Complex64]) -> Vec<Complex64> {
        let (planes, weights) = (Planes::new(input), self.single_precision());
        let mut chain = Chain::new(self.shape, None);
        let mut output = Vec::with_capacity(input.len());
        for tile in Span::of(0..input.len()).pieces(TILE) {
            chain.forward(&weights, &planes, tile);
            output.extend(chain.output());
        }
        output
    }

    pub(crate) fn source_code(&self) -> SourceCode {
        let shape = &self.shape;
        let first_skip = (0..shape.layers).find(|&layer| shape.skips(layer));
        let values = [
            ("layers", shape.layers),
            ("blocks", shape.blocks),
            ("gains", shape.gains),
            ("table_taps", shape.table_taps),
            ("shaping_taps", shape.shaping_taps),
            ("branch_taps", shape.branch_taps),
            ("branches", shape.branches),
            ("first_skip", first_skip.unwrap_or(shape.layers)),
            ("chebyshev", usize::from(shape.basis == Basis::Chebyshev)),
        ];
        let templates = [include_str!("model.py.in"), include_str!("model.m.in")];
        SourceCode::filled(
            "cascade Wiener-Hammerstein",
            templates,
            &values.map(|(name, count)| (name, count.to_string())),
        )
    }
}

impl Model for Cascade {
    fn apply(&self, input: &[Complex64]) -> Vec<Complex64> {
        self.apply(input)
    }

    fn reach(&self) -> usize {
        self.shape.reach()
    }

    fn parameters(&self) -> usize {
        self.shape.parameters()
    }

    fn multiplications(&self) -> usize {
        self.shape.multiplications()
    }
}

/// The real part of one weight of the shifted start; `group` counts the table and then the filters.
fn shifted(shape: &Shape, block: usize, group: usize, size: usize, index: usize) -> f64 {
    // Offsets 0, +1, −1, +2, … keep the blocks from staying twins.
    let turn = block % size;
    let moved = if turn % 2 == 1 { size / 2 + turn.div_ceil(2) } else { size / 2 - turn / 2 };
    match group {
        0 if shape.basis == Basis::Spline || index == 0 => SMALL,
        1 if index == moved => 1.0,
        2 if index == size / 2 => 1.0,
        3.. if index == moved => SMALL,
        _ => 0.0,
    }
}
