//! A sample clock that is off: the output comes earlier and earlier, or later and later.

use dpd_signal::Complex64;

use super::part::Evidence;

/// A derivative's weights of the samples one, two and three to each side.
const SLOPE: [f64; 3] = [0.75, -0.15, 1.0 / 60.0];
/// No clock that can be followed is off by more.
const MOST: f64 = 0.01;

/// What `signal` gains in one sample, at sample `n`.
pub fn slope(signal: &[Complex64], n: usize) -> Complex64 {
    if n < SLOPE.len() || n + SLOPE.len() >= signal.len() {
        return Complex64::ZERO;
    }
    let steps = (1..).zip(SLOPE).map(|(by, weight)| weight * (signal[n + by] - signal[n - by]));
    steps.sum()
}

/// What sample `n` gains from a slip of one sample in each sample.
pub fn direction(signal: &[Complex64], n: usize) -> Complex64 {
    slope(signal, n) * from_middle(signal, n)
}

fn from_middle(signal: &[Complex64], n: usize) -> f64 {
    n as f64 - signal.len() as f64 / 2.0
}

/// A slip also turns a signal that is off centre. A turn has other causes, so it counts for nothing.
pub fn fitted(evidence: &Evidence) -> f64 {
    let Evidence { modelled, error, .. } = *evidence;
    let dot = |a: Complex64, b: Complex64| a.re * b.re + a.im * b.im;
    let (mut slips, mut turns, mut shared) = (0.0, 0.0, 0.0);
    let (mut as_slip, mut as_turn) = (0.0, 0.0);
    for n in evidence.samples() {
        let slip = direction(modelled, n);
        let turn = Complex64::I * modelled[n] * from_middle(modelled, n);
        slips += slip.norm_sqr();
        turns += turn.norm_sqr();
        shared += dot(slip, turn);
        as_slip += dot(slip, error[n]);
        as_turn += dot(turn, error[n]);
    }
    let alike = shared / turns;
    let slip = (as_slip - alike * as_turn) / (slips - alike * shared);
    if slip.abs() < MOST { slip } else { 0.0 }
}
