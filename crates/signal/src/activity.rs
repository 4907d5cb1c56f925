//! Where a signal is on: bursts and TDD frames have idle time between them.

use std::ops::Range;

use num_complex::Complex64;

use crate::faults::runs;
use crate::metrics::energy;

/// Samples whose power is judged together.
const BLOCK: usize = 32;
/// A block is idle below this share of the power where the signal is on.
const IDLE: f64 = 3e-3;
/// Idle time is at least this many samples, and this share of the signal. A shorter lull is a null
/// of the envelope.
const LEAST_IDLE: usize = 256;
const LEAST_IDLE_SHARE: f64 = 0.02;

/// The stretches between idle times, in order. A signal that is always on is one stretch.
pub fn bursts(signal: &[Complex64]) -> Vec<Range<usize>> {
    let powers: Vec<f64> =
        signal.chunks(BLOCK).map(|block| energy(block) / block.len() as f64).collect();
    // Weighted by power, so that idle time does not lower it.
    let level = powers.iter().map(|power| power * power).sum::<f64>() / powers.iter().sum::<f64>();
    let mut idle = runs(powers.len(), |block| powers[block] < IDLE * level);
    idle.retain(|run| run.len() * BLOCK >= LEAST_IDLE);
    if (idle.iter().map(Range::len).sum::<usize>() as f64) < LEAST_IDLE_SHARE * powers.len() as f64
    {
        idle.clear();
    }
    let starts = [0].into_iter().chain(idle.iter().map(|run| run.end * BLOCK));
    let ends = idle.iter().map(|run| run.start * BLOCK).chain([signal.len()]);
    starts.zip(ends).map(|(start, end)| start..end).filter(|burst| !burst.is_empty()).collect()
}

/// At most `len` samples, with the highest as near their middle as the signal's ends allow.
#[doc(hidden)]
pub fn around_peak(signal: &[Complex64], len: usize) -> Range<usize> {
    let len = len.min(signal.len());
    let by_power = |a: &usize, b: &usize| signal[*a].norm_sqr().total_cmp(&signal[*b].norm_sqr());
    let highest = (0..signal.len()).max_by(by_power).unwrap_or(0);
    let start = highest.saturating_sub(len / 2).min(signal.len() - len);
    start..start + len
}
