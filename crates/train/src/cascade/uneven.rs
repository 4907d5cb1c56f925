//! A cascade whose layers differ in size, held inside an even one whose other weights stay zero.
//!
//! The optimiser sees only the weights that exist, and no back end needs to know.

use dpd_model::{Basis, Cascade, Shape};
use dpd_results::Error;

/// The places in the even cascade that one weight goes to, each with its share of that weight.
type Places = Vec<(usize, f64)>;

#[derive(Clone)]
pub struct Uneven {
    /// The even cascade, with each layer's own start.
    pub start: Cascade,
    /// For each real weight that exists.
    places: Vec<Places>,
}

impl Uneven {
    /// Each of `layers` gives the sizes of one layer. `start` makes an untrained cascade.
    pub fn new(
        like: Shape,
        layers: &[Shape],
        start: impl Fn(Shape) -> Cascade,
    ) -> Result<Self, Error> {
        layers.iter().try_for_each(Shape::validate)?;
        let shape = enclosing(like, layers);
        let mut places = Vec::new();
        let mut weights = Vec::new();
        for (layer, own) in layers.iter().enumerate() {
            for block in 0..own.blocks {
                let first = (layer * shape.blocks + block) * shape.block_weights();
                for within in places_in_block(&shape, own) {
                    places.extend([0, 1].map(|part| real_places(&within, first, part)));
                }
            }
            let alike = start(Shape { layers: layer + 1, ..*own }).weights;
            let of_last_layer = alike.len() - (places.len() - weights.len());
            weights.extend_from_slice(&alike[of_last_layer..]);
        }
        let mut uneven = Self { start: Cascade { shape, weights: Vec::new() }, places };
        uneven.start.weights = uneven.scattered(&weights);
        Ok(uneven)
    }

    /// The even cascade's weights, given those that exist.
    pub fn scattered(&self, weights: &[f64]) -> Vec<f64> {
        let mut whole = vec![0.0; self.start.shape.parameters()];
        for (places, weight) in self.places.iter().zip(weights) {
            places.iter().for_each(|&(place, share)| whole[place] += share * weight);
        }
        whole
    }

    /// The weights that exist, each read where the even cascade has most of it.
    pub fn own_weights(&self, whole: &[f64]) -> Vec<f64> {
        let main = |places: &Places| places.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1));
        self.places.iter().filter_map(main).map(|(place, _)| whole[place]).collect()
    }

    /// Rows of derivatives by the even cascade's weights, as derivatives by those that exist.
    pub fn own_columns(&self, rows: &[f64]) -> Vec<f64> {
        let mut own = Vec::new();
        for row in rows.chunks(self.start.weights.len()) {
            let sum =
                |places: &Places| places.iter().map(|&(at, share)| share * row[at]).sum::<f64>();
            own.extend(self.places.iter().map(sum));
        }
        own
    }

    /// The same for both sides of JᵀJ.
    pub fn own_gram(&self, gram: &[f64]) -> Vec<f64> {
        let narrowed = self.own_columns(gram);
        let width = self.places.len();
        let column = |at: usize| narrowed[at..].iter().step_by(width).copied();
        self.own_columns(&(0..width).flat_map(column).collect::<Vec<_>>())
    }
}

/// The even shape that has room for each of `layers`.
fn enclosing(like: Shape, layers: &[Shape]) -> Shape {
    let most = |size: fn(&Shape) -> usize| layers.iter().map(size).fold(1, usize::max);
    let has_every_knot = |gains: &usize| {
        like.basis == Basis::Chebyshev
            || layers.iter().all(|own| (gains - 1).is_multiple_of(own.gains - 1))
    };
    let gains = (most(|own| own.gains)..Shape::MAX_GAINS).find(has_every_knot);
    Shape {
        layers: layers.len(),
        blocks: most(|own| own.blocks),
        gains: gains.unwrap_or(Shape::MAX_GAINS),
        table_taps: most(|own| own.table_taps),
        shaping_taps: most(|own| own.shaping_taps),
        branch_taps: most(|own| own.branch_taps),
        branches: most(|own| own.branches),
        ..like
    }
}

