//! Given terms as a model of the amplifier, by plain least squares on the training samples.

use dpd_model::Model;
use dpd_model::terms::{Term, TermSum};
use dpd_signal::Complex64;
use dpd_signal::metrics::inner_product;

use super::selection::Selection;
use crate::Signals;

/// The samples whose columns are held at once, which stay in the cache.
const BLOCK: usize = 1024;

/// Against a term's own energy. Weights are kept in single precision, so terms that nearly cancel
/// must not grow without bound.
const RIDGE: f64 = 1e-11;

/// The sum of `terms` that comes nearest to the target. None of them may be a table.
pub fn least_squares(terms: &[Term], Signals { input, target, split, .. }: &Signals) -> TermSum {
    let size = terms.len();
    let singles: Vec<_> =
        terms.iter().map(|&term| TermSum::new(vec![term], &[1.0.into()])).collect();
    let mut products = vec![Complex64::ZERO; size * size];
    let mut with_target = vec![Complex64::ZERO; size];
    for start in split.train.clone().step_by(BLOCK) {
        let block = start..split.train.end.min(start + BLOCK);
        let columns: Vec<_> = singles.iter().map(|own| own.apply_within(input, &block)).collect();
        for (a, column) in columns.iter().enumerate() {
            with_target[a] += inner_product(column, &target[block.clone()]);
            for (b, other) in columns.iter().enumerate().skip(a) {
                products[a * size + b] += inner_product(column, other);
            }
        }
    }
    let product = |a: usize, b: usize| match a.cmp(&b) {
        std::cmp::Ordering::Less => products[a * size + b],
        std::cmp::Ordering::Equal => products[a * size + a] * (1.0 + RIDGE),
        std::cmp::Ordering::Greater => products[b * size + a].conj(),
    };
    let mut selection = Selection::new(with_target.clone());
    selection.choose(&product, &[(0..size).collect()], 0.0);
    let weights = selection.solve(selection.chosen.iter().map(|&at| with_target[at]).collect());
    TermSum::new(selection.chosen.iter().map(|&at| terms[at]).collect(), &weights)
}
