//! The trained cascade and the frozen amplifier behind it, on one tile.

use fearless_simd::{Level, Simd, dispatch};
use num_complex::Complex64;

use super::stack::Stack;
use super::wave::{MAX_LANES, Region, Wave};
use super::{TILE, level, pointwise};
use crate::{Planes, Shape, Span};

struct Frozen {
    limit: f32,
    weights: Vec<f32>,
    stack: Stack,
}

/// Owns every buffer, so that nothing is allocated while it runs.
pub struct Chain {
    level: Level,
    trained: Stack,
    frozen: Option<Frozen>,
    gradient: Wave,
    reach: usize,
    /// The tile last run forward, in buffer indices, and in the signal's.
    out: Region,
    tile: Span,
}

impl Chain {
    /// `frozen` is the amplifier's shape and weights, and the limit of its input.
    pub fn new(shape: Shape, frozen: Option<(Shape, Vec<f32>, f32)>) -> Self {
        let shapes = || std::iter::once(shape).chain(frozen.as_ref().map(|frozen| frozen.0));
        let reach = shapes().map(|shape| shape.reach()).sum();
        // An adjoint filter reads its whole length past a gradient's support.
        let longest = |s: Shape| s.table_taps.max(s.shaping_taps).max(s.branch_taps);
        let overhang = shapes().map(|shape| longest(shape).max(shape.layer_reach())).max();
        let guard = overhang.unwrap_or(0) + MAX_LANES;
        let len = TILE + 2 * (reach + guard);
        Self {
            level: level(),
            trained: Stack::new(shape, len),
            frozen: frozen.map(|(shape, weights, limit)| Frozen {
                limit,
                weights,
                stack: Stack::new(shape, len),
            }),
            gradient: Wave::new(len),
            reach,
            out: Region { guard, ..Region::default() },
            tile: Span::of(0..0),
        }
    }

    fn buffer_start(&self) -> usize {
        self.reach + self.out.guard
    }

    /// The buffer indices of the input that the tile depends on, and the signal's.
    fn input_window(&self) -> (Region, std::ops::Range<usize>) {
        let region = self.out.widen(self.reach);
        let first = self.tile.start + region.range.start - self.buffer_start();
        let window = first..first + region.range.len();
        (region, window)
    }

    /// Where the trained cascade's own output is needed.
    fn trained_region(&self) -> Region {
        self.out.widen(self.reach - self.trained.shape.reach())
    }

    /// Runs a tile of at most [`TILE`] samples.
    pub fn forward(&mut self, weights: &[f32], input: &Planes, tile: Span) {
        let start = self.buffer_start();
        self.tile = tile;
        self.out.range = start..start + tile.len;
        self.out.signal = start.saturating_sub(tile.start)..start + input.len() - tile.start;
        let (region, window) = self.input_window();
        let x = self.trained.input();
        x.re[region.range()].copy_from_slice(&input.re[window.clone()]);
        x.im[region.range()].copy_from_slice(&input.im[window]);
        x.seal(&region);
        dispatch!(self.level, simd => self.forward_with(simd, weights));
    }

    fn forward_with<S: Simd>(&mut self, simd: S, weights: &[f32]) {
        let region = self.trained_region();
        self.trained.forward(simd, weights.as_chunks().0, &region);
        if let Some(Frozen { limit, weights, stack }) = &mut self.frozen {
            pointwise::clip(simd, self.trained.output(), *limit, stack.input(), region.range());
            stack.input().seal(&region);
            stack.forward(simd, weights.as_chunks().0, &self.out);
        }
    }

    pub fn output(&self) -> impl Iterator<Item = Complex64> {
        samples(last(&self.trained, &self.frozen).output(), &self.out)
    }

    /// Returns Σ|output − target|², and seeds the backward pass with half its gradient.
    pub fn compare(&mut self, target: &Planes) -> f64 {
        let (output, range) = (last(&self.trained, &self.frozen).output(), self.out.range());
        let planes = [
            (&mut self.gradient.re, &output.re, &target.re),
            (&mut self.gradient.im, &output.im, &target.im),
        ];
        for (residual, output, target) in planes {
            let pairs = output[range.clone()].iter().zip(&target[self.tile.range()]);
            for (residual, (output, target)) in residual[range.clone()].iter_mut().zip(pairs) {
                *residual = output - target;
            }
        }
        self.gradient.seal(&self.out);
        dispatch!(self.level, simd => pointwise::energy(simd, &self.gradient, range)).into()
    }

    /// Seeds the backward pass with the tile's probe signs, on the real or the imaginary part.
    pub fn probe(&mut self, imaginary: bool) {
        self.gradient.zero(self.out.range());
        self.gradient.seal(&self.out);
        let plane = if imaginary { &mut self.gradient.im } else { &mut self.gradient.re };
        for (offset, seed) in plane[self.out.range()].iter_mut().enumerate() {
            *seed = self.tile.sign(offset);
        }
    }

    /// Carries the seed back, and overwrites `d_weights`.
    pub fn backward(&mut self, weights: &[f32], d_weights: &mut [f32]) {
        dispatch!(self.level, simd => self.backward_with(simd, weights, d_weights));
    }

    fn backward_with<S: Simd>(&mut self, simd: S, weights: &[f32], d_weights: &mut [f32]) {
        let region = self.trained_region();
        let gradient = &mut self.gradient;
        if let Some(Frozen { limit, weights, stack }) = &mut self.frozen {
            stack.backward(simd, weights.as_chunks().0, &self.out, gradient, None);
            pointwise::clip_back(simd, self.trained.output(), *limit, gradient, region.range());
        }
        let d_weights = Some(d_weights.as_chunks_mut().0);
        self.trained.backward(simd, weights.as_chunks().0, &region, gradient, d_weights);
    }

    /// After the backward pass: the input's gradient, by sample number.
    pub fn input_gradient(&self) -> impl Iterator<Item = (usize, Complex64)> {
        let (region, window) = self.input_window();
        window.zip(samples(&self.gradient, &region))
    }
}

fn last<'a>(trained: &'a Stack, frozen: &'a Option<Frozen>) -> &'a Stack {
    frozen.as_ref().map_or(trained, |frozen| &frozen.stack)
}

fn samples<'a>(wave: &'a Wave, region: &Region) -> impl Iterator<Item = Complex64> + use<'a> {
    region.range().map(|at| Complex64::new(wave.re[at].into(), wave.im[at].into()))
}
