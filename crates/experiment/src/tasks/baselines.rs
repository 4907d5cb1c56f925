//! The polynomials that engineers use today, fitted to the same samples as the cascade.

use dpd_model::polynomial::{Polynomial, Polynomials, REACH};
use dpd_signal::Complex64;

use super::drift::{self, Drift};
use super::over;
use crate::capture::Capture;
use crate::report::Baseline;
use crate::split::Split;

/// What sums in single precision need.
const LEAST_RIDGE: f64 = 1e-6;

/// The most validation samples that a polynomial is scored on.
const MOST_SCORED: usize = 131_072;

pub const NAMES: [&str; 2] = ["Memory polynomial", "Generalised memory polynomial"];

pub fn fit(input: &[Complex64], target: &[Complex64], split: &Split) -> Option<Polynomials> {
    Polynomials::fit(input, target, split.train.clone(), LEAST_RIDGE)
}

/// Which gain a model of a drifting amplifier takes. The polynomials follow the cascade's rule.
#[derive(Clone, Copy, PartialEq)]
pub enum Gain {
    Mean,
    /// See [`Drift`].
    Latest,
}

/// How well each polynomial, fitted to `capture`, predicts the validation samples.
pub fn score(
    polynomials: &Polynomials,
    Capture { input, output, .. }: &Capture,
    split: &Split,
    gain: Gain,
) -> Vec<Baseline> {
    let first = split.validation.start;
    let validation = first..split.validation.end.min(first + MOST_SCORED);
    let split = &Split { train: split.train.clone(), validation };
    let score = |(name, polynomial): (&str, &Polynomial)| {
        let modelled = &|part: &_| over(part, input, REACH, |input| polynomial.apply(input));
        let drift = (gain == Gain::Latest).then(|| Drift::find(modelled, output, split));
        let gain = drift.flatten().map_or(Complex64::ONE, |drift| drift.gain);
        Baseline {
            name: name.into(),
            parameters: polynomial.parameters(),
            multiplications: polynomial.multiplications(),
            validation_nmse_db: drift::error_db(modelled, gain, output, &split.validation),
            aclr_predicted_db: None,
        }
    };
    NAMES.into_iter().zip(polynomials.both()).map(score).collect()
}
