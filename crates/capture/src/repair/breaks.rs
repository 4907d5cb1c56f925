//! Stretches in which the output stops following the input: samples were lost, or are stale.

use std::ops::Range;

use dpd_signal::Complex64;
use dpd_signal::align::facing;
use dpd_signal::lag::{self, Feature};
use dpd_signal::metrics::{energy, inner_product};

use super::timing::Relation;
use crate::flaws;

/// The independent values in a block, by pairs.
const PAIRS: usize = 32;
/// The delays that are tried, to each side.
const LAGS: usize = 8;
/// A block follows the input if it resembles it this much, against the best tenth of the blocks.
const FOLLOWS: f64 = 0.7;
const CLOSELY: f64 = 0.9;
/// From so many places on, a lag is looked for.
const PLACES: usize = 4;
/// Blocks below this share of the mean power are idle, and show nothing.
const IDLE: f64 = 0.2;
/// A jump of the delay is at least this many samples, and that many times the usual change.
const LEAST_JUMP: f64 = 0.5;
const ABRUPT: f64 = 12.0;

pub(super) struct Break {
    /// It holds the break, with a block to spare at each side.
    pub within: Range<usize>,
    /// The change of the delay, if the output goes on following the input.
    pub jump: Option<f64>,
}

struct Block {
    range: Range<usize>,
    likeness: f64,
    delay: f64,
}

/// The lag at which the most of the output follows the input closely, if a tenth does at any.
pub(super) fn lag_of_a_part(x: &[Complex64], y: &[Complex64]) -> Option<i64> {
    let len = x.len().min(y.len());
    let starts = (0..PLACES).map(|place| len / PLACES * place);
    let lags = starts.map(|start| lag::find(&x[start..], &y[start..], Feature::Waveform).lag);
    let share = |lag: i64| {
        let (x, y) = facing(x, y, lag);
        let following = blocks(x, y).into_iter().filter(|block| block.likeness > CLOSELY);
        (following.map(|block| block.range.len()).sum::<usize>(), lag)
    };
    lags.map(share).max().filter(|(samples, _)| 10 * samples > len).map(|(_, lag)| lag)
}

fn blocks(x: &[Complex64], y: &[Complex64]) -> Vec<Block> {
    let Some(len) = flaws::block(x).map(|pair| PAIRS * pair) else { return Vec::new() };
    let least = IDLE * energy(x) / x.len() as f64 * len as f64;
    let ranges = (LAGS..x.len() - LAGS - len).step_by(len).map(|start| start..start + len);
    let on = ranges.filter(|range| energy(&x[range.clone()]) > least);
    on.map(|range| Block::read(x, y, range)).collect()
}

/// In the order of time. A delay that changes steadily is a clock's offset, and no break.
pub(super) fn find(x: &[Complex64], y: &[Complex64], relation: &Relation) -> Vec<Break> {
    let blocks = blocks(x, &relation.restored(y));
    let best = quantile(blocks.iter().map(|block| block.likeness), 0.9);
    let follows = |block: &Block| block.likeness > FOLLOWS * best;
    // A jump within a block shows in the blocks on its two sides.
    let steps = || blocks.windows(3).filter(|three| three.iter().all(follows));
    let change = |three: &[Block]| three[2].delay - three[0].delay;
    let trend = quantile(steps().map(change), 0.5);
    let usual = quantile(steps().map(|three| (change(three) - trend).abs()), 0.5);
    let jumps =
        steps().filter(|three| (change(three) - trend).abs() > LEAST_JUMP.max(ABRUPT * usual));

    let jumped = |three: &[Block]| Break {
        within: three[0].range.start..three[2].range.end,
        jump: Some(change(three)),
    };
    let strayed = |Block { range, .. }: &Block| Break {
        within: range.start.saturating_sub(range.len())..x.len().min(range.end + 2 * range.len()),
        jump: None,
    };
    let strays = blocks.iter().filter(|block| !follows(block)).map(strayed);
    let mut breaks: Vec<_> = jumps.map(jumped).chain(strays).collect();
    breaks.sort_by_key(|own| own.within.start);
    breaks
}

fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values.get((share * values.len() as f64) as usize).copied().unwrap_or(0.0)
}

impl Block {
    fn read(x: &[Complex64], y: &[Complex64], range: Range<usize>) -> Self {
        let own = &x[range.clone()];
        let likeness = |first: usize| {
            let other = &y[first..first + own.len()];
            inner_product(own, other).norm()
                / (energy(own) * energy(other)).sqrt().max(f64::MIN_POSITIVE)
        };
        let heights: Vec<_> = (range.start - LAGS..=range.start + LAGS).map(likeness).collect();
        let top = (1..2 * LAGS).max_by(|&a, &b| heights[a].total_cmp(&heights[b])).unwrap_or(LAGS);
        let (before, likeness, after) = (heights[top - 1], heights[top], heights[top + 1]);
        let fraction =
            (after - before) / (2.0 * (2.0 * likeness - before - after)).max(f64::MIN_POSITIVE);
        Self { range, likeness, delay: top as f64 - LAGS as f64 + fraction.clamp(-1.0, 1.0) }
    }
}
