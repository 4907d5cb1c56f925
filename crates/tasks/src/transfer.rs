//! The dots of AM/AM and AM/PM plots.

use dpd_results::report::{Trace, Transfer};
use dpd_signal::Complex64;

/// Dots in a plot, half spread over time and half over amplitude.
const DOTS: usize = 700;

pub fn transfer(trace: Trace, input: &[Complex64], signal: &[Complex64]) -> Transfer {
    let dots = dots(input);
    let column = |read: fn(Complex64, Complex64) -> f64| {
        let values = dots.iter().map(|&at| read(input[at], signal[at]));
        values.map(|value| if value.is_finite() { value } else { 0.0 }).collect()
    };
    Transfer {
        trace,
        averaged: false,
        input: column(|x, _| x.norm()),
        output: column(|_, y| y.norm()),
        degrees: column(|x, y| (y * x.conj()).arg().to_degrees()),
    }
}

/// Samples to draw. An even stride alone would all but miss the rare peaks, where an amplifier
/// compresses, so each amplitude also gets a few of its own.
fn dots(input: &[Complex64]) -> Vec<usize> {
    const LEVELS: usize = 70;
    let stride = input.len().div_ceil(DOTS / 2);
    let mut room = [DOTS / 2 / LEVELS; LEVELS];
    let wanted = |&at: &usize| {
        let room =
            &mut room[((input[at].norm_sqr().sqrt() * LEVELS as f64) as usize).min(LEVELS - 1)];
        let free = *room > 0;
        *room = room.saturating_sub(1);
        free || at % stride == 0
    };
    (0..input.len()).filter(wanted).collect()
}
