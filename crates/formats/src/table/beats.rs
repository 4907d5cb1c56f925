//! A bus that carries several samples in each beat.

use super::{Column, Values};
use crate::Note;

/// The words of a column that are too wide for a number. The column holds their indices instead.
pub(crate) struct Beats {
    /// From 0.
    pub column: usize,
    /// The lanes of 32 bits in a word.
    pub lanes: usize,
    /// Those of each word in turn, lowest first.
    pub words: Vec<u32>,
}

impl Beats {
    /// Gives `column` a row for each sample, and returns how many a beat has. A sample is a lane
    /// that packs I and Q, or half of one if the column `is_part` of a signal.
    pub(super) fn spread(&self, column: &mut Column, is_part: bool) -> usize {
        let Values::Real(indices) = &column.values else { return 1 };
        let beat = |&index: &f64| self.words.chunks_exact(self.lanes).nth(index as usize);
        let beats: Vec<&[u32]> = indices.iter().filter_map(beat).collect();
        // A counter's upper lane never falls.
        if beats.iter().map(|beat| beat.last()).is_sorted() {
            let whole = |beat: &&[u32]| {
                beat.iter().rev().fold(0.0, |upper, &lane| upper * 32f64.exp2() + f64::from(lane))
            };
            column.values = Values::Real(beats.iter().map(whole).collect());
            return 1;
        }
        let lanes = beats.into_iter().flatten().copied();
        let (samples, count) = match is_part {
            true => (lanes.flat_map(halves).collect(), 2 * self.lanes),
            false => (lanes.collect(), self.lanes),
        };
        column.values = in_time(samples, count);
        count
    }
}

/// The lower half first.
pub(super) fn halves(word: u32) -> [u32; 2] {
    [word & 0xffff, word >> 16]
}

/// AXI puts the earliest sample in the lowest bits. The other order is taken only if it plainly
/// joins each beat more smoothly to the next.
pub(super) fn in_time(mut samples: Vec<u32>, count: usize) -> Values {
    let jumps = |from: usize, to: usize| -> f64 {
        let beats = samples.chunks_exact(count);
        let jump = |(a, b): (&[u32], &[u32])| f64::from(a[from].wrapping_sub(b[to]) as i16).abs();
        beats.clone().zip(beats.skip(1)).map(jump).sum()
    };
    if jumps(0, count - 1) < 0.7 * jumps(count - 1, 0) {
        samples.chunks_exact_mut(count).for_each(<[u32]>::reverse);
    }
    Values::Real(samples.into_iter().map(f64::from).collect())
}

pub(super) fn note(count: usize) -> Option<Note> {
    (count > 1).then(|| Note::Info(format!("each row was taken for {count} samples.")))
}
