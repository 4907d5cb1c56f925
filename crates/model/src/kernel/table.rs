//! What a lookup table reads and writes, whatever its basis.

use super::Weight;
use super::wave::Wave;

/// A layer's input with its amplitude, which the layer's blocks share.
#[derive(Clone, Copy)]
pub struct TableInput<'a> {
    pub x: &'a Wave,
    pub amplitude: &'a [f32],
}

pub struct TableGradients<'a> {
    pub du: &'a Wave,
    pub dx: &'a mut Wave,
    pub d_gains: &'a mut [Weight],
}
