//! Candidate terms on a looped signal, and their inner products with frequencies weighted.
//!
//! Terms that differ only in their delay are one signal shifted, so one transform gives the
//! products of all delays of two signals.

use std::cell::{OnceCell, RefCell};

use dpd_model::terms::{Factor, Tap, Term, TermSum};
use dpd_results::Ends;
use dpd_signal::metrics::{energy, inner_product};
use dpd_signal::{Complex64, Fft};

/// No two terms' delays differ by more.
const SPAN: usize = 56;
/// What a table's mean square gain costs, against the signal's power. Without it, nearly equal
/// terms cancel with large gains, which fixed point and any other signal would show.
const RIDGE: f64 = 1e-7;

pub struct Dictionary {
    pub terms: Vec<Term>,
    /// Which signal each term delays.
    sources: Vec<usize>,
    signals: Vec<Vec<Complex64>>,
    spectra: Vec<Vec<Complex64>>,
    /// What an error's power counts for in each bin.
    weights: Vec<f64>,
    /// For each pair of signals, their products at differences of delay from −SPAN on.
    correlations: Vec<OnceCell<Vec<Complex64>>>,
    ridge: f64,
    fft: RefCell<Fft>,
}

impl Dictionary {
    /// `x` is a power of two long. `weight` is of a frequency in cycles per sample.
    pub fn new(terms: Vec<Term>, x: &[Complex64], weight: &dyn Fn(f64) -> f64) -> Self {
        let (len, mut fft) = (x.len(), Fft::new(x.len()));
        let mut shapes: Vec<(Factor, isize, usize)> = Vec::new();
        let source = |&Term { tap: Tap { factor, lag, .. }, order, .. }: &Term| {
            shapes.iter().position(|&shape| shape == (factor, lag, order)).unwrap_or_else(|| {
                shapes.push((factor, lag, order));
                shapes.len() - 1
            })
        };
        let sources = terms.iter().map(source).collect();
        let amplitudes: Vec<_> = x.iter().map(|x| x.norm_sqr().sqrt().min(1.0)).collect();
        let signal = |&(factor, lag, order): &(Factor, isize, usize)| {
            if factor == Factor::Slow {
                let term =
                    TermSum::new(vec![Term::power(factor, 0, lag, order)], &[Complex64::ONE]);
                return Ends::Loop.run(&term, x);
            }
            let power =
                |at: usize| amplitudes[at.wrapping_add_signed(-lag) % len].powi(order as i32);
            (0..len).map(|at| factor.of(x[at]) * power(at)).collect()
        };
        let signals: Vec<Vec<_>> = shapes.iter().map(signal).collect();
        let mut spectra = signals.clone();
        spectra.iter_mut().for_each(|signal| fft.forward(signal));
        let frequency = |bin: usize| (bin as f64 / len as f64 + 0.5).fract() - 0.5;
        Self {
            terms,
            sources,
            signals,
            spectra,
            weights: (0..len).map(|bin| weight(frequency(bin))).collect(),
            correlations: vec![OnceCell::new(); shapes.len().pow(2)],
            ridge: RIDGE * energy(x),
            fft: RefCell::new(fft),
        }
    }

    /// Of two terms, with the ridge.
    pub fn product(&self, a: usize, b: usize) -> Complex64 {
        let ([first, second], [own, other]) =
            ([a, b].map(|at| self.sources[at]), [a, b].map(|at| self.terms[at]));
        if first > second {
            return self.product(b, a).conj();
        }
        let correlation =
            self.correlations[first * self.signals.len() + second].get_or_init(|| {
                let bins = self.spectra[first].iter().zip(&self.spectra[second]).zip(&self.weights);
                let mut all: Vec<_> = bins.map(|((a, b), weight)| a.conj() * b * weight).collect();
                self.fft.borrow_mut().inverse(&mut all);
                (0..=2 * SPAN).map(|at| all[at.wrapping_sub(SPAN) % all.len()]).collect()
            });
        let in_one_table = if own.tap == other.tap { self.ridge } else { 0.0 };
        correlation[SPAN.wrapping_add_signed(own.tap.delay - other.tap.delay)]
            + in_one_table / (own.order + other.order + 1) as f64
    }

    /// `signal` with each frequency times its weight.
    pub fn weighted(&self, mut signal: Vec<Complex64>) -> Vec<Complex64> {
        let mut fft = self.fft.borrow_mut();
        fft.forward(&mut signal);
        signal.iter_mut().zip(&self.weights).for_each(|(bin, weight)| *bin *= weight);
        fft.inverse(&mut signal);
        signal
    }

    /// Of a term with a signal that has been [`Self::weighted`].
    pub fn product_with(&self, column: usize, weighted: &[Complex64]) -> Complex64 {
        let signal = &self.signals[self.sources[column]];
        let delay = self.terms[column].tap.delay.rem_euclid(signal.len() as isize) as usize;
        let (early, late) = signal.split_at(signal.len() - delay);
        inner_product(early, &weighted[delay..]) + inner_product(late, &weighted[..delay])
    }
}
