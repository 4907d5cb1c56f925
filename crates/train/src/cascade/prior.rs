//! What a model should do with signals that the capture does not hold.
//!
//! A capture has no power beside its band, so it leaves the response there free, and a
//! predistorted drive or a signal's first samples fall just there. Faint white noise δ is added
//! to the training input, and the target moves as a polynomial P says: by P(x + δ) − P(x). That
//! is Tikhonov regularisation of the model's Jacobian toward P's, at no cost in training. P is the
//! solution of a convex problem, and so the same for every seed and processor.

use std::f64::consts::TAU;
use std::ops::Range;

use dpd_model::Model;
use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, peak};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// Samples that the polynomial is applied to at once, to hold no further copy of a long capture.
const BLOCK: usize = 16_384;

/// Changes only the samples of `train`. `level` is δ's power against the input's.
pub fn dither(
    (input, target): &mut (Vec<Complex64>, Vec<Complex64>),
    train: &Range<usize>,
    polynomial: &impl Model,
    level: f64,
    seed: u64,
) {
    let mut add_response = |input: &[Complex64], sign: f64| {
        for start in train.clone().step_by(BLOCK) {
            let block = start..train.end.min(start + BLOCK);
            let response = polynomial.apply_within(input, &block);
            target[block].iter_mut().zip(response).for_each(|(y, part)| *y += sign * part);
        }
    };
    add_response(input, -1.0);
    let size = (level * energy(&input[train.clone()]) / train.len() as f64).sqrt();
    let (highest, mut rng) = (peak(input).powi(2), Pcg64::seed_from_u64(seed));
    for x in &mut input[train.clone()] {
        let moved = *x + Complex64::from_polar(size, rng.random_range(0.0..TAU));
        // The polynomial knows nothing beyond the peak.
        if moved.norm_sqr() <= highest {
            *x = moved;
        }
    }
    add_response(input, 1.0);
}
