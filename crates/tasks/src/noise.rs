//! Tells the receiver's noise from the error of a model.

use std::ops::Range;

use dpd_capture::Capture;
use dpd_signal::Complex64;
use dpd_signal::spectrum::{segment_for, welch};

/// Samples over which the input counts as loud or quiet.
const BLOCK: usize = 16;
/// The floor is the level below which one in so many of that many bins lie.
const FLOOR: usize = 8;
const BINS: usize = 128;
/// No more samples than this are looked at.
const MOST_SAMPLES: usize = 1 << 17;

/// The noise's power, taken as white. `unexplained` is what a model of the amplifier left of its
/// output over the samples `part`.
///
/// A model errs near the signal's band and at its peaks, and noise is everywhere. So the floor of
/// the spectrum and the level while the input is quiet are both upper bounds, and one is tight.
/// So is the output's own floor, which lacks what a poor model adds far from the band.
pub fn power(capture: &Capture, part: Range<usize>, unexplained: &[Complex64]) -> f64 {
    if let Some(averaged) = capture.averaged {
        return averaged.noise_power;
    }
    let input = &capture.input[part.clone()];
    let unexplained = &unexplained[..unexplained.len().min(MOST_SAMPLES)];
    let output = &capture.output[part.start..][..unexplained.len()];

    let energy =
        |block: &[Complex64]| block.iter().map(Complex64::norm_sqr).sum::<f64>() / BLOCK as f64;
    let blocks = input.chunks_exact(BLOCK).zip(unexplained.chunks_exact(BLOCK));
    let mut blocks: Vec<_> = blocks.map(|(x, rest)| (energy(x), energy(rest))).collect();
    blocks.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let quiet = &blocks[..blocks.len().div_ceil(3)];
    let while_quiet = quiet.iter().map(|block| block.1).sum::<f64>() / quiet.len() as f64;
    let floors = [unexplained, output].into_iter().filter_map(|signal| floor(capture, signal));
    floors.fold(while_quiet, f64::min)
}

fn floor(capture: &Capture, signal: &[Complex64]) -> Option<f64> {
    let spectrum = welch(signal, segment_for(signal.len() / 16).min(BINS));
    // A narrow receiver may have cut off its own noise too.
    let [low, high] = capture.seen_band.unwrap_or([-0.5, 0.5]);
    let seen =
        (0..spectrum.density.len()).filter(|&bin| (low..=high).contains(&spectrum.frequency(bin)));
    let mut density: Vec<_> = seen.map(|bin| spectrum.density[bin]).collect();
    density.sort_unstable_by(f64::total_cmp);
    density.get(density.len() / FLOOR).copied()
}
