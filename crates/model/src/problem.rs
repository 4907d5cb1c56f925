//! What a back end evaluates: a cascade's shape, the signals, and any amplifier behind it.

use serde::{Deserialize, Serialize};

use crate::{Cascade, Planes, Shape};

/// A frozen amplifier that follows the trained model, as in direct learning.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FrozenAmplifier {
    /// The trained model's output is clipped to this amplitude before the amplifier.
    pub limit: f64,
    /// Its weights are not trained.
    pub amplifier: Cascade,
}

/// The loss is Σ|output − target|² over the samples asked for.
#[derive(Clone, Debug)]
pub struct Problem {
    /// Of the cascade that is trained.
    pub shape: Shape,
    /// What the cascade is given.
    pub input: Planes,
    /// What should come out.
    pub target: Planes,
    /// An amplifier model that the cascade's output passes through first.
    pub through: Option<FrozenAmplifier>,
}

impl Problem {
    fn shapes(&self) -> impl Iterator<Item = &Shape> {
        std::iter::once(&self.shape).chain(self.through.iter().map(|t| &t.amplifier.shape))
    }

    /// How far to each side one output looks.
    pub fn reach(&self) -> usize {
        self.shapes().map(Shape::reach).sum()
    }

    /// Filter taps that each sample passes: a measure of the work in evaluating it.
    pub fn taps(&self) -> usize {
        self.shapes().map(|shape| shape.block_count() * shape.block_taps()).sum()
    }
}
