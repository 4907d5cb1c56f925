//! What a modulator adds to the signal before the amplifier: an image, and its carrier.
//!
//! No amplifier model can hold these, since they do not turn with the signal's phase. A constant in
//! the output may be the receiver's, so it never counts: carrier leakage is known only by the
//! distortion that it causes.

use std::cell::OnceCell;
use std::ops::Range;

use dpd_model::Model;
use dpd_model::terms::{Factor, Term, TermSum};
use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, inner_product};

use super::candidates;
use super::selection::Selection;
use crate::Signals;

/// What a modulator adds to its input: an image and carrier leakage.
pub type Imbalance = TermSum;

/// The samples on which it is asked whether there is any imbalance, and those that measure it.
const PROBED: usize = 4096;
const SAMPLES: usize = 24_576;
/// Shares of the error: what all terms must remove, on other samples too, and what each must.
const WORTHWHILE: f64 = 0.02;
const EACH: f64 = 0.003;
const MOST_TERMS: usize = 16;
/// The step of the finite differences: far above single precision, and far below the signal.
const STEP: f64 = 2e-3;

/// Which terms are looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// A filter on the conjugate, and a constant.
    Linear,
    /// Also those that follow the envelope, which only a close model of the amplifier shows.
    All,
}

/// An imbalance that explains the capture better than the `known` one, if there is one. `amplifier`
/// models what comes after the modulator.
pub fn find_imbalance(
    amplifier: &dyn Model,
    capture: &Signals,
    known: Option<&TermSum>,
    search: Search,
) -> Option<TermSum> {
    let train = &capture.split.train;
    let validation = &capture.split.validation;
    let stretch = |part: &Range<usize>, most| Stretch::new(amplifier, capture, part, most);
    let probes = [
        (Factor::Conjugate, 0, 0),
        (Factor::Conjugate, 1, 0),
        (Factor::One, 0, 0),
        (Factor::One, 0, 2),
    ];
    if known.is_none() {
        let probes = probes.map(|(factor, delay, order)| Term::power(factor, delay, 0, order));
        let probed = stretch(train, PROBED);
        probed.improves(&probed.fit(&probes, None)?, None).then_some(())?;
    }
    let terms = match search {
        Search::Linear => candidates::of_linear_modulator(),
        Search::All => candidates::of_modulator(),
    };
    let found = stretch(train, SAMPLES).fit(&terms, known)?;
    stretch(validation, SAMPLES).improves(&found, known).then_some(found)
}

/// The linear imbalance near `start`, with terms of its own, if it is better than none. `amplifier`
/// models what comes after `start`.
pub fn imbalance_from(
    start: &TermSum,
    amplifier: &dyn Model,
    capture: &Signals,
) -> Option<TermSum> {
    let stretch = |part: &Range<usize>| Stretch::new(amplifier, capture, part, SAMPLES);
    let found =
        stretch(&capture.split.train).fit(&candidates::of_linear_modulator(), Some(start))?;
    stretch(&capture.split.validation).improves(&found, None).then_some(found)
}

/// The end of a part of the capture, with a margin for the models to look into.
struct Stretch<'a> {
    amplifier: &'a dyn Model,
    input: &'a [Complex64],
    window: Range<usize>,
    output: &'a [Complex64],
}

impl<'a> Stretch<'a> {
    fn new(
        amplifier: &'a dyn Model,
        capture: &Signals<'a>,
        part: &Range<usize>,
        most: usize,
    ) -> Self {
        let samples = part.start.max(part.end.saturating_sub(most))..part.end;
        let margin = 2 * amplifier.reach();
        let first = samples.start.saturating_sub(margin);
        Self {
            amplifier,
            input: &capture.input[first..capture.input.len().min(samples.end + margin)],
            window: samples.start - first..samples.end - first,
            output: &capture.target[samples],
        }
    }

    fn sent(&self, imbalance: Option<&TermSum>) -> Vec<Complex64> {
        imbalance.map_or_else(|| self.input.to_vec(), |sum| sum.added_to(self.input))
    }

    /// What the amplifier makes of `sent` beyond `base`, less its mean.
    fn beyond(&self, sent: &[Complex64], base: &[Complex64]) -> Vec<Complex64> {
        let mut rest = self.amplifier.apply_within(sent, &self.window);
        rest.iter_mut().zip(base).for_each(|(y, base)| *y -= base);
        let mean = rest.iter().sum::<Complex64>() / rest.len() as f64;
        rest.iter_mut().for_each(|y| *y -= mean);
        rest
    }

    fn improves(&self, found: &TermSum, known: Option<&TermSum>) -> bool {
        let error = |imbalance| energy(&self.beyond(&self.sent(imbalance), self.output));
        error(Some(found)) < (1.0 - WORTHWHILE) * error(known)
    }

    /// One Gauss–Newton step from `known`, with the terms chosen afresh.
    fn fit(&self, terms: &[Term], known: Option<&TermSum>) -> Option<TermSum> {
        let sent = self.sent(known);
        let base = self.amplifier.apply_within(&sent, &self.window);
        let slope = |direction: &[Complex64], step: Complex64| {
            let moved: Vec<_> = sent.iter().zip(direction).map(|(u, d)| u + step * d).collect();
            let mut change = self.beyond(&moved, &base);
            change.iter_mut().for_each(|y| *y /= step.norm());
            change
        };
        // The amplifier is not analytic, so a weight's two parts have a column each.
        let mut columns = Vec::new();
        for &term in terms {
            let direction = TermSum::new(vec![term], &[Complex64::ONE]).apply(self.input);
            columns
                .extend([Complex64::ONE, Complex64::I].map(|part| slope(&direction, STEP * part)));
        }
        let mut target = self.beyond(&sent, self.output);
        target.iter_mut().for_each(|error| *error = -*error);
        let error = energy(&target);
        if let Some(known) = known {
            let explained = slope(&known.apply(self.input), Complex64::from(0.1));
            target.iter_mut().zip(explained).for_each(|(y, part)| *y += part);
        }
        let real = |a: &[Complex64], b: &[Complex64]| Complex64::from(inner_product(a, b).re);
        let known_products = vec![OnceCell::new(); columns.len().pow(2)];
        let products = |a: usize, b: usize| {
            *known_products[a.min(b) * columns.len() + a.max(b)]
                .get_or_init(|| real(&columns[a], &columns[b]))
        };
        let with_target: Vec<_> = columns.iter().map(|column| real(column, &target)).collect();
        let mut selection = Selection::new(with_target.clone());
        // Short delays first. Inside the signal's band a longer one does as well, but not beside it.
        for farthest in 0..=terms.iter().map(|term| term.tap.delay.abs()).max()? {
            let near = (0..terms.len()).filter(|&term| terms[term].tap.delay.abs() <= farthest);
            let pairs: Vec<_> = near.map(|term| vec![2 * term, 2 * term + 1]).collect();
            while selection.chosen.len() < 2 * MOST_TERMS
                && selection.choose(&products, &pairs, EACH * error)
            {}
        }

        let parts =
            selection.solve(selection.chosen.iter().map(|&column| with_target[column]).collect());
        let mut weights = vec![Complex64::ZERO; terms.len()];
        for (&column, part) in selection.chosen.iter().zip(parts) {
            weights[column / 2] += part * [Complex64::ONE, Complex64::I][column % 2];
        }
        let used =
            terms.iter().copied().zip(weights).filter(|(_, weight)| *weight != Complex64::ZERO);
        let (terms, weights): (Vec<_>, Vec<_>) = used.unzip();
        Some(TermSum::new(terms, &weights)).filter(|sum| sum.validate().is_ok())
    }
}
