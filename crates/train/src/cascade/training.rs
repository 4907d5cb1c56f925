//! One cascade to be trained by one run of a method.

use dpd_model::{Cascade, FrozenAmplifier};

use super::{Ridge, Uneven};
use crate::Signals;

/// When a training without a budget ends.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settling {
    /// See [`dpd_optim::Objective::negligible_gain`].
    pub negligible_gain: f64,
    /// See [`dpd_optim::Objective::patience`].
    pub patience: Option<usize>,
}

#[derive(Clone)]
pub struct Training<'a> {
    pub signals: Signals<'a>,
    pub through: Option<FrozenAmplifier>,
    pub start: Cascade,
    pub ridge: Ridge,
    pub settling: Settling,
    /// Present if only some weights of `start` exist. The ridge is then on those alone.
    pub uneven: Option<&'a Uneven>,
}

impl<'a> Training<'a> {
    pub fn new(signals: Signals<'a>, start: Cascade, ridge: Ridge) -> Self {
        Self { signals, through: None, start, ridge, settling: Settling::default(), uneven: None }
    }

    /// What the optimiser starts from.
    pub fn first_point(&self) -> Vec<f64> {
        self.uneven.map_or_else(
            || self.start.weights.clone(),
            |uneven| uneven.own_weights(&self.start.weights),
        )
    }

    /// The cascade's weights at one of the optimiser's points.
    pub fn weights_at(&self, point: &[f64]) -> Vec<f64> {
        self.uneven.map_or_else(|| point.to_vec(), |uneven| uneven.scattered(point))
    }

    /// The work of one pass, in samples times filter taps.
    pub fn work(&self) -> f64 {
        let frozen = self.through.iter().map(|through| through.amplifier.shape);
        let taps = frozen.chain([self.start.shape]).map(|s| s.block_count() * s.block_taps());
        taps.sum::<usize>() as f64 * self.signals.split.train.len() as f64
    }
}
