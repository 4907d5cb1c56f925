//! The steps that treat each sample on its own.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::lanes::{Wide, load, store};
use super::wave::Wave;

/// The first index of each vector in a range.
#[inline(always)]
pub fn vectors<S: Simd>(range: Range<usize>) -> impl Iterator<Item = usize> {
    range.step_by(Wide::<S>::LEN)
}

#[simd]
pub fn amplitudes<S: Simd>(simd: S, x: &Wave, amplitude: &mut [f32], range: Range<usize>) {
    for (x, amplitude) in Wide::<S>::cells(x, &range).zip(Wide::<S>::reals_mut(amplitude, &range)) {
        store(Wide::read(simd, x).amplitude(), amplitude, 0);
    }
}

/// sum += v, then v −= x.
#[simd]
pub fn branch_off<S: Simd>(simd: S, v: &mut Wave, x: &Wave, sum: &mut Wave, range: Range<usize>) {
    let written = Wide::<S>::cells_mut(v, &range).zip(Wide::<S>::cells_mut(sum, &range));
    for ((v, sum), x) in written.zip(Wide::<S>::cells(x, &range)) {
        let value = Wide::peek(simd, &v);
        Wide::peek(simd, &sum).plus(value).write(sum);
        value.minus(Wide::read(simd, x)).write(v);
    }
}

/// dx −= dv, then dv += d_sum: the way back through [`branch_off`].
#[simd]
pub fn branch_off_back<S: Simd>(
    simd: S,
    dv: &mut Wave,
    dx: &mut Wave,
    d_sum: &Wave,
    range: Range<usize>,
) {
    let written = Wide::<S>::cells_mut(dv, &range).zip(Wide::<S>::cells_mut(dx, &range));
    for ((dv, dx), d_sum) in written.zip(Wide::<S>::cells(d_sum, &range)) {
        let d_difference = Wide::peek(simd, &dv);
        Wide::peek(simd, &dx).minus(d_difference).write(dx);
        d_difference.plus(Wide::read(simd, d_sum)).write(dv);
    }
}

/// out = x·factor
#[simd]
pub fn scale<S: Simd>(simd: S, x: &Wave, factor: &[f32], out: &mut Wave, range: Range<usize>) {
    let read = Wide::<S>::cells(x, &range).zip(Wide::<S>::reals(factor, &range));
    for ((x, factor), out) in read.zip(Wide::<S>::cells_mut(out, &range)) {
        Wide::read(simd, x).scale(load(simd, factor, 0)).write(out);
    }
}

/// Turns the gradients q_l of the powers d·a^l into that of d, left in `q[0]`:
/// Σ a^l·q_l, plus the part of Σ l·a^l·q_l that lies along d.
#[simd]
pub fn powers_back<S: Simd>(
    simd: S,
    d: &Wave,
    amplitude: &[f32],
    q: &mut [Wave],
    range: Range<usize>,
) {
    let read = Wide::<S>::cells(d, &range).zip(Wide::<S>::reals(amplitude, &range));
    // The usual three branches have a loop of their own, which checks no bounds.
    if let [q0, q1, q2] = q {
        let higher = Wide::<S>::cells(q1, &range).zip(Wide::<S>::cells(q2, &range));
        for (((d, a), (q1, q2)), q0) in read.zip(higher).zip(Wide::<S>::cells_mut(q0, &range)) {
            let (d, a, q2) = (Wide::read(simd, d), load(simd, a, 0), Wide::read(simd, q2));
            let inner = Wide::read(simd, q1).plus_scaled(q2, a);
            let (plain, derivative) =
                (Wide::peek(simd, &q0).plus_scaled(inner, a), inner.plus_scaled(q2, a));
            plain.plus_scaled(d, d.dot(derivative) / a).write(q0);
        }
        return;
    }
    for ((d, a), at) in read.zip(vectors::<S>(range)) {
        let (d, a) = (Wide::read(simd, d), load(simd, a, 0));
        // Horner's rule for the polynomial in a and for its derivative.
        let (mut plain, mut derivative) = (Wide::zero(simd), Wide::zero(simd));
        for q in q.iter().rev() {
            derivative = plain.plus_scaled(derivative, a);
            plain = Wide::load(simd, q, at).plus_scaled(plain, a);
        }
        plain.plus_scaled(d, d.dot(derivative) / a).store(&mut q[0], at);
    }
}

#[simd]
pub fn clip<S: Simd>(simd: S, x: &Wave, limit: f32, out: &mut Wave, range: Range<usize>) {
    let one = S::f32s::splat(simd, 1.0);
    for at in vectors::<S>(range) {
        let x = Wide::load(simd, x, at);
        let factor = one * limit / x.amplitude();
        x.scale(factor.simd_lt(one).select(factor, one)).store(out, at);
    }
}

/// A clipped sample passes on only the part of its gradient that turns its phase.
#[simd]
pub fn clip_back<S: Simd>(simd: S, x: &Wave, limit: f32, dy: &mut Wave, range: Range<usize>) {
    let one = S::f32s::splat(simd, 1.0);
    for at in vectors::<S>(range) {
        let (x, gradient) = (Wide::load(simd, x, at), Wide::load(simd, dy, at));
        let a = x.amplitude();
        let turning = gradient.plus_scaled(x, -x.dot(gradient) / (a * a)).scale(one * limit / a);
        let clipped = a.simd_gt(limit);
        let re = clipped.select(turning.re, gradient.re);
        Wide::new(simd, re, clipped.select(turning.im, gradient.im)).store(dy, at);
    }
}

/// Σ|x|² over a sealed range.
#[simd]
pub fn energy<S: Simd>(simd: S, x: &Wave, range: Range<usize>) -> f32 {
    let mut sum = S::f32s::splat(simd, 0.0);
    for at in vectors::<S>(range) {
        let x = Wide::load(simd, x, at);
        sum += x.dot(x);
    }
    sum.reduce_sum()
}
