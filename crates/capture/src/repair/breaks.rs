//! Stretches in which the output stops following the input: samples were lost, or are stale.

use std::ops::Range;

use dpd_signal::Complex64;
use dpd_signal::align::facing;
use dpd_signal::faults::{correlation, delay_scatter};
use dpd_signal::gain_curve::GainCurve;
use dpd_signal::lag::{self, Feature};
use dpd_signal::metrics::energy;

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
/// Another lag is taken if it suits this many times as much of the output.
const CLEARLY: f64 = 1.25;
/// Blocks below this share of the mean power are idle, and show nothing.
const IDLE: f64 = 0.2;
/// A jump of the delay is this many times the usual change.
const ABRUPT: f64 = 12.0;
/// It is also this many standard errors.
const CERTAIN: f64 = 5.0;

pub(super) struct Break {
    /// It holds the break, with a block to spare at each side.
    pub within: Range<usize>,
    /// The change of the delay, if the output goes on following the input.
    pub jump: Option<f64>,
}

struct Block {
    range: Range<usize>,
    /// Of the samples outside any gap.
    likeness: f64,
    /// A gap falsifies it.
    delay: Option<f64>,
    /// The delay's standard error.
    scatter: f64,
}

/// `relation`, or a firm one at the lag where clearly more of the output follows the input closely.
/// Lost or stale samples leave only a part of the output at any one lag.
pub(super) fn for_the_most(x: &[Complex64], y: &[Complex64], relation: Relation) -> Relation {
    let (y, len) = (&relation.restored(y)[..], x.len().min(y.len()));
    let whole = facing(x, y, relation.lag);
    if relation.is_firm && correlation(whole.0, whole.1) > CLOSELY {
        return relation;
    }
    let own = if relation.is_firm { following(x, y, relation.lag).weight } else { 0.0 };
    let starts = (0..PLACES).map(|place| len / PLACES * place);
    let lags = starts.map(|start| lag::find(&x[start..], &y[start..], Feature::Waveform).lag);
    let is_better = |other: &Following| 10 * other.samples > len && other.weight > CLEARLY * own;
    let better = lags.map(|lag| following(x, y, lag)).filter(is_better);
    match better.max_by(|a, b| a.weight.total_cmp(&b.weight)) {
        Some(Following { lag, .. }) => Relation { lag, is_linear: true, is_firm: true, ..relation },
        None => relation,
    }
}

/// How much of the output follows the input closely at one lag.
struct Following {
    lag: i64,
    samples: usize,
    /// The closest count most, since carriers with a gap resemble themselves at many lags.
    weight: f64,
}

fn following(x: &[Complex64], y: &[Complex64], lag: i64) -> Following {
    let (x, y) = facing(x, y, lag);
    let mut close = blocks(x, y, &[]);
    close.retain(|block| block.likeness > CLOSELY);
    let samples = close.iter().map(|block| block.range.len()).sum();
    let weight = close.iter().map(|own| (own.likeness - CLOSELY) * own.range.len() as f64).sum();
    Following { lag, samples, weight }
}

fn blocks(x: &[Complex64], y: &[Complex64], gaps: &[Range<usize>]) -> Vec<Block> {
    let Some(len) = flaws::block(x).map(|pair| PAIRS * pair) else { return Vec::new() };
    let least = IDLE * energy(x) / x.len() as f64 * len as f64;
    let ranges = (LAGS..x.len() - LAGS - len).step_by(len).map(|start| start..start + len);
    let (curve, mut is_gap) = (GainCurve::of(x, y), vec![false; x.len()]);
    gaps.iter().for_each(|gap| is_gap[gap.clone()].fill(true));
    let read = |range: Range<usize>| {
        let around = range.start - LAGS..range.end + LAGS;
        let (mut own, mut other) = (curve.apply(&x[range.clone()]), y[around.clone()].to_vec());
        blank(&mut own, &is_gap[range.clone()]);
        (energy(&own) > least).then_some(())?;
        blank(&mut other, &is_gap[around.clone()]);
        let (likeness, delay) = best_match(&own, &other);
        let delay = Some(delay).filter(|_| !is_gap[around].contains(&true));
        let scatter = delay_scatter(&own, likeness);
        Some(Block { range, likeness, delay, scatter })
    };
    ranges.filter_map(read).collect()
}

fn blank(signal: &mut [Complex64], is_gap: &[bool]) {
    let within = signal.iter_mut().zip(is_gap).filter(|(_, is_gap)| **is_gap);
    within.for_each(|(sample, _)| *sample = Complex64::ZERO);
}

/// Those that the known `gaps` do not explain, in the order of time. A delay that changes steadily is
/// a clock's offset, and no break.
pub(super) fn find(
    x: &[Complex64],
    y: &[Complex64],
    relation: &Relation,
    gaps: &[Range<usize>],
) -> Vec<Break> {
    let blocks = blocks(x, &relation.restored(y), gaps);
    let best = quantile(blocks.iter().map(|block| block.likeness), 0.9);
    let follows = |block: &Block| block.likeness > FOLLOWS * best;
    let change = |run: &[Block]| {
        let (first, last) = run.first().zip(run.last()).filter(|_| run.iter().all(follows))?;
        Some(last.delay? - first.delay?)
    };
    let steps = || blocks.windows(2).filter_map(change);
    let trend = quantile(steps(), 0.5);
    let usual = quantile(steps().map(|step| (step - trend).abs()), 0.5);

    // A jump within a block shows in the blocks on its two sides.
    let jumped = |three: &[Block]| {
        let by_chance = CERTAIN * three[0].scatter.hypot(three[2].scatter);
        let least = by_chance.max(ABRUPT * usual);
        let within = three[0].range.start..three[2].range.end;
        ((change(three)? - 2.0 * trend).abs() > least)
            .then(|| Break { within, jump: change(three) })
    };
    let strayed = |Block { range, .. }: &Block| Break {
        within: range.start.saturating_sub(range.len())..x.len().min(range.end + 2 * range.len()),
        jump: None,
    };
    let strays = blocks.iter().filter(|block| !follows(block)).map(strayed);
    let mut breaks: Vec<_> = blocks.windows(3).filter_map(jumped).chain(strays).collect();
    breaks.sort_by_key(|own| own.within.start);
    breaks.dedup_by(|later, earlier| {
        let goes_on =
            later.within.start <= earlier.within.end && earlier.jump.or(later.jump).is_none();
        earlier.within.end = if goes_on { later.within.end } else { earlier.within.end };
        goes_on
    });
    breaks
}

fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values.get((share * values.len() as f64) as usize).copied().unwrap_or(0.0)
}

/// The best likeness of `own` to a part of `other`, which has `LAGS` more samples at each side, and
/// that part's delay.
fn best_match(own: &[Complex64], other: &[Complex64]) -> (f64, f64) {
    let heights: Vec<_> = other.windows(own.len()).map(|part| correlation(own, part)).collect();
    let top = (1..2 * LAGS).max_by(|&a, &b| heights[a].total_cmp(&heights[b])).unwrap_or(LAGS);
    let (before, likeness, after) = (heights[top - 1], heights[top], heights[top + 1]);
    let fraction =
        (after - before) / (2.0 * (2.0 * likeness - before - after)).max(f64::MIN_POSITIVE);
    (likeness, top as f64 - LAGS as f64 + fraction.clamp(-1.0, 1.0))
}
