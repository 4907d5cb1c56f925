//! A rough model of an amplifier that takes milliseconds to fit.
//!
//! The capture check needs it because distortion is 20 dB down and the faults that it looks for
//! may be 50 dB down: they show only once most of the distortion is explained.

use std::ops::Range;

use num_complex::Complex64;

use crate::metrics::peak;

/// Linear taps reach this far each way, and nonlinear ones one sample.
pub(crate) const REACH: usize = 3;
const LINEAR_TERMS: usize = 2 * REACH + 1;
const ORDERS: usize = 4;
const TERMS: usize = LINEAR_TERMS + 3 * ORDERS;
const MAX_ROWS: usize = 6000;

type Terms = [Complex64; TERMS];

/// A memory polynomial from an input to a target.
pub struct Sketch<'a> {
    input: &'a [Complex64],
    scale: f64,
    weights: Terms,
    /// The share of the target's power that a linear filter leaves unexplained.
    pub after_filter: f64,
    /// The share that the whole sketch leaves unexplained.
    pub residual: f64,
}

impl<'a> Sketch<'a> {
    /// Least squares on rows spread over `input`; `target` gives the wanted sample at an index.
    pub fn fit(input: &'a [Complex64], target: &dyn Fn(usize) -> Complex64) -> Self {
        let scale = 1.0 / peak(input).max(f64::MIN_POSITIVE);
        let weights = [Complex64::ZERO; TERMS];
        let mut sketch = Self { input, scale, weights, after_filter: 1.0, residual: 1.0 };
        let (mut gram, mut right, mut total) = ([weights; TERMS], weights, 0.0);
        for n in sketch.rows() {
            let (terms, wanted) = (sketch.terms(n), target(n));
            total += wanted.norm_sqr();
            for (i, row) in gram.iter_mut().enumerate() {
                let term = terms[i].conj();
                right[i] += term * wanted;
                row[i..].iter_mut().zip(&terms[i..]).for_each(|(sum, other)| *sum += term * other);
            }
        }

        // Gaussian elimination of the upper triangle. Each pivot tells what its term explains
        // beyond those before it; a term that adds nothing new is passed over.
        let floors: [f64; TERMS] = std::array::from_fn(|i| 1e-11 * gram[i][i].re);
        let usable = |gram: &[Terms; TERMS], i: usize| gram[i][i].re > floors[i];
        for i in 0..TERMS {
            if usable(&gram, i) && total > 0.0 {
                let pivot = gram[i];
                sketch.residual -= right[i].norm_sqr() / pivot[i].re / total;
                for j in i + 1..TERMS {
                    let factor = pivot[j].conj() / pivot[i].re;
                    right[j] -= factor * right[i];
                    gram[j][j..].iter_mut().zip(&pivot[j..]).for_each(|(a, b)| *a -= factor * b);
                }
            }
            sketch.residual = sketch.residual.max(0.0);
            if i < LINEAR_TERMS {
                sketch.after_filter = sketch.residual;
            }
        }
        for i in (0..TERMS).rev().filter(|&i| usable(&gram, i)) {
            let known: Complex64 = (i + 1..TERMS).map(|j| gram[i][j] * sketch.weights[j]).sum();
            sketch.weights[i] = (right[i] - known) / gram[i][i].re;
        }
        sketch
    }

    /// The indices at which the sketch has a value.
    pub(crate) fn domain(&self) -> Range<usize> {
        REACH..self.input.len().saturating_sub(REACH)
    }

    /// The samples that it is fitted on.
    pub(crate) fn rows(&self) -> impl Iterator<Item = usize> + use<> {
        self.domain().step_by(self.domain().len() / MAX_ROWS + 1)
    }

    pub(crate) fn at(&self, n: usize) -> Complex64 {
        self.terms(n).iter().zip(&self.weights).map(|(term, weight)| term * weight).sum()
    }

    fn terms(&self, n: usize) -> Terms {
        let mut terms = [Complex64::ZERO; TERMS];
        let (linear, nonlinear) = terms.split_at_mut(LINEAR_TERMS);
        for (term, sample) in linear.iter_mut().zip(&self.input[n - REACH..]) {
            *term = sample * self.scale;
        }
        for (powers, &sample) in nonlinear.chunks_mut(ORDERS).zip(&linear[REACH - 1..]) {
            let (mut product, magnitude) = (sample, sample.norm_sqr().sqrt());
            for term in powers {
                product *= magnitude;
                *term = product;
            }
        }
        terms
    }
}
