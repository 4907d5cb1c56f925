//! The layers that a cascade grows from, and how they are put together.

use dpd_model::{Basis, Cascade, Init, Shape};

/// The table of an echo layer. Its filter starts at zero, and learns in proportion to this.
const ECHO_GAIN: f64 = 0.3;

/// The two delayed paths that an echo pair starts with, which cancel to first order.
const ECHO_PATH: f64 = 0.15;

/// Layers in a row, each with the weights that the ridge pulls it toward.
#[derive(Clone)]
pub struct Layers {
    pub cascade: Cascade,
    pub anchor: Vec<f64>,
}

fn fill_table(shape: &Shape, block: &mut [f64], gain: f64) {
    let entries = if shape.basis == Basis::Spline { shape.gains } else { 1 };
    block.iter_mut().step_by(2).take(entries).for_each(|entry| *entry = gain);
}

impl Layers {
    pub fn none(like: Shape) -> Self {
        let cascade = Cascade { shape: Shape { layers: 0, ..like }, weights: Vec::new() };
        Self { cascade, anchor: Vec::new() }
    }

    /// One layer that multiplies by `gain`. Its impulses lie where the shifted start has those of
    /// layer number `place`, so that no two layers are twins.
    pub fn gain(like: Shape, place: usize, gain: f64) -> Self {
        let shape = Shape { layers: 1, ..like };
        let shifted = Cascade::new(Shape { layers: place + 1, ..like }, Init::Shifted, 0);
        let mut weights = shifted.weights[place * shape.parameters()..].to_vec();
        for block in weights.chunks_mut(2 * shape.block_weights()) {
            block[..2 * shape.gains].fill(0.0);
            block[2 * shape.layout().branch_filters.start..].fill(0.0);
        }
        fill_table(&shape, &mut weights, gain - 1.0);
        Self { anchor: weights.clone(), cascade: Cascade { shape, weights } }
    }

    /// Two all but linear layers, 1 + a·z⁻ᵈ and 1 − a·z⁻ᵈ. An echo beyond one layer's reach is
    /// a product of two layers' taps, and so has no gradient while both layers are wires.
    pub fn echo_pair(like: Shape) -> Self {
        let shape = Shape { layers: 2, blocks: 1, gains: 2, branches: 1, ..like };
        let layout = shape.layout();
        let layer = |path: f64| {
            let mut block = vec![0.0; 2 * shape.block_weights()];
            fill_table(&shape, &mut block, ECHO_GAIN);
            block[2 * (layout.shaping_filter.end - 1)] = 1.0;
            block[2 * (layout.branch_filters.end - 1)] = path;
            block
        };
        let weights = [layer(ECHO_PATH), layer(-ECHO_PATH)].concat();
        Self { cascade: Cascade { shape, weights }, anchor: layer(0.0).repeat(2) }
    }

    /// An echo pair as layers of the shape `like`, with the same output.
    pub fn widened(&self, like: Shape) -> Self {
        let narrow = self.cascade.shape;
        let widen = |weights: &[f64]| {
            let layers = weights.chunks(2 * narrow.block_weights()).enumerate();
            layers.flat_map(|(place, block)| widened(block, like, place)).collect()
        };
        let shape = Shape { layers: narrow.layers, ..like };
        let cascade = Cascade { shape, weights: widen(&self.cascade.weights) };
        Self { cascade, anchor: widen(&self.anchor) }
    }

    pub fn count(&self) -> usize {
        self.cascade.shape.layers
    }

    pub fn with_weights(&self, weights: &[f64]) -> Self {
        let cascade = Cascade { shape: self.cascade.shape, weights: weights.to_vec() };
        Self { cascade, anchor: self.anchor.clone() }
    }

    pub fn then(&self, next: &Self) -> Self {
        let shape = Shape { layers: self.count() + next.count(), ..self.cascade.shape };
        let weights = [&self.cascade.weights[..], &next.cascade.weights].concat();
        Self {
            cascade: Cascade { shape, weights },
            anchor: [&self.anchor[..], &next.anchor].concat(),
        }
    }

    /// With wires behind it, up to this many layers.
    pub fn padded(&self, layers: usize) -> Self {
        let wire = |place| Self::gain(self.cascade.shape, place, 1.0);
        (self.count()..layers).fold(self.clone(), |stack, place| stack.then(&wire(place)))
    }
}

/// A layer of the shape `like` whose first block does what the two-entry, one-branch `block` does.
fn widened(block: &[f64], like: Shape, place: usize) -> Vec<f64> {
    let mut layer = Layers::gain(like, place, 1.0).anchor;
    let (table, filters) = block.split_at(4);
    match like.basis {
        Basis::Chebyshev => layer[..4].copy_from_slice(table),
        Basis::Spline => {
            for (at, entry) in layer[..2 * like.gains].iter_mut().enumerate() {
                let part = at % 2;
                let amplitude = (at / 2) as f64 / (like.gains - 1) as f64;
                *entry = table[part] + (table[2 + part] - table[part]) * amplitude;
            }
        }
    }
    layer[2 * like.gains..][..filters.len()].copy_from_slice(filters);
    layer
}

/// The same function as a cascade of this many layers.
pub fn deepened(cascade: Cascade, layers: usize) -> Cascade {
    Layers { cascade, anchor: Vec::new() }.padded(layers).cascade
}

/// The shifted start, made to leave its input unchanged. A layer that has no skip passes the
/// signal through its first block.
pub fn identity(shape: Shape) -> Cascade {
    let mut cascade = Cascade::new(shape, Init::Shifted, 0);
    let layout = shape.layout();
    for (number, block) in cascade.weights.chunks_mut(2 * shape.block_weights()).enumerate() {
        block[..2 * shape.gains].fill(0.0);
        block[2 * layout.branch_filters.start..].fill(0.0);
        if number % shape.blocks == 0 && !shape.skips(number / shape.blocks) {
            fill_table(&shape, block, 1.0);
            let filter = &mut block[2 * layout.table_filter.start..2 * layout.table_filter.end];
            filter.fill(0.0);
            filter[2 * (shape.table_taps / 2)] = 1.0;
        }
    }
    cascade
}
