//! A receiver that is too narrow for the distortion.
//!
//! The amplifier is modelled where the receiver is flat. Beyond that, the receiver's response is
//! what it passes of the model's output.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use dpd_model::Model;
use dpd_signal::metrics::difference;
use dpd_signal::spectrum::{segment_for, welch};
use dpd_signal::{Complex64, Fft};

use super::held_out::{Grid, SPECTRUM_SAMPLES, Split, blocks, loudest_part};
use super::part::Evidence;

/// The share of the input's power that lies beyond the signal's edge, on each side.
const BEYOND_THE_SIGNAL: f64 = 1e-3;
/// A receiver is taken as flat over this share of the way from the signal's edge to its own.
const FLAT: f64 = 0.6;
/// Beyond its edge a receiver passes less than this share of the amplitude.
const STOPPED: f64 = 0.3;
/// An input with more than this share of the output's leakage is predistorted, or is the output.
const PREDISTORTED: f64 = 0.3;
/// The blocks over which a signal fades in and out, so that its ends stay within the flat band.
const FADE: usize = 3;

#[derive(Clone)]
pub struct Band {
    /// Where half the amplitude passes, in cycles per sample. ±0.5 is no edge.
    pub edges: [f64; 2],
    pub flat: [f64; 2],
    pub is_given: bool,
    /// In samples.
    pub fade: usize,
    /// The response less 1, from −0.5 up to 0.5.
    change: Vec<Complex64>,
}

impl Band {
    pub fn given(width: f64, grid: &Grid) -> Self {
        let edges = [-width / 2.0, width / 2.0];
        Self {
            edges,
            flat: edges,
            is_given: true,
            fade: FADE * grid.block,
            change: vec![Complex64::ZERO],
        }
    }

    /// Where the output stops following `curve`, a model without memory. One with memory would
    /// imitate the receiver's filter. Less than the power `least` is not missed.
    pub fn suspected(
        input: &[Complex64],
        output: &[Complex64],
        curve: &dyn Model,
        least: f64,
        grid: &Grid,
    ) -> Option<Self> {
        let part = loudest_part(input);
        let curve = &curve.apply_within(input, &part)[..];
        let [input, output] = [input, output].map(|signal| &signal[part.clone()]);
        let density = |signal: &[Complex64]| welch(signal, segment_for(part.len())).density;
        let [sent, seen, expected, missed] =
            [input, output, curve, &difference(output, curve)].map(density);
        let (bins, total) = (sent.len(), sent.iter().sum::<f64>());
        let frequency = |bin: usize| bin as f64 / bins as f64 - 0.5;

        // Each side's bins, from the end of the sampled band inward.
        let side = |inward: Vec<usize>| {
            let (mut outside, mut gain, mut best) = (0.0, 0.0, (0.0, 0));
            let beyond_signal = inward.iter().take_while(|&&bin| {
                outside += sent[bin];
                outside < BEYOND_THE_SIGNAL * total
            });
            let count = beyond_signal.count();
            for (at, &bin) in inward[..count].iter().enumerate() {
                gain += missed[bin] - seen[bin];
                best = if gain > best.0 { (gain, at + 1) } else { best };
            }
            let sum = |of: &[f64]| inward[..best.1].iter().map(|&bin| of[bin]).sum::<f64>();
            let passed = (1.0 - best.0 / sum(&expected)) / 2.0;
            let is_cut = passed < STOPPED
                && best.0 > least * bins as f64
                && sum(&sent) < PREDISTORTED * sum(&expected);
            let [edge, signal] = [best.1, count].map(|at| frequency(inward[at.min(bins - 1)]));
            is_cut.then_some((edge, signal + FLAT * (edge - signal)))
        };
        let (lower, upper) = (side((0..bins).collect()), side((0..bins).rev().collect()));
        lower.or(upper)?;
        let (lower, upper) = (lower.unwrap_or((-0.5, -0.5)), upper.unwrap_or((0.5, 0.5)));
        Some(Self {
            edges: [lower.0, upper.0],
            flat: [lower.1, upper.1],
            is_given: false,
            ..Self::given(1.0, grid)
        })
    }

    fn is_flat(&self, frequency: f64) -> bool {
        (self.flat[0]..=self.flat[1]).contains(&frequency)
    }

    /// The samples in a run, a power of two. Its fades are a small part of it.
    pub fn run(&self) -> usize {
        (16 * self.fade).next_power_of_two().min(SPECTRUM_SAMPLES / 16)
    }

