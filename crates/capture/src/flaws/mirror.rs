//! An I/Q image that changes across the band: a short filter on the conjugate.

use std::f64::consts::TAU;

use dpd_signal::Complex64;

use super::part::Evidence;

/// The filter's taps to each side of the middle.
const REACH: usize = 2;
pub const TAPS: usize = 2 * REACH + 1;
/// The samples that it is fitted to.
const SAMPLES: usize = 32_768;
/// It keeps the filter tame beyond a narrow signal's band.
const RIDGE: f64 = 1e-5;

#[derive(Clone, Copy, Default)]
pub struct Mirror {
    pub taps: [Complex64; TAPS],
    /// By which the output was shifted back. The receiver's mirror stands twice that far off.
    pub frequency: f64,
}

impl Mirror {
    fn terms(&self, signal: &[Complex64], n: usize) -> [Complex64; TAPS] {
        let turn = -2.0 * TAU * self.frequency * n as f64;
        let turn = if turn == 0.0 { Complex64::ONE } else { Complex64::cis(turn) };
        let near = |tap: usize| signal.get((n + tap).wrapping_sub(REACH)).copied();
        std::array::from_fn(|tap| near(tap).unwrap_or_default().conj() * turn)
    }

    /// The image of `signal`.
    pub fn of(&self, signal: &[Complex64]) -> Vec<Complex64> {
        let at = |n: usize| self.terms(signal, n).iter().zip(self.taps).map(|(a, b)| a * b).sum();
        (0..signal.len()).map(at).collect()
    }

    /// By least squares, with Gaussian elimination.
    pub fn fitted(&self, evidence: &Evidence) -> Self {
        let mut rows = [[Complex64::ZERO; TAPS + 1]; TAPS];
        for n in evidence.samples().step_by(evidence.error.len() / SAMPLES + 1) {
            let terms = self.terms(evidence.modelled, n);
            for (row, own) in rows.iter_mut().zip(terms) {
                let others = terms.iter().chain([&evidence.error[n]]);
                row.iter_mut().zip(others).for_each(|(sum, other)| *sum += own.conj() * other);
            }
        }
        (0..TAPS)
            .for_each(|tap| rows[tap][tap] = rows[tap][tap] * (1.0 + RIDGE) + f64::MIN_POSITIVE);
        for tap in 0..TAPS {
            let pivot = rows[tap].map(|entry| entry / rows[tap][tap].re);
            for row in &mut rows {
                let factor = row[tap];
                row.iter_mut().zip(pivot).for_each(|(entry, own)| *entry -= factor * own);
            }
            rows[tap] = pivot;
        }
        Self { taps: rows.map(|row| row[TAPS]), ..*self }
    }
}
