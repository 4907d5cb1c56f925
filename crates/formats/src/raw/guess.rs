//! Guesses how headerless samples are stored.
//!
//! Read as the right type, a signal is roughly Gaussian and each sample resembles the last, so it
//! could be coded in fewer bits than it takes up. Read as a wrong one it is noise, or has wild
//! exponents. The type with the shortest code wins.

use std::f64::consts::{E, TAU};

use num_complex::Complex64;

use crate::number::Kind;
use crate::raw_type::{BLOCKS, FLOAT32, RawType};

const PROBE: usize = 4096;
/// Fewer bytes than this say nothing of their type.
const FEWEST_BYTES: usize = 256;
/// Random bytes cost 1.03 of their length, and a full-scale int32 signal up to 0.97.
const HIGHEST_COST: f64 = 0.985;

pub(super) fn guess(bytes: &[u8], file: &str) -> Option<RawType> {
    if bytes.len() < FEWEST_BYTES {
        let is_float32 = [".iqw", ".cf32", ".fc32", ".cfile"].iter().any(|end| file.ends_with(end));
        return is_float32.then_some(FLOAT32);
    }
    if bytes.iter().all(|&byte| byte == 0) {
        return Some(FLOAT32);
    }
    let candidates = RawType::ALL.iter().copied().filter(|&raw_type| raw_type != BLOCKS);
    let costs = candidates.map(|raw_type| (raw_type, cost(raw_type, bytes)));
    let (best, _) =
        costs.filter(|(_, cost)| *cost < HIGHEST_COST).min_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(if best == FLOAT32 && is_in_blocks(bytes) { BLOCKS } else { best })
}

pub(super) fn far_better_than(stated: RawType, bytes: &[u8]) -> Option<RawType> {
    const CLEAR_LEAD: f64 = 0.1;
    let is_far_better = |&other: &RawType| cost(other, bytes) + CLEAR_LEAD < cost(stated, bytes);
    guess(bytes, "").filter(|&other| other != BLOCKS).filter(is_far_better)
}

/// Whether float32 samples are more predictable as all I, then all Q, than as pairs.
fn is_in_blocks(bytes: &[u8]) -> bool {
    let probes = [BLOCKS, FLOAT32].map(|raw_type| probe(raw_type, bytes));
    let ratio =
        |order| unpredictable_share(&probes[0], order) / unpredictable_share(&probes[1], order);
    // A signal that fills most of its band shows its structure only to a long predictor.
    let chance = 40.0 / probes[0].len() as f64;
    match ratio(1) {
        short if (short - 1.0).abs() > chance.max(0.1) => short < 1.0,
        _ => ratio(32) < 1.0 - chance.max(0.02),
    }
}

/// Samples from the middle on, where a capture has settled, without silence and rare NaNs.
fn probe(raw_type: RawType, bytes: &[u8]) -> Vec<Complex64> {
    let (len, sample) = raw_type.samples(bytes);
    let order = (len / 2..len).chain(0..len / 2);
    order.map(sample).filter(|z| *z != Complex64::ZERO && z.is_finite()).take(PROBE).collect()
}

fn power(samples: &[Complex64]) -> f64 {
    samples.iter().map(Complex64::norm_sqr).sum::<f64>() / samples.len() as f64
}

/// The share of the power that the last `order` samples do not predict, by Levinson's recursion.
fn unpredictable_share(samples: &[Complex64], order: usize) -> f64 {
    let lagged =
        |lag| samples.iter().zip(samples.iter().skip(lag)).map(|(a, b)| a.conj() * b).sum();
    let correlation: Vec<Complex64> = (0..=order).map(lagged).collect();
    let (mut taps, mut error) = (Vec::<Complex64>::new(), correlation[0].re);
    for lag in 1..=order {
        let earlier = correlation[1..lag].iter().rev();
        let predicted: Complex64 = taps.iter().zip(earlier).map(|(tap, value)| tap * value).sum();
        let reflection = (correlation[lag] - predicted) / error;
        let mirrored = taps.iter().zip(taps.iter().rev());
        taps = mirrored.map(|(a, b)| a - reflection * b.conj()).chain([reflection]).collect();
        error *= 1.0 - reflection.norm_sqr();
    }
    error / correlation[0].re
}

/// The length of a Gaussian predictive code for the samples, over their length in the file.
fn cost(raw_type: RawType, bytes: &[u8]) -> f64 {
    let samples = probe(raw_type, bytes);
    let number = raw_type.datatype().number;
    let width = 8.0 * number.size as f64;
    let variance = power(&samples) * unpredictable_share(&samples, 1) / 2.0;
    // Words of fewer bits sit at the bottom of a 16-bit range, and are signed integers here.
    let mean = samples.iter().sum::<Complex64>() / samples.len() as f64;
    let is_off_centre =
        raw_type.name.starts_with("cu16") && mean.norm_sqr() > 0.25 * power(&samples);
    if is_off_centre || !(1e-40..1e40).contains(&variance) {
        return f64::INFINITY;
    }
    let spread = 0.5 * (TAU * E * variance).log2();
    let parts = || samples.iter().flat_map(|sample| [sample.re, sample.im]);
    // A converter's samples lie on a grid however they are stored, and the bits below it are free.
    let grid = parts().filter(|&part| part != 0.0).map(lowest_bit).fold(f64::INFINITY, f64::min);
    let mantissa = if number.size == 4 { 23.0 } else { 52.0 };
    let bits = |value: f64| match number.kind {
        // Many exact zeros among floats are the empty halves of wider numbers.
        Kind::Float if value == 0.0 => 1.25 * width,
        Kind::Float => spread - grid.max(value.abs().log2().floor() - mantissa),
        _ => spread - grid,
    };
    parts().map(bits).sum::<f64>() / (2.0 * width * samples.len() as f64)
}

/// log₂ of the weight of the lowest bit that is set.
fn lowest_bit(value: f64) -> f64 {
    let unused = value.to_bits().trailing_zeros().min(52);
    value.abs().log2().floor() - f64::from(52 - unused)
}
