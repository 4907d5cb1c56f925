//! A cascade whose layers differ in size, held inside an even one whose other weights stay zero.
//!
//! The optimiser sees only the weights that exist, and no back end needs to know.

use dpd_model::{Cascade, Init, Shape};
use dpd_results::Error;

#[derive(Clone)]
pub struct Uneven {
    /// The even cascade, with each layer's own start.
    pub start: Cascade,
    /// Where its real weights lie.
    pub free: Vec<usize>,
}

impl Uneven {
    /// Each of `layers` gives the blocks, the branches and the taps of one layer.
    pub fn new(like: Shape, layers: &[Shape], init: Init, seed: u64) -> Result<Self, Error> {
        layers.iter().try_for_each(Shape::validate)?;
        let most = |size: fn(&Shape) -> usize| layers.iter().map(size).fold(1, usize::max);
        let shape = Shape {
            layers: layers.len(),
            blocks: most(|own| own.blocks),
            table_taps: most(|own| own.table_taps),
            shaping_taps: most(|own| own.shaping_taps),
            branch_taps: most(|own| own.branch_taps),
            branches: most(|own| own.branches),
            ..like
        };
        let (mut weights, mut free) = (vec![0.0; shape.parameters()], Vec::new());
        for (layer, own) in layers.iter().enumerate() {
            let first = free.len();
            for block in 0..own.blocks {
                let base = (layer * shape.blocks + block) * shape.block_weights();
                free.extend(
                    places(&shape, own)
                        .flat_map(|place| [0, 1].map(|part| 2 * (base + place) + part)),
                );
            }
            let alike = Cascade::new(Shape { layers: layer + 1, ..*own }, init, seed).weights;
            let start = &alike[alike.len() - (free.len() - first)..];
            free[first..].iter().zip(start).for_each(|(&place, &weight)| weights[place] = weight);
        }
        Ok(Self { start: Cascade { shape, weights }, free })
    }

    /// The entries of the weights that exist.
    pub fn gathered<T: Copy>(&self, whole: &[T]) -> Vec<T> {
        self.free.iter().map(|&place| whole[place]).collect()
    }

    pub fn scattered(&self, weights: &[f64]) -> Vec<f64> {
        let mut whole = vec![0.0; self.start.weights.len()];
        self.free.iter().zip(weights).for_each(|(&place, &weight)| whole[place] = weight);
        whole
    }
}

/// Where the weights of a block of the shape `own` lie in one of `shape`. Filters share their centres.
fn places(shape: &Shape, own: &Shape) -> impl Iterator<Item = usize> {
    let layout = shape.layout();
    let centred = |first: usize, room: usize, taps: usize| {
        first + (room - taps) / 2..first + (room + taps) / 2
    };
    let branch = move |number| {
        centred(
            layout.branch_filters.start + number * shape.branch_taps,
            shape.branch_taps,
            own.branch_taps,
        )
    };
    let table = centred(layout.table_filter.start, shape.table_taps, own.table_taps);
    let shaping = centred(layout.shaping_filter.start, shape.shaping_taps, own.shaping_taps);
    layout.gains.chain(table).chain(shaping).chain((0..own.branches).flat_map(branch))
}

#[cfg(test)]
mod tests {
    use dpd_model::Skip;
    use dpd_signal::ofdm::Ofdm;

    use super::*;

    #[test]
    fn it_is_its_layers_one_after_another() {
        let like = Shape { layers: 1, skip: Skip::None, ..Shape::default() };
        let first = Shape { blocks: 3, table_taps: 5, branches: 1, ..like };
        let second = Shape { shaping_taps: 3, branch_taps: 9, ..like };
        let uneven = Uneven::new(like, &[first, second], Init::Uniform, 1).unwrap();
        let weights = uneven.gathered(&uneven.start.weights);
        assert_eq!(weights.len(), first.parameters() + second.parameters());

        let (early, late) = weights.split_at(first.parameters());
        let input = Ofdm { samples: 1000, ..Ofdm::default() }.generate();
        let middle = Cascade { shape: first, weights: early.to_vec() }.apply(&input);
        let expected = Cascade { shape: second, weights: late.to_vec() }.apply(&middle);
        assert!(dpd_signal::metrics::nmse_db(&uneven.start.apply(&input), &expected) < -110.0);
    }
}
