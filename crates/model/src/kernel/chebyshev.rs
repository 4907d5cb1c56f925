//! The lookup table u = g(|x|)·x with Chebyshev polynomials of t = 2|x| − 1.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::Weight;
use super::lanes::{Wide, load};
use super::pointwise::vectors;
use super::table::{TableGradients, TableInput};
use super::wave::Wave;
use crate::Shape;

#[inline(always)]
fn argument<S: Simd>(one: S::f32s, amplitude: S::f32s) -> S::f32s {
    amplitude.simd_lt(one).select(amplitude, one).mul_sub(2.0, one)
}

#[simd]
pub fn forward<S: Simd>(
    simd: S,
    gains: &[Weight],
    input: TableInput,
    u: &mut Wave,
    range: Range<usize>,
) {
    let one = S::f32s::splat(simd, 1.0);
    for at in vectors::<S>(range) {
        let t = argument::<S>(one, load(simd, input.amplitude, at));
        let (mut now, mut next, mut gain) = (one, t, Wide::zero(simd));
        for &weight in gains {
            gain = gain.plus_scaled(Wide::splat(simd, weight), now);
            (now, next) = (next, (t + t).mul_sub(next, now));
        }
        gain.times(Wide::load(simd, input.x, at)).store(u, at);
    }
}

#[simd]
pub fn backward<S: Simd>(
    simd: S,
    gains: &[Weight],
    input: TableInput,
    gradients: TableGradients,
    range: Range<usize>,
) {
    let TableGradients { du, dx, d_gains } = gradients;
    let (zero, one) = (S::f32s::splat(simd, 0.0), S::f32s::splat(simd, 1.0));
    let mut tallies = [Wide::zero(simd); Shape::MAX_GAINS];
    for at in vectors::<S>(range) {
        let amplitude = load(simd, input.amplitude, at);
        let t = argument::<S>(one, amplitude);
        let (x, du) = (Wide::load(simd, input.x, at), Wide::load(simd, du, at));
        let d_gain = x.conj_times(du);
        let (mut gain, mut slope) = (Wide::zero(simd), Wide::zero(simd));
        // Each polynomial with its derivative.
        let (mut now, mut next) = ((one, zero), (t, one));
        for (&weight, tally) in gains.iter().zip(&mut tallies) {
            *tally = tally.plus_scaled(d_gain, now.0);
            gain = gain.plus_scaled(Wide::splat(simd, weight), now.0);
            slope = slope.plus_scaled(Wide::splat(simd, weight), now.1);
            let derivative = t.mul_add(next.1, next.0).mul_sub(2.0, now.1);
            (now, next) = (next, ((t + t).mul_sub(next.0, now.0), derivative));
        }
        let radial = amplitude.simd_lt(one).select(d_gain.dot(slope) * 2.0 / amplitude, zero);
        Wide::load(simd, dx, at).plus(gain.conj_times(du)).plus_scaled(x, radial).store(dx, at);
    }
    for (d_gain, tally) in d_gains.iter_mut().zip(tallies) {
        *d_gain = tally.sum();
    }
}
