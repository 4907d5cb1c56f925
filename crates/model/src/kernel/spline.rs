//! The lookup table u = g(|x|)·x with linear splines.
//!
//! Four samples at a time on every vector unit: a table entry is four floats, so a lookup is four
//! loads and a transpose.

use std::hint::black_box;
use std::ops::Range;

use fearless_simd::{f32x4, prelude::*};
use fearless_simd_macros::simd;

use super::Weight;
use super::lanes::{Lanes, load};
use super::table::{TableGradients, TableInput};
use super::wave::Wave;
use crate::Shape;

type Four<S> = Lanes<S, f32x4<S>>;

/// For each knot, its gain and the step to the next. The last has no step, so the gain is held.
type Table = [[f32; 4]; Shape::MAX_GAINS];

#[inline(always)]
fn table(gains: &[Weight]) -> Table {
    let mut table = [[0.0; 4]; Shape::MAX_GAINS];
    for (knot, (entry, &[re, im])) in table.iter_mut().zip(gains).enumerate() {
        let [next_re, next_im] = gains[(knot + 1).min(gains.len() - 1)];
        *entry = [re, im, next_re - re, next_im - im];
    }
    table
}

struct Lookup<S: Simd> {
    knots: [usize; 4],
    fraction: f32x4<S>,
    gain: Four<S>,
    step: Four<S>,
}

/// What every lookup needs. A browser would build a constant anew in each turn of a loop, so these
/// are hidden from the compiler.
#[derive(Clone, Copy)]
struct Grid<S: Simd> {
    cells: f32x4<S>,
    /// Adding 2²³ leaves a small whole number in the low bits, faster than a checked conversion.
    rounder: f32x4<S>,
}

impl<S: Simd> Grid<S> {
    #[inline(always)]
    fn new(simd: S, gains: &[Weight]) -> Self {
        let cells = f32x4::splat(simd, (gains.len() - 1) as f32);
        Self { cells, rounder: f32x4::splat(simd, black_box(8_388_608.0)) }
    }
}

#[inline(always)]
fn look_up<S: Simd>(simd: S, table: &Table, grid: Grid<S>, amplitude: f32x4<S>) -> Lookup<S> {
    let position = amplitude * grid.cells;
    let position = position.simd_lt(grid.cells).select(position, grid.cells);
    let knot = position.floor();
    let bits = (knot + grid.rounder).to_bits().to_array();
    let mut knots = [0; 4];
    let mut entries = [0.0; 16];
    for lane in 0..4 {
        knots[lane] = bits[lane] as usize % Shape::MAX_GAINS;
        entries[4 * lane..][..4].copy_from_slice(&table[knots[lane]]);
    }
    let [re, im, step_re, step_im] = simd.load_four_interleaved_f32x4(&entries);
    let (fraction, step) = (position - knot, Four::new(simd, step_re, step_im));
    Lookup { knots, fraction, gain: Four::new(simd, re, im).plus_scaled(step, fraction), step }
}

#[simd]
pub fn forward<S: Simd>(
    simd: S,
    gains: &[Weight],
    input: TableInput,
    u: &mut Wave,
    range: Range<usize>,
) {
    let (table, grid) = (table(gains), Grid::new(simd, gains));
    let read = Four::<S>::cells(input.x, &range).zip(Four::<S>::reals(input.amplitude, &range));
    for ((x, amplitude), u) in read.zip(Four::<S>::cells_mut(u, &range)) {
        let found = look_up(simd, &table, grid, load(simd, amplitude, 0));
        found.gain.times(Four::read(simd, x)).write(u);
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
    let (table, grid) = (table(gains), Grid::new(simd, gains));
    // Neighbouring samples often share a knot; two tallies keep their adds from waiting in line.
    let mut tallies: [Table; 2] = [[[0.0; 4]; Shape::MAX_GAINS]; 2];
    let read = Four::<S>::cells(input.x, &range).zip(Four::<S>::reals(input.amplitude, &range));
    let gradients = Four::<S>::cells(du, &range).zip(Four::<S>::cells_mut(dx, &range));
    for ((x, amplitude), (du, dx)) in read.zip(gradients) {
        let amplitude = load(simd, amplitude, 0);
        let found = look_up(simd, &table, grid, amplitude);
        let (x, du) = (Four::read(simd, x), Four::read(simd, du));
        let d_gain = x.conj_times(du);
        let radial = d_gain.dot(found.step) * grid.cells / amplitude;
        let sum = Four::peek(simd, &dx).plus(found.gain.conj_times(du));
        sum.plus_scaled(x, radial).write(dx);

        let d_step = d_gain.scale(found.fraction);
        let mut entries = [0.0; 16];
        let parts = [d_gain.re, d_gain.im, d_step.re, d_step.im];
        simd.store_four_interleaved_f32x4(parts, &mut entries);
        for lane in 0..4 {
            let tally = &mut tallies[lane % 2][found.knots[lane]];
            let entry: f32x4<S> = load(simd, &entries, 4 * lane);
            (f32x4::load_array_ref(simd, tally) + entry).store_array(tally);
        }
    }
    let mut carried = [0.0; 2];
    for (d_gain, (even, odd)) in d_gains.iter_mut().zip(tallies[0].iter().zip(&tallies[1])) {
        for part in 0..2 {
            let d_step = even[2 + part] + odd[2 + part];
            d_gain[part] = even[part] + odd[part] - d_step + carried[part];
            carried[part] = d_step;
        }
    }
}
