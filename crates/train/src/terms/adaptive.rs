//! A polynomial predistorter that learns from one block after another, as a transceiver's does.

use std::ops::Range;

use dpd_model::terms::{Term, TermSum};
use dpd_model::{Model, solve_normal_equations};
use dpd_results::tracking::Adaptation;
use dpd_signal::Complex64;
use dpd_signal::metrics::{difference, energy, inner_product};

/// The share of each block's own solution that least squares takes.
const DAMPING: f64 = 0.6;
/// What RLS weights the past by after each block.
const MEMORY: f64 = 0.2;
/// The step of NLMS. The error that its jitter adds is about half of this times the noise.
const STEP: f64 = 0.1;
/// The start's samples count this much in every step. A block without high peaks then leaves the top
/// of the curve where it was.
const CAUTION: f64 = 0.01;
/// Against a term's own energy, since nearly equal terms would cancel with large weights.
const RIDGE: f64 = 1e-8;
/// Real operations in a complex product that is added to a sum.
const PRODUCT: usize = 8;

/// Σ conj(a)·b of every pair of terms, row by row.
type Products = Vec<Complex64>;

/// A sum of terms that is to turn an amplifier's output back into its input.
#[derive(Clone)]
pub struct AdaptivePolynomial {
    terms: Vec<Term>,
    weights: Vec<Complex64>,
    /// Those of a usual block.
    usual: Products,
    /// What RLS remembers.
    past: Products,
}

impl AdaptivePolynomial {
    /// By plain least squares on the samples `part`, which are `blocks` blocks long.
    pub fn fit(
        terms: &[Term],
        [output, input]: [&[Complex64]; 2],
        part: &Range<usize>,
        blocks: usize,
    ) -> Self {
        let columns = columns(terms, output, part);
        let all = products(&columns);
        let weights = solve(&all, &columns, &input[part.clone()]);
        let usual: Products = all.iter().map(|sum| sum / blocks as f64).collect();
        Self { terms: terms.to_vec(), weights, past: usual.clone(), usual }
    }

    /// As it stands.
    pub fn model(&self) -> TermSum {
        TermSum::new(self.terms.clone(), &self.weights)
    }

    /// Learns from the samples `part` of a block.
    pub fn adapt(
        &mut self,
        method: Adaptation,
        [output, input]: [&[Complex64]; 2],
        part: &Range<usize>,
    ) {
        let wanted = &input[part.clone()];
        let (share, memory) = match method {
            Adaptation::Ls => (DAMPING, 0.0),
            Adaptation::Rls => (1.0, MEMORY),
            Adaptation::Nlms => return self.nlms(&columns(&self.terms, output, part), wanted),
            _ => return,
        };
        let columns = columns(&self.terms, output, part);
        let now = products(&columns);
        self.past.iter_mut().zip(now).for_each(|(past, now)| *past = memory * *past + now);
        let pairs = self.past.iter().zip(&self.usual);
        let cautious: Products = pairs.map(|(past, usual)| past + CAUTION * usual).collect();
        let given = self.model().apply_within(output, part);
        let error = difference(wanted, &given);
        let steps = solve(&cautious, &columns, &error);
        self.weights.iter_mut().zip(steps).for_each(|(weight, step)| *weight += share * step);
    }

    fn nlms(&mut self, columns: &[Vec<Complex64>], wanted: &[Complex64]) {
        // Near a zero of the signal, the step would be all noise.
        let floor = columns.iter().map(|own| energy(own)).sum::<f64>() / wanted.len() as f64;
        let mut row = Vec::new();
        for (at, wanted) in wanted.iter().enumerate() {
            row.clear();
            row.extend(columns.iter().map(|column| column[at]));
            let given: Complex64 =
                row.iter().zip(&self.weights).map(|(x, weight)| x * weight).sum();
            let step = STEP * (wanted - given) / (energy(&row) + floor);
            self.weights.iter_mut().zip(&row).for_each(|(weight, x)| *weight += step * x.conj());
        }
    }

    /// Real multiplications and additions for each sample of a block, to predistort and to adapt.
    pub fn operations(&self, method: Adaptation, block: usize) -> usize {
        let model = dpd_model::AnyModel::from(self.model());
        let (once, size) = (model.multiplications() + model.additions(), self.terms.len());
        let products = match method {
            // The normal equations, and their Cholesky factor once a block.
            Adaptation::Ls | Adaptation::Rls => size * (size + 3) / 2 + size.pow(3) / 6 / block,
            // The update, and the row's energy at half the cost.
            Adaptation::Nlms => size * 3 / 2,
            _ => return once,
        };
        2 * once + PRODUCT * products
    }
}

fn columns(terms: &[Term], signal: &[Complex64], part: &Range<usize>) -> Vec<Vec<Complex64>> {
    let column =
        |&term: &Term| TermSum::new(vec![term], &[Complex64::ONE]).apply_within(signal, part);
    terms.iter().map(column).collect()
}

fn products(columns: &[Vec<Complex64>]) -> Products {
    let size = columns.len();
    let mut all = vec![Complex64::ZERO; size * size];
    for a in 0..size {
        for b in a..size {
            all[a * size + b] = inner_product(&columns[a], &columns[b]);
            all[b * size + a] = all[a * size + b].conj();
        }
    }
    all
}

/// The weights that come nearest to `target`. They are zero if the signals are silent.
fn solve(products: &Products, columns: &[Vec<Complex64>], target: &[Complex64]) -> Vec<Complex64> {
    let size = columns.len();
    let product =
        |a: usize, b: usize| products[a * size + b] * if a == b { 1.0 + RIDGE } else { 1.0 };
    let with_target: Vec<_> = columns.iter().map(|column| inner_product(column, target)).collect();
    solve_normal_equations(&product, &with_target).unwrap_or_else(|| vec![Complex64::ZERO; size])
}
