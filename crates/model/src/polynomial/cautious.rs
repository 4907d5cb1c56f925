//! A polynomial that can be trusted on signals which the capture does not hold.
//!
//! Its prior is what amplifiers are like: mostly without memory, with a smooth curve, and with
//! memory that fades.

use std::ops::Range;

use faer::Mat;
use num_complex::Complex64;

use super::Polynomial;
use super::terms::{Filter, LINEAR_DELAYS, REACH, highest_order};
use crate::bayes::{Posterior, Prior, add_products};
use crate::runs::{RUN, count_and_power, runs};

/// The prior variance of a weight, for each [`Term::kind`], before the capture has been seen.
const VARIANCES: [f64; 6] = [0.1, 1e-3, 1e-7, 1e-3, 1e-5, 1e-6];
const UPDATES: usize = 4;
/// Delays and lags beyond this are echoes and slow effects.
const NEAR: usize = 3;

fn filters() -> Vec<Filter> {
    let mut filters = vec![Filter::new(0, 0, LINEAR_DELAYS)];
    filters.extend(
        (1..=12).map(|order| Filter::new(0, order, if order <= 6 { -2..=2 } else { -1..=1 })),
    );
    for lag in [-3, -2, -1, 1, 2, 3, 4, 6, 8, 12, 16, 24] {
        filters.extend((1..=3).map(|order| Filter::new(lag, order, 0..=0)));
    }
    filters
}

#[derive(Clone, Copy)]
struct Term {
    filter: Filter,
    delay: isize,
}

impl Term {
    /// Memoryless; a linear tilt; an echo; filtered distortion; a near envelope; a slow one.
    fn kind(self) -> usize {
        match (self.filter.lag.unsigned_abs(), self.delay.unsigned_abs(), self.filter.order) {
            (0, 0, _) => 0,
            (0, ..=NEAR, 0) => 1,
            (0, _, 0) => 2,
            (0, _, _) => 3,
            (..=NEAR, _, _) => 4,
            _ => 5,
        }
    }

    /// Its prior variance against that of its kind.
    fn share(self) -> f64 {
        let (order, delay, lag) =
            (self.filter.order.max(1) as f64, self.delay.abs() as f64, self.filter.lag as f64);
        match self.kind() {
            0 => order.powi(-4),
            2 => 1.0,
            1 | 3 => order.powi(-3) / delay.powi(4),
            // An envelope from the future only mimics a filter.
            4 => order.powi(-3) / lag.abs() / if lag < 0.0 { 10.0 } else { 1.0 },
            _ => order.powi(-3) * 4.0 / lag,
        }
    }
}

impl Polynomial {
    /// Reads about `most` of `samples`, around their peaks. The input's peak is about 1. `None` if
    /// the signals are silent or not finite.
    pub fn fit_cautiously(
        input: &[Complex64],
        target: &[Complex64],
        samples: Range<usize>,
        most: usize,
    ) -> Option<Self> {
        let filters = filters();
        let terms: Vec<_> = filters
            .iter()
            .flat_map(|&filter| filter.delays().map(move |delay| Term { filter, delay }))
            .collect();
        let samples = samples.start.max(REACH)..samples.end.min(input.len().checked_sub(REACH)?);
        let runs = runs(input, samples, most.div_ceil(RUN));
        let (count, power) = count_and_power(target, &runs);
        let sums = normal_equations(&terms, highest_order(&filters), input, target, runs);
        let pairs = terms.iter().map(|term| (term.kind(), term.share())).collect();
        let prior = Prior { variances: &VARIANCES, pairs, updates: UPDATES };
        let weights = Posterior::new(&sums, count, power, &prior)?.weights;
        let fitted =
            Self { filters, weights: weights.iter().map(|&w| f64::from(w as f32)).collect() };
        fitted.validate().ok().map(|()| fitted)
    }
}

/// Σ conj(a)·b of the terms, followed by what they must add to the input, with each complex entry
/// as a real 2 × 2 block.
fn normal_equations(
    terms: &[Term],
    orders: usize,
    input: &[Complex64],
    target: &[Complex64],
    runs: Vec<Range<usize>>,
) -> Mat<f64> {
    let size = 2 * (terms.len() + 1);
    let mut parts = Mat::<f64>::zeros(size, size);
    for run in runs {
        let x = &input[run.start - REACH..run.end + REACH];
        let t: Vec<f64> = x.iter().map(|x| 2.0 * x.norm_sqr().sqrt().min(1.0) - 1.0).collect();
        let mut envelopes = vec![vec![1.0; t.len()], t.clone()];
        for order in 2..=orders {
            envelopes.push(
                (0..t.len())
                    .map(|n| 2.0 * t[n] * envelopes[order - 1][n] - envelopes[order - 2][n])
                    .collect(),
            );
        }
        let columns = Mat::from_fn(run.len(), size, |row, column| {
            let Complex64 { re, im } = match terms.get(column / 2) {
                Some(&Term { filter, delay }) => {
                    let at = (REACH + row).wrapping_add_signed(-delay);
                    x[at] * envelopes[filter.order][at.wrapping_add_signed(-filter.lag)]
                }
                None => target[run.start + row] - x[REACH + row],
            };
            [re, im][column % 2]
        });
        add_products(&mut parts, &columns);
    }
    let part = |row: usize, column: usize| parts[(row.max(column), row.min(column))];
    Mat::from_fn(size, size, |row, column| {
        let (a, b) = (row & !1, column & !1);
        let (re, im) = (part(a, b) + part(a + 1, b + 1), part(a, b + 1) - part(a + 1, b));
        [[re, -im], [im, re]][row % 2][column % 2]
    })
}
