//! Signals as the kernels hold them, and runs of their samples.

use std::ops::Range;

use num_complex::Complex64;

/// A signal in single precision, real and imaginary parts apart.
#[derive(Clone, Debug, Default)]
pub struct Planes {
    /// The real parts.
    pub re: Vec<f32>,
    /// The imaginary parts.
    pub im: Vec<f32>,
}

impl Planes {
    /// Splits a signal, and rounds it to single precision.
    pub fn new(signal: &[Complex64]) -> Self {
        Self {
            re: signal.iter().map(|sample| sample.re as f32).collect(),
            im: signal.iter().map(|sample| sample.im as f32).collect(),
        }
    }

    /// The number of samples.
    pub fn len(&self) -> usize {
        self.re.len()
    }

    /// Whether it has no samples.
    pub fn is_empty(&self) -> bool {
        self.re.is_empty()
    }

    /// Some samples, as complex numbers again.
    pub fn samples(&self, range: Range<usize>) -> impl Iterator<Item = Complex64> {
        let parts = self.re[range.clone()].iter().zip(&self.im[range]);
        parts.map(|(&re, &im)| Complex64::new(re.into(), im.into()))
    }
}

/// A run of consecutive output samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The first sample's index.
    pub start: usize,
    /// The number of samples.
    pub len: usize,
}

impl Span {
    /// The samples of a range.
    pub fn of(range: Range<usize>) -> Self {
        Self { start: range.start, len: range.len() }
    }

    /// Its samples as a range.
    pub fn range(self) -> Range<usize> {
        self.start..self.start + self.len
    }

    /// Cuts the span into nearly equal pieces of at most `longest` samples.
    pub fn pieces(self, longest: usize) -> impl Iterator<Item = Span> {
        let count = self.len.div_ceil(longest);
        let border = move |piece: usize| {
            self.start + (self.len as u64 * piece as u64 / count as u64) as usize
        };
        (0..count).map(move |piece| Self::of(border(piece)..border(piece + 1)))
    }

    /// The sign with which this span, used as a probe, weights its sample number `offset`.
    ///
    /// A probe's two rows are Σ sign·∇Re(output) and Σ sign·∇Im(output). One sample gives plain
    /// Jacobian rows. For a longer probe the signs are pseudo-random, so rowᵀrow estimates JᵀJ of
    /// all its samples at little more than the cost of one.
    pub fn sign(self, offset: usize) -> f32 {
        let mut hash = (self.start as u32).wrapping_mul(0x9E37_79B1).wrapping_add(offset as u32);
        hash = (hash ^ (hash >> 16)).wrapping_mul(0x85EB_CA6B);
        hash = (hash ^ (hash >> 13)).wrapping_mul(0xC2B2_AE35);
        if offset == 0 || hash >> 31 == 0 { 1.0 } else { -1.0 }
    }
}