/// Where the complex weights of a block of the shape `own` lie in one of `shape`. Filters share
/// their centres.
fn places_in_block(shape: &Shape, own: &Shape) -> Vec<Places> {
    let layout = shape.layout();
    let centred = |first: usize, room: usize, taps: usize| {
        first + (room - taps) / 2..first + (room + taps) / 2
    };
    let branch = |number: usize| {
        let first = layout.branch_filters.start + number * shape.branch_taps;
        centred(first, shape.branch_taps, own.branch_taps)
    };
    let table = centred(layout.table_filter.start, shape.table_taps, own.table_taps);
    let shaping = centred(layout.shaping_filter.start, shape.shaping_taps, own.shaping_taps);
    let taps = table.chain(shaping).chain((0..own.branches).flat_map(branch));
    let gains = (0..own.gains).map(|entry| places_in_table(shape, own, entry));
    gains.chain(taps.map(|place| vec![(place, 1.0)])).collect()
}

/// A coarse table's spline is read at each of the fine table's knots.
fn places_in_table(shape: &Shape, own: &Shape, entry: usize) -> Places {
    if shape.basis == Basis::Chebyshev {
        return vec![(entry, 1.0)];
    }
    let share = |knot: usize| {
        let position = (knot * (own.gains - 1)) as f64 / (shape.gains - 1) as f64;
        1.0 - (position - entry as f64).abs()
    };
    (0..shape.gains).map(|knot| (knot, share(knot))).filter(|(_, share)| *share > 0.0).collect()
}

/// Of the real (0) or imaginary (1) `part` of a complex weight, in the block that begins at `first`.
fn real_places(within: &Places, first: usize, part: usize) -> Places {
    within.iter().map(|&(place, share)| (2 * (first + place) + part, share)).collect()
}

#[cfg(test)]
mod tests {
    use dpd_model::{Init, Skip};
    use dpd_signal::metrics::nmse_db;
    use dpd_signal::ofdm::Ofdm;

    use super::*;

    fn two_layers(basis: Basis, gains: [usize; 2]) -> ([Shape; 2], Uneven) {
        let like = Shape { layers: 1, skip: Skip::None, basis, ..Shape::default() };
        let first = Shape { blocks: 3, table_taps: 5, branches: 1, gains: gains[0], ..like };
        let second = Shape { shaping_taps: 3, branch_taps: 9, gains: gains[1], ..like };
        let random = |shape| Cascade::new(shape, Init::Uniform, 1);
        ([first, second], Uneven::new(like, &[first, second], random).unwrap())
    }

    #[test]
    fn it_is_its_layers_one_after_another() {
        for (basis, gains, within_db) in [
            (Basis::Spline, [16, 16], -110.0),
            (Basis::Spline, [4, 9], -110.0),
            (Basis::Chebyshev, [8, 5], -110.0),
            // No table of at most 64 entries has the knots of both, so some corners are cut.
            (Basis::Spline, [16, 8], -25.0),
        ] {
            let ([first, second], uneven) = two_layers(basis, gains);
            let weights = uneven.own_weights(&uneven.start.weights);
            assert_eq!(weights.len(), first.parameters() + second.parameters());

            let (early, late) = weights.split_at(first.parameters());
            let input = Ofdm { samples: 1000, ..Ofdm::default() }.generate();
            let middle = Cascade { shape: first, weights: early.to_vec() }.apply(&input);
            let expected = Cascade { shape: second, weights: late.to_vec() }.apply(&middle);
            let whole = Cascade { shape: uneven.start.shape, weights: uneven.scattered(&weights) };
            let error_db = nmse_db(&whole.apply(&input), &expected);
            assert!(error_db < within_db, "{gains:?}: {error_db}");
        }
    }

    #[test]
    fn derivatives_follow_the_chain_rule() {
        let (_, uneven) = two_layers(Basis::Spline, [16, 8]);
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let step = uneven.own_weights(&uneven.start.weights);
        let row = Cascade::new(uneven.start.shape, Init::Uniform, 2).weights;
        let slope = dot(&row, &uneven.scattered(&step));
        assert!((dot(&uneven.own_columns(&row), &step) - slope).abs() < 1e-12);

        let gram: Vec<_> = row.iter().flat_map(|a| row.iter().map(move |b| a * b)).collect();
        let own_gram = uneven.own_gram(&gram);
        let bent: Vec<_> = own_gram.chunks(step.len()).map(|row| dot(row, &step)).collect();
        assert!((dot(&bent, &step) - slope * slope).abs() < 1e-12);
    }
}
