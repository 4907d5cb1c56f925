//! A predistorter that learns from tones alone is free to do anything between them.

use std::f64::consts::TAU;
use std::ops::Range;

use dpd_signal::Complex64;
use dpd_signal::metrics::peak;
use dpd_signal::plan::ChannelPlan;

/// The waves that stand for a modulated signal.
const WAVES: usize = 24;

/// The tones, with the first half of `train` given to a signal that fills their band. The model of
/// the amplifier says what is to become of it, and has only such memory as the tones show.
pub fn with_speech(
    tones: &[Complex64],
    plan: &ChannelPlan,
    train: &Range<usize>,
) -> Vec<Complex64> {
    let (low, high) = plan.channels().edges();
    let wave = |number: usize, n: usize| {
        // Uneven steps, so that the sum does not repeat.
        let place = (number as f64 + (number as f64 * 0.618).fract()) / WAVES as f64;
        Complex64::cis(TAU * (low + (high - low) * place) * n as f64 + number.pow(3) as f64)
    };
    let len = train.start.midpoint(train.end);
    let speech: Vec<Complex64> = (0..len).map(|n| (0..WAVES).map(|k| wave(k, n)).sum()).collect();
    let scale = peak(tones) / peak(&speech);
    speech.iter().map(|x| x * scale).chain(tones[len..].iter().copied()).collect()
}
