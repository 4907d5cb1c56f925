//! A tile's buffers, and the ranges in which they are valid.

use std::ops::Range;

use num_complex::Complex64;

/// The most f32 lanes of any vector unit, and so the most that a step writes past its range.
pub const MAX_LANES: usize = 16;

#[derive(Clone)]
pub struct Wave {
    pub re: Vec<f32>,
    pub im: Vec<f32>,
}

/// A real buffer. It starts as NaN, so that reading what was never written cannot go unnoticed.
pub fn plane(len: usize) -> Vec<f32> {
    vec![f32::NAN; len]
}

impl Wave {
    pub fn new(len: usize) -> Self {
        Self { re: plane(len), im: plane(len) }
    }

    pub fn of(samples: impl Iterator<Item = Complex64>) -> Self {
        let (re, im) = samples.map(|z| (z.re as f32, z.im as f32)).unzip();
        Self { re, im }
    }

    pub fn zero(&mut self, range: Range<usize>) {
        self.re[range.clone()].fill(0.0);
        self.im[range].fill(0.0);
    }

    pub fn copy(&mut self, from: &Wave, range: Range<usize>) {
        self.re[range.clone()].copy_from_slice(&from.re[range.clone()]);
        self.im[range.clone()].copy_from_slice(&from.im[range]);
    }

    /// Zeroes the guard on both sides of a region.
    pub fn seal(&mut self, region: &Region) {
        let Range { start, end } = region.range;
        self.zero(start - region.guard..start);
        self.zero(end..end + region.guard);
    }
}

/// A range of a tile's indices that never extends past the signal's ends.
#[derive(Clone, Default)]
pub struct Region {
    pub range: Range<usize>,
    /// The indices at which the signal exists.
    pub signal: Range<usize>,
    pub guard: usize,
}

impl Region {
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    pub fn widen(&self, reach: usize) -> Self {
        let start = (self.range.start - reach).max(self.signal.start);
        let end = (self.range.end + reach).min(self.signal.end);
        Self { range: start..end, ..self.clone() }
    }
}
