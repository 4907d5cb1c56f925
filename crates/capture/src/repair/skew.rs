//! A Q that lags its I. The image that this makes grows with the distance from the centre.

use std::f64::consts::{FRAC_PI_4, TAU};

use dpd_signal::Complex64;
use dpd_signal::align::refine_delay;
use dpd_signal::delay::excerpt;
use dpd_signal::image::Image;
use dpd_signal::metrics::energy;
use dpd_signal::sketch::Sketch;

use super::timing::Relation;
use super::{Facing, Log};
use crate::numbers::fixed;
use crate::{CaptureOptions, Cause, Contribution, flaws};

/// The samples that are compared: few, so that a wandering phase does not matter.
const SAMPLES: usize = 4096;
const EDGE: usize = 32;
/// The search's first step and its limit, in samples.
const STEP: f64 = 0.25;
const MOST: f64 = 8.0;
const TURNS: i32 = 4;
/// A lag must leave less than this share of the error. A smaller one is removed as an image.
const WORTHWHILE: f64 = 0.5;

/// With Q made earlier by `lag` samples.
fn advanced(signal: &[Complex64], lag: f64) -> Vec<Complex64> {
    let earlier = excerpt(signal, lag, signal.len());
    signal.iter().zip(earlier).map(|(own, other)| Complex64::new(own.re, other.im)).collect()
}

/// Moves a receiver's Q back, unless a lag in the transmitter fits better. It is judged on the first
/// `known` samples.
pub(super) fn remove(
    facing: &mut Facing,
    relation: &Relation,
    known: usize,
    options: &CaptureOptions,
    log: &mut Log,
) {
    let starts = (0..=known.saturating_sub(SAMPLES)).step_by(SAMPLES).take(16);
    let parts = starts.map(|start| start..known.min(start + SAMPLES));
    let louder = |part: &std::ops::Range<usize>| energy(&facing.x[part.clone()]);
    let part = parts.max_by(|a, b| louder(a).total_cmp(&louder(b))).unwrap_or_default();
    let (x, y) = (&facing.x[part.clone()], &facing.y[part]);
    if flaws::block(&facing.x).is_none() || x.iter().all(|x| x.im == 0.0) {
        return;
    }
    let turned_back =
        |y: Complex64, n: usize| y * Complex64::cis(-TAU * relation.frequency * n as f64);
    let turned =
        |y: &[Complex64]| Relation { is_mirrored: false, ..*relation }.restored(y).into_owned();
    let error = |x: &[Complex64], y: &[Complex64]| {
        let y = turned(y);
        let y = excerpt(&y, refine_delay(x, &y, 0), y.len());
        Sketch::fit(&x[EDGE..x.len() - EDGE], &|n| y[EDGE + n]).residual
    };
    let plain = error(x, y);
    let of_receiver = least(plain, &|lag| error(x, &advanced(y, lag)));
    if of_receiver.1 > WORTHWHILE * plain {
        return;
    }
    // Off centre, a narrow signal's lag is much like a plain image, which is the simpler cause.
    let beta = Image::find(x, &turned(y), &|n| turned_back(y[n].conj(), n)).map(|image| image.beta);
    let without_image: Vec<_> = y.iter().map(|y| y - beta.unwrap_or_default() * y.conj()).collect();
    if of_receiver.1 > WORTHWHILE * error(x, &without_image) {
        return;
    }
    // A transmitter's image may have any phase, so its lag is tried along two axes.
    let (lag, along_q) = least(plain, &|lag| error(&advanced(x, -lag), y));
    let slanted: Vec<_> = advanced(x, -lag).iter().map(|x| x * Complex64::cis(FRAC_PI_4)).collect();
    if least(along_q, &|lag| error(&advanced(&slanted, -lag), y)).1 < of_receiver.1 {
        return;
    }
    let (lag, restored) = (of_receiver.0, advanced(&facing.y, of_receiver.0));
    // Half of the change is an image, and the other half a delay.
    let changed: f64 = restored.iter().zip(&facing.y).map(|(a, b)| (a - b).norm_sqr()).sum();
    let share = changed / energy(&restored) / 2.0;
    let flaw = Contribution::new(Cause::Image, share, !options.keep.contains(&Cause::Image));
    log.add(flaw, format!("The receiver's Q lags its I by {} samples.", fixed(lag, 2)));
    if flaw.removed {
        // A test split too, as for a delay: no model of the amplifier could match it otherwise.
        facing.y = restored;
    }
}

/// The lag with the least error and that error, by parabolas through ever closer points.
fn least(at_zero: f64, error: &dyn Fn(f64) -> f64) -> (f64, f64) {
    let mut best = (0.0, at_zero);
    for step in (0..TURNS).map(|turn| STEP * 0.4f64.powi(turn)) {
        let (before, after) = (error(best.0 - step), error(best.0 + step));
        let bend = before + after - 2.0 * best.1;
        let way = step * (before - after) / (2.0 * bend);
        let promised = (before - after).powi(2) / (8.0 * bend);
        if !(bend > 0.0 && promised > 0.01 * best.1) {
            break;
        }
        let lag = (best.0 + way).clamp(-MOST, MOST);
        best = [best, (lag, error(lag))]
            .into_iter()
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or(best);
    }
    best
}
