//! The penalty on a cascade's distance from an anchor.

use dpd_model::{Basis, BlockLayout, Shape};

/// With no ridge at all, weights that the capture does not pin down grow until the branches
/// overflow on a signal that is only slightly different.
pub const LIGHT_RIDGE: f64 = 1e-7;

/// What a change of the shaping filter costs beyond any weight's own. The branches raise its
/// output to powers, so gain outside the signal's band does most harm there.
const SHAPING: f64 = 10.0;

/// What a tap costs for the square of its distance from the centre: most of an amplifier's
/// response is immediate.
const DELAY: f64 = 0.3;

/// What a second difference of a table with [`USUAL_GAINS`] entries costs. A kink that only fits
/// noise spreads power over the adjacent channels.
const KINK: f64 = 100.0;
const USUAL_GAINS: f64 = 16.0;

#[derive(Clone, Debug)]
pub struct Ridge {
    /// Relative to the power that errors are measured against.
    pub strength: f64,
    pub anchor: Vec<f64>,
    /// Whether it also has the terms of [`smoothing`].
    pub is_smoothing: bool,
}

/// A weighted sum of some weights' distances from the anchor, as (index, factor) pairs. Its
/// square is a term of the penalty.
pub type Term = Vec<(usize, f64)>;

impl Ridge {
    /// Weighs every weight alike.
    pub fn plain(strength: f64, anchor: &[f64]) -> Self {
        Self { strength, anchor: anchor.to_vec(), is_smoothing: false }
    }

    /// The plain ridge that the user has given, or else a smoothing one of the strength `usual`.
    pub fn chosen(given: Option<f64>, usual: f64, anchor: &[f64]) -> Self {
        Self { is_smoothing: given.is_none(), ..Self::plain(given.unwrap_or(usual), anchor) }
    }

    /// The terms beside the plain ones.
    pub fn terms(&self, shape: &Shape) -> Vec<Term> {
        if self.is_smoothing { smoothing(shape) } else { Vec::new() }
    }

    pub fn value(&self, term: &Term, x: &[f64]) -> f64 {
        term.iter().map(|&(at, factor)| factor * (x[at] - self.anchor[at])).sum()
    }
}

fn smoothing(shape: &Shape) -> Vec<Term> {
    // The same ∫|g″|² costs the same for any number of entries.
    let fineness = (shape.gains - 1) as f64 / (USUAL_GAINS - 1.0);
    let kink = (KINK * fineness.powi(3)).sqrt();
    let knots = if shape.basis == Basis::Spline { 1..shape.gains - 1 } else { 0..0 };
    let mut terms = Vec::new();
    for (block, part) in (0..shape.block_count()).flat_map(|block| [(block, 0), (block, 1)]) {
        let at = |weight: usize| 2 * (block * shape.block_weights() + weight) + part;
        let bend = |p: usize| vec![(at(p - 1), kink), (at(p), -2.0 * kink), (at(p + 1), kink)];
        terms.extend(knots.clone().map(bend));
        let BlockLayout { table_filter, shaping_filter, branch_filters, .. } = shape.layout();
        let branches = branch_filters.step_by(shape.branch_taps);
        let branches = branches.map(|first| (first..first + shape.branch_taps, 0.0));
        for (taps, cost) in
            [(table_filter, 0.0), (shaping_filter, SHAPING)].into_iter().chain(branches)
        {
            let centre = taps.start + taps.len() / 2;
            let factor = |tap: usize| (cost + DELAY * tap.abs_diff(centre).pow(2) as f64).sqrt();
            terms.extend(taps.map(|tap| vec![(at(tap), factor(tap))]));
        }
    }
    terms
}
