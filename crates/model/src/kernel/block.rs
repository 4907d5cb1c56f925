//! One block on one tile, forward and back.

use std::ops::Range;

use fearless_simd::Simd;

use super::fir::{convolve, correlate};
use super::table::{TableGradients, TableInput};
use super::wave::{Region, Wave, plane};
use super::{Weight, chebyshev, pointwise, spline};
use crate::{Basis, Shape};

/// Where each of a layer's signals is needed. Its gradient has the same support.
pub struct Regions {
    pub out: Region,
    pub d: Region,
    pub v: Region,
    pub x: Region,
}

impl Regions {
    pub fn new(shape: &Shape, out: Region) -> Self {
        let d = out.widen(shape.branch_taps / 2);
        let v = d.widen(shape.shaping_taps / 2);
        Self { x: v.widen(shape.table_taps / 2), v, d, out }
    }
}

/// What a block is evaluated on.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub shape: &'a Shape,
    pub regions: &'a Regions,
    pub weights: &'a [Weight],
    pub input: TableInput<'a>,
}

/// The forward signals that the backward pass reads.
pub struct Tape {
    u: Wave,
    difference: Wave,
    d_amplitude: Vec<f32>,
    /// d·|d|^l for each branch, so the first is d itself.
    powers: Vec<Wave>,
}

/// Buffers of the backward pass, shared by all blocks.
pub struct Scratch {
    d_powers: Vec<Wave>,
    dv: Wave,
    du: Wave,
}

impl Scratch {
    pub fn new(shape: &Shape, len: usize) -> Self {
        let d_powers = vec![Wave::new(len); shape.branches];
        Self { d_powers, dv: Wave::new(len), du: Wave::new(len) }
    }
}

impl Tape {
    pub fn new(shape: &Shape, len: usize) -> Self {
        let powers = vec![Wave::new(len); shape.branches];
        Self { u: Wave::new(len), difference: Wave::new(len), d_amplitude: plane(len), powers }
    }

    /// Adds the block's output to `sum`.
    pub fn forward<S: Simd>(&mut self, simd: S, site: Site, sum: &mut Wave) {
        let Site { shape, regions, weights, input } = site;
        let layout = shape.layout();
        let table = match shape.basis {
            Basis::Spline => spline::forward,
            Basis::Chebyshev => chebyshev::forward,
        };
        table(simd, &weights[layout.gains], input, &mut self.u, regions.x.range());
        self.u.seal(&regions.x);

        let (h, v) = (&weights[layout.table_filter], &mut self.difference);
        convolve::<S, false, false>(simd, h, &self.u, v, regions.v.range());
        pointwise::branch_off(simd, v, input.x, sum, regions.v.range());
        v.seal(&regions.v);

        let (h, d) = (&weights[layout.shaping_filter], &mut self.powers[0]);
        convolve::<S, false, false>(simd, h, v, d, regions.d.range());
        d.seal(&regions.d);
        pointwise::amplitudes(simd, d, &mut self.d_amplitude, regions.d.range());
        for l in 1..shape.branches {
            let (lower, higher) = self.powers.split_at_mut(l);
            let (below, power) = (&lower[l - 1], &mut higher[0]);
            pointwise::scale(simd, below, &self.d_amplitude, power, regions.d.range());
            power.seal(&regions.d);
        }
        let filters = weights[layout.branch_filters].chunks(shape.branch_taps);
        for (h, power) in filters.zip(&self.powers) {
            convolve::<S, false, true>(simd, h, power, sum, regions.out.range());
        }
    }

    /// Adds the input's gradient to `dx`, and writes the weights' unless the block is frozen.
    pub fn backward<S: Simd>(
        &self,
        simd: S,
        site: Site,
        (d_out, dx): (&Wave, &mut Wave),
        mut d_weights: Option<&mut [Weight]>,
        scratch: &mut Scratch,
    ) {
        let Site { shape, regions, weights, input } = site;
        let Scratch { d_powers, dv, du } = scratch;
        let layout = shape.layout();
        type Ends<'a> = (&'a Region, &'a Region);
        let mut filter_back = |taps: Range<usize>, x, dy: &Wave, dx: &mut Wave, ends: Ends| {
            if let Some(d_weights) = &mut d_weights {
                correlate(simd, dy, x, &mut d_weights[taps.clone()], ends.1.range());
            }
            convolve::<S, true, false>(simd, &weights[taps], dy, dx, ends.0.range());
        };

        for (l, (power, d_power)) in self.powers.iter().zip(d_powers.iter_mut()).enumerate() {
            let first = layout.branch_filters.start + l * shape.branch_taps;
            let taps = first..first + shape.branch_taps;
            filter_back(taps, power, d_out, d_power, (&regions.d, &regions.out));
        }
        let d = &self.powers[0];
        pointwise::powers_back(simd, d, &self.d_amplitude, d_powers, regions.d.range());
        let dd = &mut d_powers[0];
        dd.seal(&regions.d);

        filter_back(layout.shaping_filter, &self.difference, dd, dv, (&regions.v, &regions.d));
        dv.seal(&regions.v);
        pointwise::branch_off_back(simd, dv, dx, d_out, regions.v.range());

        filter_back(layout.table_filter, &self.u, dv, du, (&regions.x, &regions.v));
        du.seal(&regions.x);

        let mut unused = [[0.0; 2]; Shape::MAX_GAINS];
        let d_gains = &mut d_weights.unwrap_or(&mut unused)[layout.gains.clone()];
        let table_back = match shape.basis {
            Basis::Spline => spline::backward,
            Basis::Chebyshev => chebyshev::backward,
        };
        let gradients = TableGradients { du, dx, d_gains };
        table_back(simd, &weights[layout.gains], input, gradients, regions.x.range());
    }
}
