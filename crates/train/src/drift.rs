//! An amplifier that warms up during a capture has no one gain, and a model takes the mean. What
//! comes later is predicted better by the latest gain.

use std::ops::Range;

use dpd_model::Model;
use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, inner_product, nmse_db};

use crate::{Signals, Split};

/// The gain counts as constant over each of this many parts of the training samples.
const PARTS: usize = 4;

/// A smaller gain in validation error is chance, and the mean gain stays.
const WORTHWHILE_DB: f64 = 0.1;

/// A change of the amplifier's gain during a capture.
#[non_exhaustive]
pub struct Drift {
    /// The gain at the end of the training samples, against the model's.
    pub gain: Complex64,
    /// By how much that gain lowers the validation error.
    pub gained_db: f64,
}

fn part(Split { train, .. }: &Split, number: usize) -> Range<usize> {
    let border = |number: usize| train.start + train.len() * number / PARTS;
    border(number)..border(number + 1)
}

fn gain_over(model: &impl Model, signals: &Signals, part: &Range<usize>) -> Complex64 {
    let modelled = model.apply_within(signals.input, part);
    inner_product(&modelled, &signals.target[part.clone()]) / energy(&modelled)
}

/// The output as it would be at the model's gain throughout, or `None` if it does not drift. The
/// validation samples are taken to have the latest training gain. A fit to a drifting output
/// would choose its best model by how well that happens to suit the drift.
pub fn steadied(model: &impl Model, signals: &Signals) -> Option<Vec<Complex64>> {
    Drift::find(model, signals)?;
    let mut steady = signals.target.to_vec();
    for number in 0..PARTS {
        let part = part(&signals.split, number);
        let inverse = gain_over(model, signals, &part).inv();
        let end = if number + 1 == PARTS { steady.len() } else { part.end };
        // An idle part has no gain.
        if inverse.is_finite() {
            steady[part.start..end].iter_mut().for_each(|y| *y *= inverse);
        }
    }
    Some(steady)
}

impl Drift {
    /// `None` unless the latest gain validates better.
    pub fn find(model: &impl Model, signals: &Signals) -> Option<Self> {
        let Signals { input, target, split, .. } = signals;
        let gain = gain_over(model, signals, &part(split, PARTS - 1));
        let mut modelled = model.apply_within(input, &split.validation);
        let measured = &target[split.validation.clone()];
        let at_mean_db = nmse_db(&modelled, measured);
        modelled.iter_mut().for_each(|y| *y *= gain);
        let gained_db = at_mean_db - nmse_db(&modelled, measured);
        (gained_db >= WORTHWHILE_DB).then_some(Self { gain, gained_db })
    }
}
