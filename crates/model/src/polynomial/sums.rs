//! The sums Σ conj(term)·term of the normal equations.
//!
//! Delaying both terms by one sample only moves the ends of a sum. So it is enough to correlate
//! each filter's first term with all others, which is a third of the work of every pair.

use std::ops::Range;

use fearless_simd::dispatch;
use num_complex::Complex64;

use super::terms::{Filter, MARGIN, Stretch};
use crate::kernel::{MAX_LANES, Wave, correlate, level};
use crate::runs::runs;

/// Runs that a fit reads: over a hundred samples for each coefficient.
const MOST_RUNS: usize = 48;

/// The sums of all terms, followed by what they must add to the input.
pub struct Sums {
    pub size: usize,
    /// Row by row; the row's term is the conjugated one.
    entries: Vec<Complex64>,
    /// Σ|target|²
    pub energy: f64,
}

impl Sums {
    pub fn new(
        filters: &[Filter],
        input: &[Complex64],
        target: &[Complex64],
        samples: Range<usize>,
    ) -> Self {
        // What must be added is one more filter, of one tap.
        let filters = [filters, &[Filter { lag: 0, order: 0, first_delay: 0, taps: 1 }]].concat();
        let size = filters.iter().map(|filter| filter.taps).sum();
        let mut sums = Self { size, entries: vec![Complex64::ZERO; size * size], energy: 0.0 };
        let mut ends = sums.entries.clone();
        for run in runs(input, samples, MOST_RUNS) {
            let stretch = Stretch::new(input, run.clone(), &filters);
            let mut signals: Vec<_> =
                filters.iter().map(|&f| stretch.signal(f, f.centre())).collect();
            let added = (0..run.len() + 2 * MARGIN).map(|at| match at.checked_sub(MARGIN) {
                Some(at) if at < run.len() => target[run.start + at] - input[run.start + at],
                _ => Complex64::ZERO,
            });
            signals[filters.len() - 1] = Wave::of(added);
            sums.energy += target[run.clone()].iter().map(Complex64::norm_sqr).sum::<f64>();
            sums.add_first_rows(&filters, &signals, run.len());
            add_products(&mut ends, &values(&filters, &signals, MARGIN), 1.0);
            add_products(&mut ends, &values(&filters, &signals, MARGIN + run.len()), -1.0);
        }
        sums.complete(&filters, &ends);
        sums
    }

    pub fn at(&self, row: usize, column: usize) -> Complex64 {
        self.entries[row * self.size + column]
    }

    fn add_first_rows(&mut self, filters: &[Filter], signals: &[Wave], len: usize) {
        let (level, inner) = (level(), MARGIN..MARGIN + len);
        let (mut first, mut products) = (signals[0].clone(), vec![[0.0; 2]; self.size]);
        let mut row = 0;
        for (filter, signal) in filters.iter().zip(signals) {
            let early = inner.start + filter.taps / 2..inner.end + filter.taps / 2;
            first.re[inner.clone()].copy_from_slice(&signal.re[early.clone()]);
            first.im[inner.clone()].copy_from_slice(&signal.im[early]);
            first.zero(inner.end..inner.end + MAX_LANES);
            let mut rest = &mut products[..];
            for (other, signal) in filters.iter().zip(signals) {
                let taps;
                (taps, rest) = rest.split_at_mut(other.taps);
                dispatch!(level, simd => correlate(simd, &first, signal, taps, inner.clone()));
            }
            for (sum, &[re, im]) in self.entries[row * self.size..].iter_mut().zip(&products) {
                *sum += Complex64::new(re.into(), (-im).into());
            }
            row += filter.taps;
        }
    }

    /// Fills the other rows. `ends` has the products at the runs' first samples, less those just
    /// past their last, below the diagonal.
    fn complete(&mut self, filters: &[Filter], ends: &[Complex64]) {
        let is_first = filters.iter().flat_map(|filter| (0..filter.taps).map(|tap| tap == 0));
        let (is_first, size): (Vec<_>, _) = (is_first.collect(), self.size);
        for row in 0..size {
            for column in 0..=row {
                let sum = match (is_first[row], is_first[column]) {
                    (true, _) => self.at(row, column),
                    (_, true) => self.at(column, row).conj(),
                    _ => self.at(row - 1, column - 1) + ends[row * size + column],
                };
                self.entries[column * size + row] = sum.conj();
                self.entries[row * size + column] = sum;
            }
        }
    }
}

/// Every term at one instant.
fn values(filters: &[Filter], signals: &[Wave], at: usize) -> Vec<Complex64> {
    let mut values = Vec::new();
    for (filter, signal) in filters.iter().zip(signals) {
        let places = (at - filter.taps / 2..=at + filter.taps / 2).rev();
        values.extend(places.map(|at| Complex64::new(signal.re[at].into(), signal.im[at].into())));
    }
    values
}

fn add_products(sums: &mut [Complex64], values: &[Complex64], sign: f64) {
    for (row, (sums, value)) in sums.chunks_mut(values.len()).zip(values).enumerate() {
        let factor = value.conj() * sign;
        sums[..=row].iter_mut().zip(values).for_each(|(sum, other)| *sum += factor * other);
    }
}
