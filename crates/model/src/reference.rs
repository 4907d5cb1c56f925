//! The cascade as written on paper: whole signals, no tiles, no SIMD.
//!
//! In f64 it is the oracle for every fast path; in f32 it is the benchmark's plain scalar version.
//! The gradient of a real loss with respect to a complex z is held as ∂/∂Re z + i·∂/∂Im z.

use num_complex::Complex;
use num_traits::{Float, NumAssign, Zero};

use crate::{Basis, Shape};

/// `f32` or `f64`.
pub trait Real: Float + NumAssign {}
impl<T: Float + NumAssign> Real for T {}

type Signal<T> = Vec<Complex<T>>;

fn real<T: Real>(value: usize) -> T {
    T::from(value).unwrap_or_else(T::nan)
}

fn amplitude<T: Real>(z: Complex<T>) -> T {
    z.norm_sqr().sqrt()
}

/// z/|z|, and 0 at 0.
fn direction<T: Real>(z: Complex<T>) -> Complex<T> {
    if amplitude(z).is_zero() { Complex::zero() } else { z / amplitude(z) }
}

fn add<T: Real>(sum: &mut [Complex<T>], signal: &[Complex<T>]) {
    sum.iter_mut().zip(signal).for_each(|(sum, &sample)| *sum += sample);
}

/// Pairs a vector of real and imaginary parts into complex weights.
pub fn complex_weights<T: Real>(parts: &[T]) -> Signal<T> {
    parts.as_chunks().0.iter().map(|&[re, im]| Complex::new(re, im)).collect()
}

/// Calls `visit(p, φ_p(a), φ_p′(a))` for each basis function that is not zero at `a`.
pub fn basis<T: Real>(shape: &Shape, a: T, mut visit: impl FnMut(usize, T, T)) {
    let (zero, one, two) = (T::zero(), T::one(), real::<T>(2));
    let moving = if a < one { one } else { zero };
    let a = a.min(one);
    match shape.basis {
        Basis::Spline => {
            let cells = real::<T>(shape.gains - 1);
            let knot = (a * cells).to_usize().unwrap_or(0).min(shape.gains - 2);
            let fraction = a * cells - real(knot);
            visit(knot, one - fraction, -cells * moving);
            visit(knot + 1, fraction, cells * moving);
        }
        Basis::Chebyshev => {
            let t = two * a - one;
            let (mut now, mut next) = ((one, zero), (t, one));
            for p in 0..shape.gains {
                visit(p, now.0, two * now.1 * moving);
                let after = (two * t * next.0 - now.0, two * (next.0 + t * next.1) - now.1);
                (now, next) = (next, after);
            }
        }
    }
}

/// The taps k of a centred filter for which x[n + centre − k] exists.
fn overlap(taps: usize, len: usize, n: usize) -> std::ops::Range<usize> {
    (n + taps / 2 + 1).saturating_sub(len)..taps.min(n + taps / 2 + 1)
}

/// A centred FIR filter with zeros beyond the signal's ends.
fn filter<T: Real>(h: &[Complex<T>], x: &[Complex<T>]) -> Signal<T> {
    let centre = h.len() / 2;
    let output = |n| overlap(h.len(), x.len(), n).map(|k| h[k] * x[n + centre - k]).sum();
    (0..x.len()).map(output).collect()
}

/// Adds the taps' gradient to `dh`, and returns the input's, given the output's.
fn filter_back<T: Real>(
    h: &[Complex<T>],
    x: &[Complex<T>],
    dy: &[Complex<T>],
    dh: &mut [Complex<T>],
) -> Signal<T> {
    let centre = h.len() / 2;
    let mut dx = vec![Complex::<T>::zero(); x.len()];
    for (n, &dy) in dy.iter().enumerate() {
        for k in overlap(h.len(), x.len(), n) {
            dh[k] += dy * x[n + centre - k].conj();
            dx[n + centre - k] += dy * h[k].conj();
        }
    }
    dx
}

/// The signals inside one block.
struct Block<T> {
    u: Signal<T>,
    difference: Signal<T>,
    /// d·|d|^l for each branch, so the first is d itself.
    powers: Vec<Signal<T>>,
    out: Signal<T>,
}

impl<T: Real> Block<T> {
    fn forward(shape: &Shape, weights: &[Complex<T>], x: &[Complex<T>]) -> Self {
        let layout = shape.layout();
        let table = |&x: &Complex<T>| {
            let mut gain = Complex::<T>::zero();
            basis(shape, amplitude(x), |p, value, _| gain += weights[p] * value);
            gain * x
        };
        let u: Signal<T> = x.iter().map(table).collect();
        let v = filter(&weights[layout.table_filter], &u);
        let difference: Signal<T> = v.iter().zip(x).map(|(v, x)| v - x).collect();
        let d = filter(&weights[layout.shaping_filter], &difference);
        let power = |l| d.iter().map(|&d| d * amplitude(d).powi(l as i32)).collect();
        let powers: Vec<Signal<T>> = (0..shape.branches).map(power).collect();
        let mut out = v;
        for (h, power) in weights[layout.branch_filters].chunks(shape.branch_taps).zip(&powers) {
            add(&mut out, &filter(h, power));
        }
        Self { u, difference, powers, out }
    }

