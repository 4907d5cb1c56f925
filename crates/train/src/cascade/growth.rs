//! Finds the start of a deep cascade by growing it from one layer.
//!
//! A shallow model takes a few milliseconds a round and has few directions to go astray in. The
//! deep one then starts within some decibels of its end, and in the same valley for every seed.

use dpd_model::{FrozenAmplifier, Shape};
use dpd_results::Error;
use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, inner_product};

use super::layers::Layers;
use super::{Ridge, Sequence, Settling, Training};
use crate::{Signals, Split};

/// Iterations for the first layer, for two layers, and for an echo pair.
const FIRST_ITERATIONS: usize = 35;
const CORE_ITERATIONS: usize = 40;
const ECHO_ITERATIONS: usize = 45;

/// Layers that learn the distortion before the whole cascade is trained.
const CORE_LAYERS: usize = 2;

/// Echoes are looked for if the core leaves more than this many times the noise.
const UNEXPLAINED: f64 = 2.0;

/// The most samples, on the two sides of the border, that growth reads.
const TRAIN_SAMPLES: usize = 49_152;
const VALIDATION_SAMPLES: usize = 8_192;

/// A limit that no signal reaches.
const UNCLIPPED: f64 = 1e6;

pub struct Grown {
    /// On validation, as a power ratio.
    pub error: f64,
    pub has_echo: bool,
}

/// Gives `training` a start and an anchor. `noise` is the error that is good enough.
pub async fn grow(
    sequence: &mut Sequence<'_>,
    training: &mut Training<'_>,
    noise: f64,
) -> Result<Grown, Error> {
    let shape = training.start.shape;
    let mut parts = PartTrainer {
        sequence,
        training: Training {
            signals: excerpt(&training.signals, shape.reach()),
            ..training.clone()
        },
    };
    let none = &Layers::none(shape);
    let Signals { input, target, .. } = parts.training.signals;
    let gain = inner_product(input, target).re / energy(input);
    let first = Layers::gain(shape, 0, if gain.is_finite() { gain } else { 1.0 });
    let (first, mut least) = parts.train(none, &first, none, FIRST_ITERATIONS).await?;

    let mut best = first.clone();
    if shape.layers >= CORE_LAYERS {
        (best, least) =
            parts.train(none, &first.padded(CORE_LAYERS), none, CORE_ITERATIONS).await?;
    }
    if shape.layers > CORE_LAYERS && least > UNEXPLAINED * noise {
        let core = first.padded(CORE_LAYERS.min(shape.layers - 2));
        let pair = Layers::echo_pair(shape);
        let (pair, _) = parts.train(&first, &pair, none, ECHO_ITERATIONS).await?;
        let pair = &pair.widened(shape);
        // Only the distortion tells whether an echo comes before the amplifier or after it.
        for (before, after) in [(none, pair), (pair, none)] {
            let (core, error) = parts.train(before, &core, after, CORE_ITERATIONS).await?;
            if error < least {
                best = before.then(&core).then(after);
                least = error;
            }
        }
    }
    let has_echo = best.count() > CORE_LAYERS;
    // With room on both sides, the core gets a filter before it as well as after.
    if shape.layers >= best.count() + 2 {
        best = Layers::gain(shape, shape.layers - 2, 1.0).then(&best);
    }
    let Layers { cascade, anchor } = best.padded(shape.layers);
    training.start = cascade;
    training.ridge.anchor = anchor;
    Ok(Grown { error: least, has_echo })
}

/// The samples nearest the border, unless they are quieter than the rest, as idle time is.
fn excerpt<'a>(whole: &Signals<'a>, reach: usize) -> Signals<'a> {
    let Split { train, validation } = &whole.split;
    let near = Split {
        train: train.start.max(train.end.saturating_sub(TRAIN_SAMPLES))..train.end,
        validation: validation.start..validation.end.min(validation.start + VALIDATION_SAMPLES),
    };
    let is_typical = |near, all| whole.power(near) > whole.power(all) / 2.0;
    if !(is_typical(&near.train, train) && is_typical(&near.validation, validation)) {
        return whole.clone();
    }
    let first = near.train.start - reach;
    let cut = |signal: &'a [Complex64]| &signal[first..near.validation.end + reach];
    let moved = |part: &std::ops::Range<usize>| part.start - first..part.end - first;
    Signals {
        input: cut(whole.input),
        target: cut(whole.target),
        reference: cut(whole.reference),
        split: Split { train: moved(&near.train), validation: moved(&near.validation) },
    }
}

struct PartTrainer<'a, 'b> {
    sequence: &'a mut Sequence<'b>,
    training: Training<'a>,
}

impl PartTrainer<'_, '_> {
    /// Trains `layers` between frozen ones, and returns them with the validation error of all.
    async fn train(
        &mut self,
        before: &Layers,
        layers: &Layers,
        after: &Layers,
        iterations: usize,
    ) -> Result<(Layers, f64), Error> {
        let whole = &self.training;
        let shape = self.training.start.shape;
        let passed = (before.count() > 0).then(|| before.cascade.apply(whole.signals.input));
        let training = Training {
            signals: Signals {
                input: passed.as_deref().unwrap_or(whole.signals.input),
                ..whole.signals.clone()
            },
            through: (after.count() > 0)
                .then(|| FrozenAmplifier { limit: UNCLIPPED, amplifier: after.cascade.clone() }),
            start: layers.cascade.clone(),
            ridge: Ridge { anchor: layers.anchor.clone(), ..whole.ridge },
            settling: Settling::default(),
            uneven: None,
        };
        let assembled = |weights: &[f64]| {
            let own = layers.with_weights(weights);
            let is_narrow = Shape { layers: shape.layers, ..own.cascade.shape } != shape;
            let own = if is_narrow { own.widened(shape) } else { own };
            before.then(&own).then(after).padded(shape.layers).cascade.weights
        };
        let (trained, error) = self.sequence.train_part(&training, iterations, &assembled).await?;
        Ok((layers.with_weights(&trained.weights), error))
    }
}
