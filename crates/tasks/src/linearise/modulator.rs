//! The capture as it would be from a perfect modulator, so that the cascades need know of no other.

use std::borrow::Cow;

use dpd_model::Model;
use dpd_model::polynomial::Polynomial;
use dpd_model::terms::TermSum;
use dpd_signal::Complex64;
use dpd_train::{Baselines, Search, Signals, find_imbalance};

/// The imbalance and the polynomial are fitted in turn at most this often.
const TURNS: usize = 3;
/// The samples that the polynomial reads.
const SAMPLES: usize = 8192;

/// What the amplifier was given, and what it gave.
pub struct Corrected<'a> {
    capture: Signals<'a>,
    pub imbalance: Option<TermSum>,
    input: Cow<'a, [Complex64]>,
    output: Cow<'a, [Complex64]>,
}

impl<'a> Corrected<'a> {
    /// `amplifier` says what constant the output had, which the capture check may have removed.
    pub fn new(capture: Signals<'a>, imbalance: Option<TermSum>, amplifier: &dyn Model) -> Self {
        let (mut input, mut output) = (Cow::Borrowed(capture.input), Cow::Borrowed(capture.target));
        if let Some(imbalance) = &imbalance {
            input = imbalance.added_to(&input).into();
            let train = &capture.split.train;
            let modelled: Complex64 = amplifier.apply_within(&input, train).iter().sum();
            let offset =
                (modelled - output[train.clone()].iter().sum::<Complex64>()) / train.len() as f64;
            output.to_mut().iter_mut().for_each(|y| *y += offset);
        }
        Self { capture, imbalance, input, output }
    }

    pub fn signals(&self) -> Signals<'_> {
        Signals::new(&self.input, &self.output, self.capture.split.clone())
    }

    /// Takes the imbalance that `amplifier` shows, and says whether that is a new one.
    pub fn improve(&mut self, amplifier: &dyn Model, search: Search) -> bool {
        let found = find_imbalance(amplifier, &self.capture, self.imbalance.as_ref(), search);
        let is_new = found.is_some();
        if is_new {
            *self = Self::new(self.capture.clone(), found, amplifier);
        }
        is_new
    }

    /// The polynomials of the amplifier, once any imbalance that they show is out of their way.
    /// `None` if the capture is silent.
    pub fn baselines(&mut self, corrects: bool) -> Option<Baselines> {
        let baselines = Baselines::fit(&self.signals())?;
        let known = self.imbalance.as_ref();
        if !corrects
            || find_imbalance(baselines.richest(), &self.capture, known, Search::Linear).is_none()
        {
            return Some(baselines);
        }
        // Where only the image has power, its filter would make up for any ripple in the amplifier
        // model. This polynomial has the least.
        for _ in 0..TURNS {
            let Signals { input, target, split, .. } = self.signals();
            let smooth = Polynomial::fit_cautiously(input, target, split.train, SAMPLES)?;
            if !self.improve(&smooth, Search::Linear) {
                break;
            }
        }
        Baselines::fit(&self.signals())
    }
}

/// A modulator, and the amplifier behind it.
#[derive(Clone, Copy)]
pub struct Transmitter<'a> {
    pub imbalance: Option<&'a TermSum>,
    pub amplifier: &'a dyn Model,
}

impl Model for Transmitter<'_> {
    fn apply(&self, input: &[Complex64]) -> Vec<Complex64> {
        let sent = self.imbalance.map(|imbalance| imbalance.added_to(input));
        self.amplifier.apply(sent.as_deref().unwrap_or(input))
    }

    fn reach(&self) -> usize {
        self.amplifier.reach() + self.imbalance.map_or(0, Model::reach)
    }

    fn parameters(&self) -> usize {
        self.amplifier.parameters() + self.imbalance.map_or(0, Model::parameters)
    }

    fn multiplications(&self) -> usize {
        self.amplifier.multiplications() + self.imbalance.map_or(0, Model::multiplications)
    }
}