    fn backward(
        &self,
        shape: &Shape,
        weights: &[Complex<T>],
        x: &[Complex<T>],
        d_out: &[Complex<T>],
        d_weights: &mut [Complex<T>],
    ) -> Signal<T> {
        let layout = shape.layout();
        let mut back = |taps: std::ops::Range<usize>, x: &[Complex<T>], dy: &[Complex<T>]| {
            filter_back(&weights[taps.clone()], x, dy, &mut d_weights[taps])
        };
        let mut dd = vec![Complex::<T>::zero(); x.len()];
        for (l, power) in self.powers.iter().enumerate() {
            let first = layout.branch_filters.start + l * shape.branch_taps;
            let d_power = back(first..first + shape.branch_taps, power, d_out);
            for ((dd, &d), q) in dd.iter_mut().zip(&self.powers[0]).zip(d_power) {
                let radial = direction(d) * (direction(d).conj() * q).re;
                *dd += (q + radial * real::<T>(l)) * amplitude(d).powi(l as i32);
            }
        }
        let d_difference = back(layout.shaping_filter, &self.difference, &dd);
        let mut dv = d_out.to_vec();
        add(&mut dv, &d_difference);
        let du = back(layout.table_filter, &self.u, &dv);
        let through_table = |((&x, du), d_difference): ((&Complex<T>, Complex<T>), Complex<T>)| {
            let d_gain = du * x.conj();
            let (mut gain, mut slope) = (Complex::<T>::zero(), Complex::<T>::zero());
            basis(shape, amplitude(x), |p, value, derivative| {
                d_weights[p] += d_gain * value;
                gain += weights[p] * value;
                slope += weights[p] * derivative;
            });
            gain.conj() * du + direction(x) * (d_gain.conj() * slope).re - d_difference
        };
        x.iter().zip(du).zip(d_difference).map(through_table).collect()
    }
}

/// One run of a cascade over a signal, with all that the backward pass needs.
pub struct Pass<T> {
    shape: Shape,
    weights: Signal<T>,
    layers: Vec<(Signal<T>, Vec<Block<T>>)>,
    /// What the cascade made of the input.
    pub output: Signal<T>,
}

impl<T: Real> Pass<T> {
    /// Runs a cascade with these weights over `input`.
    pub fn forward(shape: Shape, weights: &[T], input: &[Complex<T>]) -> Self {
        let weights = complex_weights(weights);
        let mut x = input.to_vec();
        let mut layers = Vec::new();
        for (layer, weights) in weights.chunks(shape.blocks * shape.block_weights()).enumerate() {
            let run = |weights| Block::forward(&shape, weights, &x);
            let blocks: Vec<_> = weights.chunks(shape.block_weights()).map(run).collect();
            let mut sum = if shape.skips(layer) { x.clone() } else { vec![Zero::zero(); x.len()] };
            blocks.iter().for_each(|block| add(&mut sum, &block.out));
            layers.push((std::mem::replace(&mut x, sum), blocks));
        }
        Self { shape, weights, layers, output: x }
    }

    /// The gradients of the weights and of the input, given that of the output.
    pub fn backward(&self, d_output: &[Complex<T>]) -> (Vec<T>, Signal<T>) {
        let (shape, size) = (&self.shape, self.shape.block_weights());
        let mut d_weights = vec![Complex::<T>::zero(); self.weights.len()];
        let mut dy = d_output.to_vec();
        for (layer, (x, blocks)) in self.layers.iter().enumerate().rev() {
            let mut dx = if shape.skips(layer) { dy.clone() } else { vec![Zero::zero(); x.len()] };
            for (index, block) in blocks.iter().enumerate() {
                let first = (layer * shape.blocks + index) * size;
                let (weights, d_weights) = (&self.weights[first..], &mut d_weights[first..]);
                add(&mut dx, &block.backward(shape, weights, x, &dy, d_weights));
            }
            dy = dx;
        }
        (d_weights.iter().flat_map(|weight| [weight.re, weight.im]).collect(), dy)
    }
}

/// Clips a sample's amplitude and keeps its phase.
pub fn clip<T: Real>(z: Complex<T>, limit: T) -> Complex<T> {
    if amplitude(z) > limit { direction(z) * limit } else { z }
}

/// The gradient of [`clip`]'s input, given that of its output.
pub fn clip_back<T: Real>(z: Complex<T>, limit: T, dy: Complex<T>) -> Complex<T> {
    let radial = direction(z) * (direction(z).conj() * dy).re;
    if amplitude(z) > limit { (dy - radial) * (limit / amplitude(z)) } else { dy }
}
