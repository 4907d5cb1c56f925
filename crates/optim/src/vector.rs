//! Arithmetic on parameter vectors.

use fearless_simd::{Level, dispatch, f64x8, prelude::*};

/// Independent partial sums. They are explicit vectors, since the page's build is optimised for
/// size and would leave a plain loop scalar.
const LANES: usize = 8;

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let sums = dispatch!(Level::baseline(), simd => {
        let mut sums = f64x8::splat(simd, 0.0);
        for (a, b) in a.iter().zip(b) {
            sums += f64x8::load_array_ref(simd, a) * f64x8::load_array_ref(simd, b);
        }
        sums.to_array()
    });
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

/// x += factor·direction
pub fn add_scaled(x: &mut [f64], factor: f64, direction: &[f64]) {
    let len = x.len().min(direction.len());
    let (x, x_rest) = x[..len].as_chunks_mut::<LANES>();
    let (direction, rest) = direction[..len].as_chunks::<LANES>();
    dispatch!(Level::baseline(), simd => {
        for (x, direction) in x.iter_mut().zip(direction) {
            let step = f64x8::load_array_ref(simd, direction) * factor;
            (f64x8::load_array_ref(simd, x) + step).store_array(x);
        }
    });
    x_rest.iter_mut().zip(rest).for_each(|(x, direction)| *x += factor * direction);
}

/// x + step·direction
pub fn moved(x: &[f64], step: f64, direction: &[f64]) -> Vec<f64> {
    x.iter().zip(direction).map(|(x, direction)| x + step * direction).collect()
}

pub fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    moved(a, -1.0, b)
}

pub fn scaled(factor: f64, a: &[f64]) -> Vec<f64> {
    a.iter().map(|a| factor * a).collect()
}