    /// Turns a run into the bins of its spectrum where the receiver is flat.
    pub fn flat_bins(&self, run: &mut Vec<Complex64>, fft: &mut Fft) {
        fade(run, self.fade, 1.0 / (self.run() as f64).sqrt());
        run.resize(self.run(), Complex64::ZERO);
        fft.forward(run);
        let [first, last] = self.flat.map(|frequency| (frequency + 0.5) * self.run() as f64);
        run.rotate_left(self.run() / 2);
        run.truncate(last as usize + 1);
        run.drain(..(first.ceil() as usize).min(run.len()));
    }

    /// A spectrum needs long stretches, so these are held out in place of blocks.
    pub fn split(&self, modelled: &[Complex64]) -> Split {
        let part = loudest_part(modelled);
        let margin = (64 + 2 * self.fade).min(part.len() / 4);
        let inner = part.start + margin..part.end - margin;
        Split::of(blocks(&inner, inner.len().div_ceil(7)))
    }

    pub fn fitted(&self, Evidence { modelled, error, uses_all, .. }: &Evidence) -> Self {
        let split = self.split(modelled);
        let whole = split.all[0].start..split.all[split.all.len() - 1].end;
        let bins = segment_for(whole.len());
        let mut sums = vec![(Complex64::ZERO, f64::MIN_POSITIVE); bins];
        for part in if *uses_all { vec![whole] } else { split.training } {
            let crossed = cross_spectrum(modelled, error, &part, bins);
            for (sum, (cross, own)) in sums.iter_mut().zip(crossed) {
                *sum = (sum.0 + cross, sum.1 + own);
            }
        }
        let change = |(bin, &(cross, own)): (usize, &(Complex64, f64))| {
            let response = 1.0 + cross / own;
            let passive = response / response.norm().max(1.0);
            let is_flat = self.is_flat(bin as f64 / bins as f64 - 0.5);
            if is_flat { Complex64::ZERO } else { passive - 1.0 }
        };
        Self { change: sums.iter().enumerate().map(change).collect(), ..self.clone() }
    }

    /// What the receiver changes of `signal`, by overlapping transforms.
    pub fn lost(&self, signal: &[Complex64]) -> Vec<Complex64> {
        let bins = self.change.len();
        let (len, margin) = (16 * bins, 2 * bins);
        let change = |bin: usize| {
            let place = (frequency(bin, len) + 0.5) * bins as f64;
            let [below, above] = [0, 1].map(|next| self.change[(place as usize + next) % bins]);
            below + (above - below) * place.fract()
        };
        let (response, mut fft): (Vec<_>, _) = ((0..len).map(change).collect(), Fft::new(len));
        let mut faded = signal.to_vec();
        fade(&mut faded, self.fade, 1.0);
        let mut lost = Vec::with_capacity(signal.len());
        for part in blocks(&(0..signal.len()), len - 2 * margin) {
            let sample = |at: usize| faded.get((part.start + at).checked_sub(margin)?).copied();
            let mut block: Vec<_> = (0..len).map(|at| sample(at).unwrap_or_default()).collect();
            fft.forward(&mut block);
            block.iter_mut().zip(&response).for_each(|(bin, change)| *bin *= change);
            fft.inverse(&mut block);
            lost.extend(&block[margin..][..part.len()]);
        }
        lost
    }
}

/// Of a bin in transform order.
fn frequency(bin: usize, len: usize) -> f64 {
    (bin as f64 / len as f64 + 0.5).fract() - 0.5
}

fn fade(signal: &mut [Complex64], over: usize, gain: f64) {
    let len = signal.len();
    for (at, sample) in signal.iter_mut().enumerate() {
        let inside = at.min(len - 1 - at);
        let rise = || (FRAC_PI_2 * (inside as f64 + 0.5) / over as f64).sin().powi(2);
        *sample *= if inside < over { gain * rise() } else { gain };
    }
}

/// For each bin conj(A)·B and |A|², from the spectra of sums.
fn cross_spectrum(
    a: &[Complex64],
    b: &[Complex64],
    part: &Range<usize>,
    bins: usize,
) -> Vec<(Complex64, f64)> {
    let density = |(of_a, of_b): (Complex64, f64)| {
        let sum: Vec<_> = part.clone().map(|n| of_a * a[n] + of_b * b[n]).collect();
        welch(&sum, bins).density
    };
    let (one, zero) = (Complex64::ONE, Complex64::ZERO);
    let [first, second, plain, turned] =
        [(one, 0.0), (zero, 1.0), (one, 1.0), (Complex64::I, 1.0)].map(density);
    let cross = |bin: usize| {
        let both = first[bin] + second[bin];
        (Complex64::new(plain[bin] - both, turned[bin] - both) / 2.0, first[bin])
    };
    (0..bins).map(cross).collect()
}
