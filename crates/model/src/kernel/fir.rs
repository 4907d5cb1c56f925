//! Complex FIR filters and their two gradients. Nearly all of a fit's time is spent here.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::Weight;
use super::lanes::Wide;
use super::wave::Wave;
use crate::Shape;

/// Complex accumulators held at once: eight registers hide the latency of the adds, and leave
/// enough of x86's sixteen for the operands.
const UNROLL: usize = 4;

/// out = h * x, or out += h * x with `ADD`. With `ADJOINT` the filter is reversed and conjugated,
/// which carries a gradient from the filter's output to its input.
#[inline(never)]
#[simd]
pub fn convolve<S: Simd, const ADJOINT: bool, const ADD: bool>(
    simd: S,
    h: &[Weight],
    x: &Wave,
    out: &mut Wave,
    range: Range<usize>,
) {
    // In the order of the samples that they weight.
    let mut taps = [[0.0; 2]; Shape::MAX_TAPS];
    let taps = &mut taps[..h.len()];
    taps.copy_from_slice(h);
    match ADJOINT {
        true => taps.iter_mut().for_each(|[_, im]| *im = -*im),
        false => taps.reverse(),
    }
    let Range { start, end } = Wide::<S>::cover(&range);
    let rest = end - (end - start) % (UNROLL * Wide::<S>::LEN);
    convolve_vectors::<S, UNROLL, ADD>(simd, taps, x, out, start..rest);
    convolve_vectors::<S, 1, ADD>(simd, taps, x, out, rest..end);
}

#[inline(always)]
fn convolve_vectors<S: Simd, const VECTORS: usize, const ADD: bool>(
    simd: S,
    taps: &[Weight],
    x: &Wave,
    out: &mut Wave,
    range: Range<usize>,
) {
    let lanes = Wide::<S>::LEN;
    let (width, half) = (VECTORS * lanes, taps.len() / 2);
    let read = range.start - half..range.end + half;
    let span = width + taps.len() - 1;
    let inputs = x.re[read.clone()].windows(span).zip(x.im[read].windows(span)).step_by(width);
    let outs = out.re[range.clone()].chunks_exact_mut(width);
    for ((out_re, out_im), (re, im)) in outs.zip(out.im[range].chunks_exact_mut(width)).zip(inputs)
    {
        let mut sums = [Wide::zero(simd); VECTORS];
        if ADD {
            for (vector, sum) in sums.iter_mut().enumerate() {
                *sum = Wide::from_planes(simd, out_re, out_im, vector * lanes);
            }
        }
        for (&tap, (re, im)) in taps.iter().zip(re.windows(width).zip(im.windows(width))) {
            let tap = Wide::splat(simd, tap);
            for (vector, sum) in sums.iter_mut().enumerate() {
                *sum = sum.plus_product(tap, Wide::from_planes(simd, re, im, vector * lanes));
            }
        }
        for (vector, sum) in sums.iter().enumerate() {
            sum.write((&mut out_re[vector * lanes..], &mut out_im[vector * lanes..]));
        }
    }
}

/// The taps' gradient, dh[k] = Σ dy[n]·conj(x[n + centre − k]), for an odd number of taps.
#[inline(never)]
#[simd]
pub fn correlate<S: Simd>(simd: S, dy: &Wave, x: &Wave, dh: &mut [Weight], range: Range<usize>) {
    let len = range.len().next_multiple_of(Wide::<S>::LEN);
    let dy = (&dy.re[range.start..][..len], &dy.im[range.start..][..len]);
    // The last tap reads the earliest input.
    let mut earliest = range.start - dh.len() / 2;
    for taps in dh.rchunks_mut(UNROLL) {
        let x = (&x.re[earliest..], &x.im[earliest..]);
        match taps.len() {
            UNROLL => correlate_taps::<S, UNROLL>(simd, dy, x, taps),
            3 => correlate_taps::<S, 3>(simd, dy, x, taps),
            _ => correlate_taps::<S, 1>(simd, dy, x, taps),
        }
        earliest += UNROLL;
    }
}

#[inline(always)]
fn correlate_taps<S: Simd, const TAPS: usize>(
    simd: S,
    dy: (&[f32], &[f32]),
    x: (&[f32], &[f32]),
    dh: &mut [Weight],
) {
    let lanes = Wide::<S>::LEN;
    let width = lanes + TAPS - 1;
    let len = dy.0.len() + TAPS - 1;
    let (mut re, mut im) = (&x.0[..len], &x.1[..len]);
    let mut sums = [Wide::zero(simd); TAPS];
    for (dy_re, dy_im) in dy.0.chunks_exact(lanes).zip(dy.1.chunks_exact(lanes)) {
        let dy = Wide::from_planes(simd, dy_re, dy_im, 0);
        let window = (&re[..width], &im[..width]);
        for (shift, sum) in sums.iter_mut().enumerate() {
            // The conjugate of the sum wanted, so that the one negation falls on dy.
            *sum = sum.plus_conj_product(dy, Wide::from_planes(simd, window.0, window.1, shift));
        }
        (re, im) = (&re[lanes..], &im[lanes..]);
    }
    for (tap, sum) in dh.iter_mut().rev().zip(sums) {
        let [re, im] = sum.sum();
        *tap = [re, -im];
    }
}
