//! A tone of the receiver's own. At the frequency 0 it is a DC offset.

use std::f64::consts::{PI, TAU};

use dpd_signal::{Complex64, Fft};

use super::held_out::SPECTRUM_SAMPLES;
use super::part::Evidence;

/// A line stands this many times above the median of the bins around it. Of a million bins of
/// noise, the highest stands 20 times above.
const LINE: f64 = 40.0;
const NEIGHBOURS: usize = 48;
const REFINEMENTS: usize = 3;

/// exp(j·2π·frequency·n) as a product from two tables, which is many times quicker than a sine.
pub struct Wave {
    coarse: Vec<Complex64>,
    fine: Vec<Complex64>,
}

impl Wave {
    const FINE: usize = 256;

    /// For samples below `len`.
    pub fn new(frequency: f64, len: usize) -> Self {
        let at = |n: usize| Complex64::cis(TAU * frequency * n as f64);
        let coarse = (0..len).step_by(Self::FINE).map(at).collect();
        Self { coarse, fine: (0..Self::FINE).map(at).collect() }
    }

    pub fn at(&self, n: usize) -> Complex64 {
        self.coarse[n / Self::FINE] * self.fine[n % Self::FINE]
    }
}

#[derive(Clone, Copy, Default)]
pub struct Tone {
    /// In cycles per sample.
    pub frequency: f64,
    amplitude: Complex64,
}

impl Tone {
    pub fn samples(self, len: usize) -> impl Iterator<Item = Complex64> {
        let wave = Wave::new(self.frequency, len);
        (0..len).map(move |n| self.amplitude * wave.at(n))
    }

    /// The error's highest line. One that the amplifier puts out too is the model's fault.
    pub fn suspected(Evidence { modelled, error, .. }: &Evidence) -> Option<Self> {
        let powers = periodogram(error);
        let bin = (0..powers.len()).max_by(|&a, &b| powers[a].total_cmp(&powers[b]))?;
        let is_own = stands_out(&powers, bin) && !stands_out(&periodogram(modelled), bin);
        let frequency = (bin as f64 / powers.len() as f64 + 0.5).fract() - 0.5;
        is_own.then_some(Self { frequency, ..Self::default() })
    }

    /// Near its present frequency. A DC offset keeps its frequency.
    pub fn fitted(&self, evidence: &Evidence) -> Self {
        let (mut tone, len) = (*self, evidence.error.len());
        // A long capture is taken in steps, each of which pins the frequency down for the next.
        let mut span = SPECTRUM_SAMPLES;
        while span < len && self.frequency != 0.0 {
            tone = tone.improved(evidence, span);
            span *= 2;
        }
        let steps = if self.frequency == 0.0 { 1 } else { REFINEMENTS };
        (0..steps).fold(tone, |tone, _| tone.improved(evidence, len))
    }

    /// One Gauss–Newton step on the first `span` samples.
    fn improved(self, evidence: &Evidence, span: usize) -> Self {
        let middle = span as f64 / 2.0;
        let (mut sum, mut moment) = (Complex64::ZERO, Complex64::ZERO);
        let (mut count, mut times, mut squares) = (0.0, 0.0, 0.0);
        let back = Wave::new(-self.frequency, span);
        for n in evidence.samples().take_while(|&n| n < span) {
            let time = n as f64 - middle;
            let value = evidence.error[n] * back.at(n);
            sum += value;
            moment += value * time;
            count += 1.0;
            times += time;
            squares += time * time;
        }
        let mean = sum / count;
        let turn = ((moment - mean * times) / mean).im / (squares - times * times / count);
        let is_free = self.frequency != 0.0 && turn.abs() * middle < PI;
        let turn = if is_free { turn } else { 0.0 };
        let amplitude = mean * Complex64::cis(-turn * (middle + times / count));
        Self { frequency: self.frequency + turn / TAU, amplitude }
    }
}

fn periodogram(signal: &[Complex64]) -> Vec<f64> {
    let len = signal.len().min(SPECTRUM_SAMPLES);
    let windowed = |n: usize| signal[n] * (PI * n as f64 / len as f64).sin();
    let mut bins: Vec<_> = (0..len).map(windowed).collect();
    bins.resize((2 * len).next_power_of_two(), Complex64::ZERO);
    Fft::new(bins.len()).forward(&mut bins);
    bins.iter().map(Complex64::norm_sqr).collect()
}

/// Against the louder side, since a carrier's edge may lie next to it.
fn stands_out(powers: &[f64], bin: usize) -> bool {
    let median = |first: usize| {
        let mut near: Vec<_> =
            (0..NEIGHBOURS).map(|at| powers[(first + at) % powers.len()]).collect();
        *near.select_nth_unstable_by(NEIGHBOURS / 2, f64::total_cmp).1
    };
    powers[bin] > LINE * median(bin + 1).max(median(bin + powers.len() - NEIGHBOURS))
}
