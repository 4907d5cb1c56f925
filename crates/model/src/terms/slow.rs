//! The power of the recent past, which an amplifier's bias, traps and temperature follow.

use num_complex::Complex64;

/// The longest time constant, in samples.
pub const LONGEST_LAG: usize = 16_384;
/// How often slow terms are subtracted to undo them. Each pass leaves at most 0.4 of the error.
pub const PASSES: usize = 5;
/// After so many time constants, less than a ten-thousandth of a state is left.
const SETTLED: usize = 10;

/// The power of `signal`, held at 1, through one pole of `lag` samples that starts at `state`.
pub fn slow_power(signal: &[Complex64], lag: f64, mut state: f64) -> Vec<f64> {
    let rate = (lag + 1.0).recip();
    let follow = |x: &Complex64| {
        state += rate * (x.norm_sqr().min(1.0) - state);
        state
    };
    signal.iter().map(follow).collect()
}

/// For each time constant and its state, `block` times its slow power. The states move on.
pub(super) fn next_block(
    states: &mut [(isize, f64)],
    block: &[Complex64],
) -> Vec<(isize, Vec<Complex64>)> {
    let follow = |(lag, state): &mut (isize, f64)| {
        let powers = slow_power(block, *lag as f64, *state);
        *state = powers.last().copied().unwrap_or(*state);
        (*lag, block.iter().zip(powers).map(|(x, power)| x * power).collect())
    };
    states.iter_mut().map(follow).collect()
}

/// The samples that a state remembers.
pub(super) fn reach(lag: isize) -> usize {
    SETTLED * (lag.unsigned_abs() + 1)
}
