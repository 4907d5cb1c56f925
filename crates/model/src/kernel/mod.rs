//! The tuned path: f32 SIMD on split real and imaginary parts, one cache-sized tile at a time.
//!
//! All buffers of a tile share one set of indices. Each step writes the range that later steps
//! need, rounded up to whole vectors, and then zeroes a guard on both sides. That one rule gives
//! the zeros beyond a signal's ends, lets filters read past a gradient's support, and makes
//! whatever an earlier tile left behind harmless.

mod block;
mod chain;
mod chebyshev;
mod fir;
mod lanes;
mod pointwise;
mod spline;
mod stack;
mod table;
mod unit;
mod wave;

pub use chain::Chain;
pub use fir::{convolve, correlate};
pub use unit::level;
pub use wave::{MAX_LANES, Wave};

/// Output samples in a tile. Shorter tiles waste work on margins; longer ones leave the L2 cache.
pub const TILE: usize = 2048;

/// A complex weight, as it lies in the weight vector.
type Weight = [f32; 2];
