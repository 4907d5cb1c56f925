//! An amplifier that warms up during a capture has no one gain, and a model takes the mean. What
//! comes later is predicted better by the latest gain.

use std::ops::Range;

use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, inner_product, nmse_db};

use crate::capture::Finding;
use crate::split::Split;

/// The gain counts as constant over each of this many parts of the training samples.
const PARTS: usize = 4;

/// A smaller gain in validation error is chance, and the mean gain stays.
const WORTHWHILE_DB: f64 = 0.1;

/// A model's output over some of the capture's samples.
pub type Modelled<'a> = &'a dyn Fn(&Range<usize>) -> Vec<Complex64>;

pub struct Drift {
    /// The gain at the end of the training samples, against the model's.
    pub gain: Complex64,
    gained_db: f64,
}

/// The error over `part` of a model that is multiplied by `gain`.
pub fn error_db(
    model: Modelled,
    gain: Complex64,
    output: &[Complex64],
    part: &Range<usize>,
) -> f64 {
    let mut modelled = model(part);
    modelled.iter_mut().for_each(|y| *y *= gain);
    nmse_db(&modelled, &output[part.clone()])
}

fn part(Split { train, .. }: &Split, number: usize) -> Range<usize> {
    let border = |number: usize| train.start + train.len() * number / PARTS;
    border(number)..border(number + 1)
}

fn gain_over(model: Modelled, output: &[Complex64], part: &Range<usize>) -> Complex64 {
    let modelled = model(part);
    inner_product(&modelled, &output[part.clone()]) / energy(&modelled)
}

/// The output as it would be at the model's gain throughout, or `None` if it does not drift. The
/// validation samples are taken to have the latest training gain. A fit to a drifting output
/// would choose its best model by how well that happens to suit the drift.
pub fn steadied(model: Modelled, output: &[Complex64], split: &Split) -> Option<Vec<Complex64>> {
    Drift::find(model, output, split)?;
    let mut steady = output.to_vec();
    for number in 0..PARTS {
        let part = part(split, number);
        let inverse = gain_over(model, output, &part).inv();
        let end = if number + 1 == PARTS { output.len() } else { part.end };
        // An idle part has no gain.
        if inverse.is_finite() {
            steady[part.start..end].iter_mut().for_each(|y| *y *= inverse);
        }
    }
    Some(steady)
}

impl Drift {
    /// `None` unless the latest gain validates better.
    pub fn find(model: Modelled, output: &[Complex64], split: &Split) -> Option<Self> {
        let gain = gain_over(model, output, &part(split, PARTS - 1));
        let error = |gain| error_db(model, gain, output, &split.validation);
        let gained_db = error(Complex64::ONE) - error(gain);
        (gained_db >= WORTHWHILE_DB).then_some(Self { gain, gained_db })
    }

    pub fn finding(&self) -> Finding {
        Finding::info(format!(
            "The gain drifts during the capture. The model has that of the last training samples \
             ({:+.3} dB, {:+.2}°), which is {:.2} dB better on validation.",
            20.0 * self.gain.norm().log10(),
            self.gain.arg().to_degrees(),
            self.gained_db
        ))
    }
}
