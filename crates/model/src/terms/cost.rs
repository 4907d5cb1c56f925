//! The arithmetic of one output sample, by the rules of OpenDPD's Arena: delays, conjugation and
//! table reads are free, and a square root is one multiplication and one addition.

use super::{Factor, Term, TermSum, distinct};

impl TermSum {
    /// Real additions for one output sample.
    pub fn additions(&self) -> usize {
        self.operations().1
    }

    /// Real multiplications and additions.
    pub(super) fn operations(&self) -> (usize, usize) {
        let terms = &self.terms;
        let (mut multiplications, mut additions) = (0, 2 * terms.len().saturating_sub(1));
        let states = self.time_constants().len();
        if states > 0 || terms.iter().any(|term| !term.is_constant()) {
            // I² + Q², its root, the comparison that holds it at 1, and each power above the second.
            let highest = terms.iter().map(|term| term.order).fold(2, usize::max);
            multiplications += 3 + (highest - 2);
            additions += 3;
        }
        // A step of each slow power, and its product with the sample.
        multiplications += 3 * states;
        additions += 2 * states;
        // Terms that differ only in their delay read one product from a delay line.
        let products = terms.iter().filter(|term| term.order > 0 && term.tap.factor != Factor::One);
        let shape = |term: &Term| (term.tap.factor == Factor::Slow, term.tap.lag, term.order);
        multiplications += 2 * distinct(products.map(shape)).len();
        for term in terms {
            let interpolation = if term.entries > 1 { 2 } else { 0 };
            let product = match (term.tap.factor, term.order) {
                (Factor::One, 0) => (0, 0),
                (Factor::One, _) => (2, 0),
                _ => (4, 2),
            };
            multiplications += interpolation + product.0;
            additions += interpolation + product.1;
        }
        (multiplications, additions)
    }
}
