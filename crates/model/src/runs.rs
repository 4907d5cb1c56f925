//! Which samples of a long signal a least-squares fit reads.

use std::ops::Range;

use num_complex::Complex64;

/// Samples in a run. Longer sums in f32 would lose the digits that a small ridge needs.
pub const RUN: usize = 512;

/// The runs that stand for `samples`: all of them, or the one around the peak of each of
/// `most` parts. Peaks are rare, and they alone teach the top of the curve.
pub fn runs(input: &[Complex64], samples: Range<usize>, most: usize) -> Vec<Range<usize>> {
    runs_of(RUN, input, samples, most)
}

/// The same with runs of `len` samples.
pub fn runs_of(
    len: usize,
    input: &[Complex64],
    samples: Range<usize>,
    most: usize,
) -> Vec<Range<usize>> {
    let parts = samples.len().div_ceil(len).min(most);
    let part = |number: usize| {
        samples.start + (samples.len() as u64 * number as u64 / parts as u64) as usize
    };
    let run = |number: usize| {
        let (start, end) = (part(number), part(number + 1));
        let higher = |&a: &usize, &b: &usize| input[a].norm_sqr().total_cmp(&input[b].norm_sqr());
        let (peak, len) = ((start..end).max_by(higher).unwrap_or(start), len.min(end - start));
        let first = peak.saturating_sub(len / 2).clamp(start, end - len);
        first..first + len
    };
    (0..parts).map(run).collect()
}

/// How many samples `runs` hold, and the mean power of `signal` in them.
pub fn count_and_power(signal: &[Complex64], runs: &[Range<usize>]) -> (usize, f64) {
    let samples = || runs.iter().flat_map(|run| &signal[run.clone()]);
    (samples().count(), samples().map(Complex64::norm_sqr).sum::<f64>() / samples().count() as f64)
}
