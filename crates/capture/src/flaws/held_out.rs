//! Which samples a part is fitted to, and whether it pays on the others.

use std::ops::Range;

use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, peak};
use dpd_signal::spectrum::{segment_for, welch};

/// Samples at each end where models and interpolation lack their history.
const EDGE: usize = 64;
/// A drive this many times the largest that was fitted is an extrapolation.
const BEYOND: f64 = 1.05;
/// The samples on which a spectrum is measured.
pub const SPECTRUM_SAMPLES: usize = 1 << 17;
/// A block holds this many independent values, so that it says little of its neighbours.
const VALUES_IN_A_BLOCK: f64 = 2.0;
const BLOCKS: Range<usize> = 32..65_536;
/// Fewer independent blocks show only the plainest flaws.
const RICH_BLOCKS: usize = 128;
/// Fewer samples could not tell a polynomial's terms from a flaw.
const MODEL_SAMPLES: usize = 128;
/// A flaw below this share of the output's power harms nothing.
pub const NEGLIGIBLE: f64 = 1e-7;
/// A gain is no chance if it is this many standard errors.
const CERTAIN: f64 = 3.5;

/// The samples that are used, in blocks that are nearly independent.
pub struct Grid {
    pub inner: Range<usize>,
    pub block: usize,
    pub split: Split,
    /// Whether there are enough independent values to tell all flaws apart. Tones have few.
    pub is_rich: bool,
}

impl Grid {
    pub fn new(signal: &[Complex64]) -> Self {
        let edge = EDGE.min(signal.len() / 6);
        let inner = edge..signal.len() - edge;
        let density = welch(loudest(signal), segment_for(signal.len())).density;
        let squares: f64 = density.iter().map(|power| power * power).sum();
        let bandwidth = density.iter().sum::<f64>().powi(2) / squares / density.len() as f64;
        let independent = (VALUES_IN_A_BLOCK / bandwidth).ceil() as usize;
        let shortest = (inner.len() / BLOCKS.end).max(1);
        let block = independent.min(inner.len() / BLOCKS.start).max(shortest);
        let is_rich = inner.len() >= RICH_BLOCKS * block;
        Self { split: Split::of(blocks(&inner, block)), inner, block, is_rich }
    }

    pub fn holds_a_model(&self) -> bool {
        self.inner.len() >= MODEL_SAMPLES
    }

    /// Whether `after` is less than `before` on `held_out`, by `share` of it and beyond chance.
    pub fn pays(&self, held_out: &[Range<usize>], errors: [&[Complex64]; 2], share: f64) -> bool {
        let each = held_out.iter().flat_map(|part| blocks(part, self.block));
        let energies: Vec<_> =
            each.map(|block| errors.map(|own| energy(&own[block.clone()]))).collect();
        let [before, after] = [0, 1].map(|at| energies.iter().map(|own| own[at]).sum::<f64>());
        // Bounded, since one peak can hold most of a model's error.
        let (count, usual) = (energies.len() as f64, before / energies.len() as f64);
        let gains =
            energies.iter().map(|[before, after]| (before - after) / (before + after + usual));
        let (sum, squares) =
            gains.fold((0.0, 0.0), |sums, gain| (sums.0 + gain, sums.1 + gain * gain));
        let standard_error = (squares - sum * sum / count).max(0.0).sqrt();
        after < (1.0 - share) * before && sum > CERTAIN * standard_error
    }
}

/// Stretches of a signal, of which every fourth is held out.
pub struct Split {
    pub all: Vec<Range<usize>>,
    pub training: Vec<Range<usize>>,
    pub held_out: Vec<Range<usize>>,
}

impl Split {
    /// A polynomial goes wild beyond the drive that it was fitted to, and that one stretch would
    /// then outweigh all else that is held out.
    pub fn trained_on_peak(mut self, input: &[Complex64]) -> Self {
        let top = |stretch: &Range<usize>| peak(&input[stretch.clone()]);
        let highest = self.all.iter().max_by(|a, b| top(a).total_cmp(&top(b)));
        let held = self.held_out.iter().position(|own| Some(own) == highest);
        let trained = self.training.iter().map(top).fold(0.0, f64::max);
        let is_beyond = |at: &usize| top(&self.held_out[*at]) > BEYOND * trained;
        if let Some(at) = held.filter(is_beyond).filter(|_| self.held_out.len() > 2) {
            self.training.push(self.held_out.remove(at));
            self.training.sort_by_key(|own| own.start);
        }
        self
    }

    pub fn of(stretches: impl IntoIterator<Item = Range<usize>>) -> Self {
        let all: Vec<_> = stretches.into_iter().collect();
        let those = |held_out: bool| {
            let own = all.iter().enumerate().filter(|(at, _)| is_held_out(*at) == held_out);
            own.map(|(_, stretch)| stretch.clone()).collect()
        };
        Self { training: those(false), held_out: those(true), all }
    }
}

pub fn is_held_out(stretch: usize) -> bool {
    stretch % 4 == 2
}

pub fn blocks(range: &Range<usize>, len: usize) -> impl Iterator<Item = Range<usize>> + use<> {
    let end = range.end;
    range.clone().step_by(len).map(move |start| start..end.min(start + len))
}

/// The stretch of a long signal with the most energy, since others may be idle.
pub fn loudest_part(signal: &[Complex64]) -> Range<usize> {
    let len = signal.len().min(SPECTRUM_SAMPLES);
    let parts = (0..=signal.len() - len).step_by(len.max(1)).map(|start| start..start + len);
    let energies = parts.map(|part| (energy(&signal[part.clone()]), part));
    energies.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default().1
}

fn loudest(signal: &[Complex64]) -> &[Complex64] {
    &signal[loudest_part(signal)]
}

/// `a` less `b`, in the memory of `b`. A long capture has room for few copies.
pub fn taken_from(a: &[Complex64], mut b: Vec<Complex64>) -> Vec<Complex64> {
    b.iter_mut().zip(a).for_each(|(b, a)| *b = a - *b);
    b
}
