//! Samples that no amplifier made: they stand far from the model, where the others are near it.

use dpd_signal::Complex64;

use super::{block, words};
use crate::{Code, Finding};

/// A corrupt sample's error is this many times the median of those as loud as it, in power.
const FAR: f64 = 200.0;
/// It is also above these shares of the mean power and of the loudest sample near it. A model's
/// worst errors are around the peaks, and are smaller.
const OF_THE_MEAN: f64 = 0.003;
const OF_THE_SAMPLE: f64 = 0.03;
const NEAR: usize = 6;
/// After so many corrupt samples, those shares are lowered by this factor, and `FAR` to that.
const PROOF: usize = 8;
const PROVEN: (f64, f64) = (0.01, 40.0);
/// The groups of equal size into which the samples are sorted by their loudness.
const GROUPS: usize = 16;
/// Samples at each end where the model lacks its history.
const EDGE: usize = 64;
/// A sample that is this many times as large as all but a thousandth is no signal.
const WILD: f64 = 8.0;

/// Where the `error` of `y` is too large to be the model's. So many samples are `known` to be corrupt already.
pub fn corrupt(y: &[Complex64], error: &[Complex64], known: usize) -> Vec<usize> {
    let (leniency, far) = if known < PROOF { (1.0, FAR) } else { PROVEN };
    let modelled = |n: usize| (y[n] - error[n]).norm_sqr();
    let least = leniency * OF_THE_MEAN * (0..y.len()).map(modelled).sum::<f64>() / y.len() as f64;
    let loudest = |n: usize| (n - NEAR..=n + NEAR).map(modelled).fold(0.0, f64::max);
    let is_large = |&n: &usize| {
        let power = error[n].norm_sqr();
        power > least && power > leniency * OF_THE_SAMPLE * loudest(n)
    };
    let mut found: Vec<_> = (EDGE..error.len() - EDGE).filter(is_large).collect();
    if found.is_empty() {
        return found;
    }
    let some = (0..error.len()).step_by(error.len() / 16_384 + 1);
    let mut powers: Vec<_> = some.map(|n| (modelled(n), error[n].norm_sqr())).collect();
    powers.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let median = |group: &mut [(f64, f64)]| {
        let quietest = group[0].0;
        (quietest, group.select_nth_unstable_by(group.len() / 2, |a, b| a.1.total_cmp(&b.1)).1.1)
    };
    let size = powers.len().div_ceil(GROUPS);
    let usual: Vec<_> = powers.chunks_mut(size).map(median).collect();
    found.retain(|&n| {
        let group = usual.partition_point(|own| own.0 <= modelled(n)).max(1) - 1;
        error[n].norm_sqr() > far * usual[group].1
    });
    found
}

/// Shrinks single samples that are so large that nothing could be aligned beside them. They still
/// stand out as corrupt. Where no model will be fitted to find them, their neighbours stand in for them.
pub fn tame_wild(x: &[Complex64], y: &mut [Complex64]) -> Option<Finding> {
    let (places, usual_peak) = wild(y);
    if places.is_empty() {
        return None;
    }
    if block(x).is_some() {
        places.iter().for_each(|&n| y[n] = Complex64::from_polar(2.0 * usual_peak, y[n].arg()));
        return None;
    }
    // Such as the answer to an impulse.
    if !wild(x).0.is_empty() {
        return None;
    }
    for &n in &places {
        let beside = [n.wrapping_sub(2), n + 2].map(|at| y.get(at).copied().unwrap_or_default());
        y[n] = (beside[0] + beside[1]) / 2.0;
    }
    let message = format!("{} Their neighbours stand in for them.", words::glitches(&places));
    Some(Finding::warning(Code::Gaps, message))
}

/// Those samples, and the amplitude that all but a thousandth stay within.
fn wild(signal: &[Complex64]) -> (Vec<usize>, f64) {
    let mut powers: Vec<_> = signal.iter().map(Complex64::norm_sqr).collect();
    let rank = powers.len() - 1 - powers.len() / 1000;
    let usual = *powers.select_nth_unstable_by(rank, f64::total_cmp).1;
    let is_tame =
        |at: usize| signal.get(at).is_none_or(|own| own.norm_sqr() <= WILD * WILD * usual);
    let is_wild =
        |&n: &usize| usual > 0.0 && !is_tame(n) && is_tame(n.wrapping_sub(2)) && is_tame(n + 2);
    ((0..signal.len()).filter(is_wild).collect(), usual.sqrt())
}
