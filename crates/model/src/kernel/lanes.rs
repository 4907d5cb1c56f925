//! A vector of complex numbers.

use std::iter::Zip;
use std::ops::Range;
use std::slice::{ChunksExact, ChunksExactMut};

use fearless_simd::prelude::*;

use super::Weight;
use super::wave::Wave;

/// Added to |z|² so that z/|z| is 0 at z = 0, far below anything f32 resolves at amplitude 1.
const TINY: f32 = 1e-30;

#[inline(always)]
pub fn load<S: Simd, V: SimdFloat<S, Element = f32>>(simd: S, plane: &[f32], at: usize) -> V {
    V::from_slice(simd, &plane[at..][..V::LEN])
}

#[inline(always)]
pub fn store<S: Simd, V: SimdFloat<S, Element = f32>>(value: V, plane: &mut [f32], at: usize) {
    value.store_slice(&mut plane[at..][..V::LEN]);
}

/// One vector's real and imaginary parts in a wave.
pub type Cell<'a> = (&'a [f32], &'a [f32]);
pub type CellMut<'a> = (&'a mut [f32], &'a mut [f32]);
type Both<I> = Zip<I, I>;

#[derive(Clone, Copy)]
pub struct Lanes<S, V> {
    simd: S,
    pub re: V,
    pub im: V,
}

/// As many lanes as the vector unit has.
pub type Wide<S> = Lanes<S, <S as Simd>::f32s>;

impl<S: Simd, V: SimdFloat<S, Element = f32>> Lanes<S, V> {
    pub const LEN: usize = V::LEN;

    #[inline(always)]
    pub fn new(simd: S, re: V, im: V) -> Self {
        Self { simd, re, im }
    }

    #[inline(always)]
    pub fn splat(simd: S, [re, im]: Weight) -> Self {
        Self::new(simd, V::splat(simd, re), V::splat(simd, im))
    }

    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self::splat(simd, [0.0; 2])
    }

    #[inline(always)]
    pub fn from_planes(simd: S, re: &[f32], im: &[f32], at: usize) -> Self {
        Self::new(simd, load(simd, re, at), load(simd, im, at))
    }

    #[inline(always)]
    pub fn load(simd: S, wave: &Wave, at: usize) -> Self {
        Self::from_planes(simd, &wave.re, &wave.im, at)
    }

    #[inline(always)]
    pub fn store(self, wave: &mut Wave, at: usize) {
        store(self.re, &mut wave.re, at);
        store(self.im, &mut wave.im, at);
    }

    /// `range`, rounded up to whole vectors.
    #[inline(always)]
    pub fn cover(range: &Range<usize>) -> Range<usize> {
        range.start..range.start + range.len().next_multiple_of(V::LEN)
    }

    /// The vectors of a plane over `range`. A loop over these checks no bounds, which in a browser
    /// would take as long as its arithmetic.
    #[inline(always)]
    pub fn reals<'a>(plane: &'a [f32], range: &Range<usize>) -> ChunksExact<'a, f32> {
        plane[Self::cover(range)].chunks_exact(V::LEN)
    }

    #[inline(always)]
    pub fn reals_mut<'a>(plane: &'a mut [f32], range: &Range<usize>) -> ChunksExactMut<'a, f32> {
        plane[Self::cover(range)].chunks_exact_mut(V::LEN)
    }

    #[inline(always)]
    pub fn cells<'a>(wave: &'a Wave, range: &Range<usize>) -> Both<ChunksExact<'a, f32>> {
        Self::reals(&wave.re, range).zip(Self::reals(&wave.im, range))
    }

    #[inline(always)]
    pub fn cells_mut<'a>(
        wave: &'a mut Wave,
        range: &Range<usize>,
    ) -> Both<ChunksExactMut<'a, f32>> {
        Self::reals_mut(&mut wave.re, range).zip(Self::reals_mut(&mut wave.im, range))
    }

    #[inline(always)]
    pub fn read(simd: S, (re, im): Cell) -> Self {
        Self::from_planes(simd, re, im, 0)
    }

    /// Reads a cell that is then to be written.
    #[inline(always)]
    pub fn peek(simd: S, (re, im): &CellMut) -> Self {
        Self::from_planes(simd, re, im, 0)
    }

    #[inline(always)]
    pub fn write(self, (re, im): CellMut) {
        store(self.re, re, 0);
        store(self.im, im, 0);
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self::new(self.simd, self.re + other.re, self.im + other.im)
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self::new(self.simd, self.re - other.re, self.im - other.im)
    }

    #[inline(always)]
    pub fn scale(self, factor: V) -> Self {
        Self::new(self.simd, self.re * factor, self.im * factor)
    }

    /// self + z·factor
    #[inline(always)]
    pub fn plus_scaled(self, z: Self, factor: V) -> Self {
        Self::new(self.simd, z.re.mul_add(factor, self.re), z.im.mul_add(factor, self.im))
    }

    #[inline(always)]
    pub fn times(self, z: Self) -> Self {
        let re = self.re.mul_sub(z.re, self.im * z.im);
        Self::new(self.simd, re, self.re.mul_add(z.im, self.im * z.re))
    }

    /// conj(self)·z
    #[inline(always)]
    pub fn conj_times(self, z: Self) -> Self {
        Self::new(self.simd, self.dot(z), self.re.mul_sub(z.im, self.im * z.re))
    }

    /// self + a·z
    #[inline(always)]
    pub fn plus_product(self, a: Self, z: Self) -> Self {
        let re = (-a.im).mul_add(z.im, a.re.mul_add(z.re, self.re));
        Self::new(self.simd, re, a.im.mul_add(z.re, a.re.mul_add(z.im, self.im)))
    }

    /// self + conj(a)·z
    #[inline(always)]
    pub fn plus_conj_product(self, a: Self, z: Self) -> Self {
        let im = (-a.im).mul_add(z.re, a.re.mul_add(z.im, self.im));
        Self::new(self.simd, a.im.mul_add(z.im, a.re.mul_add(z.re, self.re)), im)
    }

    /// Re(conj(self)·z)
    #[inline(always)]
    pub fn dot(self, z: Self) -> V {
        self.re.mul_add(z.re, self.im * z.im)
    }

    /// |self|, never quite zero.
    #[inline(always)]
    pub fn amplitude(self) -> V {
        (self.dot(self) + TINY).sqrt()
    }

    #[inline(always)]
    pub fn sum(self) -> Weight {
        [self.re.reduce_sum(), self.im.reduce_sum()]
    }
}
