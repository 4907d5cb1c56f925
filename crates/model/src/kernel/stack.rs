//! The layers of one cascade on one tile.

use fearless_simd::Simd;

use super::block::{Regions, Scratch, Site, Tape};
use super::table::TableInput;
use super::wave::{Region, Wave, plane};
use super::{Weight, pointwise};
use crate::Shape;

struct Layer {
    amplitude: Vec<f32>,
    blocks: Vec<Tape>,
}

pub struct Stack {
    pub shape: Shape,
    /// The input of each layer, and then the output.
    signals: Vec<Wave>,
    layers: Vec<Layer>,
    scratch: Scratch,
    dx: Wave,
}

impl Stack {
    pub fn new(shape: Shape, len: usize) -> Self {
        let blocks = || (0..shape.blocks).map(|_| Tape::new(&shape, len)).collect();
        let layer = |_| Layer { amplitude: plane(len), blocks: blocks() };
        Self {
            shape,
            signals: vec![Wave::new(len); shape.layers + 1],
            layers: (0..shape.layers).map(layer).collect(),
            scratch: Scratch::new(&shape, len),
            dx: Wave::new(len),
        }
    }

    pub fn input(&mut self) -> &mut Wave {
        &mut self.signals[0]
    }

    pub fn output(&self) -> &Wave {
        &self.signals[self.shape.layers]
    }

    fn regions(&self, layer: usize, out: &Region) -> Regions {
        let later = self.shape.layers - 1 - layer;
        Regions::new(&self.shape, out.widen(later * self.shape.layer_reach()))
    }

    /// Computes the output on `out`, from an input sealed on `out` widened by the model's reach.
    pub fn forward<S: Simd>(&mut self, simd: S, weights: &[Weight], out: &Region) {
        let (shape, size) = (&self.shape, self.shape.block_weights());
        for (index, weights) in weights.chunks(shape.blocks * size).enumerate() {
            let regions = &self.regions(index, out);
            let layer = &mut self.layers[index];
            let (earlier, later) = self.signals.split_at_mut(index + 1);
            let (x, sum) = (&earlier[index], &mut later[0]);
            pointwise::amplitudes(simd, x, &mut layer.amplitude, regions.x.range());
            start_sum(sum, shape.skips(index).then_some(x), &regions.out);
            let input = TableInput { x, amplitude: &layer.amplitude };
            for (block, weights) in layer.blocks.iter_mut().zip(weights.chunks(size)) {
                block.forward(simd, Site { shape, regions, weights, input }, sum);
            }
            sum.seal(&regions.out);
        }
    }

    /// Turns `gradient` from the output's, sealed on `out`, into the input's.
    pub fn backward<S: Simd>(
        &mut self,
        simd: S,
        weights: &[Weight],
        out: &Region,
        gradient: &mut Wave,
        mut d_weights: Option<&mut [Weight]>,
    ) {
        let (shape, size) = (&self.shape, self.shape.block_weights());
        for (index, layer) in self.layers.iter().enumerate().rev() {
            let regions = &self.regions(index, out);
            let input = TableInput { x: &self.signals[index], amplitude: &layer.amplitude };
            start_sum(&mut self.dx, shape.skips(index).then_some(gradient), &regions.x);
            for (number, block) in layer.blocks.iter().enumerate() {
                let first = (index * shape.blocks + number) * size;
                let site = Site { shape, regions, weights: &weights[first..][..size], input };
                let d_weights = d_weights.as_mut().map(|all| &mut all[first..][..size]);
                block.backward(simd, site, (gradient, &mut self.dx), d_weights, &mut self.scratch);
            }
            self.dx.seal(&regions.x);
            std::mem::swap(gradient, &mut self.dx);
        }
    }
}

fn start_sum(sum: &mut Wave, skipped: Option<&Wave>, region: &Region) {
    match skipped {
        Some(signal) => sum.copy(signal, region.range()),
        None => sum.zero(region.range()),
    }
}
