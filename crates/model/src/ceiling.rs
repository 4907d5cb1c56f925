//! A loop of nothing but multiply-adds: the speed that no kernel on this vector unit can pass.

use std::hint::black_box;

use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;

use crate::kernel::level;

/// Independent chains: with the two constants, as many as x86's sixteen registers hold.
const CHAINS: usize = 12;

/// Runs `rounds` rounds, and returns how many floating-point operations that was.
pub fn multiply_add(rounds: usize) -> f64 {
    let lanes = dispatch!(level(), simd => run(simd, rounds));
    2.0 * (lanes * CHAINS) as f64 * rounds as f64
}

#[simd]
fn run<S: Simd>(simd: S, rounds: usize) -> usize {
    let factor = S::f32s::splat(simd, black_box(0.999));
    let offset = S::f32s::splat(simd, black_box(0.001));
    let mut chains = black_box([offset; CHAINS]);
    for _ in 0..rounds {
        for chain in &mut chains {
            *chain = chain.mul_add(factor, offset);
        }
    }
    black_box(chains);
    S::f32s::LEN
}
