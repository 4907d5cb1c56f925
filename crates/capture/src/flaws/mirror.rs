//! An I/Q image, which may change across the band: a short filter on the conjugate.

use dpd_model::solve_normal_equations;
use dpd_model::terms::{Factor, Term, TermSum};
use dpd_signal::Complex64;
use dpd_signal::sketch::Sketch;

use super::held_out::{loudest_part, taken_from};
use super::part::Evidence;

/// The filter's taps to each side of the middle.
const REACH: usize = 2;
const TAPS: usize = 2 * REACH + 1;
/// The samples that it is fitted to.
const SAMPLES: usize = 32_768;
/// It keeps the filter tame beyond a narrow signal's band.
const RIDGE: f64 = 1e-5;
/// A filter of the input must leave this share of its conjugate.
const LEAST_DISTINCT: f64 = 0.2;

/// Whether an image of `input` can be told from it. That of symmetric tones or of a real signal cannot.
pub fn is_distinct(input: &[Complex64]) -> bool {
    let part = &input[loudest_part(input)];
    Sketch::fit(part, &|n| part[n].conj()).residual > LEAST_DISTINCT
}

#[derive(Clone, Copy, Default)]
pub struct Mirror {
    /// The first reads the earliest sample.
    taps: [Complex64; TAPS],
}

fn conjugates(signal: &[Complex64], n: usize) -> [Complex64; TAPS] {
    let near = |tap: usize| signal.get((n + tap).wrapping_sub(REACH)).copied();
    std::array::from_fn(|tap| near(tap).unwrap_or_default().conj())
}

impl Mirror {
    /// The image of `signal`.
    pub fn of(&self, signal: &[Complex64]) -> Vec<Complex64> {
        let at = |n: usize| conjugates(signal, n).iter().zip(self.taps).map(|(a, b)| a * b).sum();
        (0..signal.len()).map(at).collect()
    }

    pub fn added_to(&self, signal: &[Complex64]) -> Vec<Complex64> {
        let mut sum = self.of(signal);
        sum.iter_mut().zip(signal).for_each(|(image, own)| *image += own);
        sum
    }

    /// Subtracting an image subtracts the image of that too, which is the signal. It is put back.
    pub fn taken_from(&self, signal: &[Complex64]) -> Vec<Complex64> {
        let mut rest = taken_from(signal, self.of(signal));
        let lost = self.of(&self.of(&rest));
        rest.iter_mut().zip(lost).for_each(|(rest, lost)| *rest += lost);
        rest
    }

    /// As a stage for a signal that had been multiplied by `turn` when this was fitted.
    pub fn terms(&self, turn: Complex64) -> TermSum {
        let delays = (0..TAPS).map(|tap| REACH as isize - tap as isize);
        let terms = delays.map(|delay| Term::power(Factor::Conjugate, delay, 0, 0));
        TermSum::new(terms.collect(), &self.taps.map(|tap| tap * turn.conj().powi(2)))
    }

    /// By least squares.
    pub fn fitted(evidence: &Evidence) -> Self {
        let mut products = [[Complex64::ZERO; TAPS]; TAPS];
        let mut with_error = [Complex64::ZERO; TAPS];
        for n in evidence.samples().step_by(evidence.error.len() / SAMPLES + 1) {
            let terms = conjugates(evidence.modelled, n);
            for (tap, own) in terms.map(|term| term.conj()).into_iter().enumerate() {
                products[tap].iter_mut().zip(terms).for_each(|(sum, other)| *sum += own * other);
                with_error[tap] += own * evidence.error[n];
            }
        }
        (0..TAPS).for_each(|tap| products[tap][tap] *= 1.0 + RIDGE);
        let taps = solve_normal_equations(&|row, column| products[row][column], &with_error);
        Self { taps: taps.and_then(|taps| taps.try_into().ok()).unwrap_or_default() }
    }
}
