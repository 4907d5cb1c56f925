//! Predicts what the amplifier would do, by a model that the predistorter never met.

use std::ops::Range;

use dpd_model::{AnyModel, Model};
use dpd_results::Predistorter;
use dpd_results::report::{Baseline, Linearised, Trace};
use dpd_signal::Complex64;
use dpd_signal::metrics::{aclr, evm_percent, papr_db, peak};
use dpd_train::{Goal, TrainedModel};

use super::target::back_off_db;
use crate::reporter::{Prediction, Reporter};

/// A model of the amplifier, and what it failed to explain of the held-out measurement. That
/// remainder is noise and the effects that the model lacks. No predistorter removes it, so every
/// prediction has it added back, and cannot be cleaner than the capture.
pub struct Predictor<'a> {
    reporter: &'a Reporter<'a>,
    goal: &'a Goal<'a>,
    amplifier: &'a AnyModel,
    unexplained: Vec<Complex64>,
}

/// A predistorter's output over the plotted samples and those beside them that a model reads.
struct Drive {
    samples: Vec<Complex64>,
    plotted: Range<usize>,
}

impl<'a> Predictor<'a> {
    pub fn new(reporter: &'a Reporter<'a>, goal: &'a Goal<'a>, amplifier: &'a AnyModel) -> Self {
        let modelled = amplifier.apply_within(goal.capture.input, &reporter.window);
        let measured = goal.capture.target[reporter.window.clone()].iter();
        let unexplained =
            measured.zip(modelled).map(|(measured, model)| measured - model).collect();
        Self { reporter, goal, amplifier, unexplained }
    }

    /// `made_with` is the amplifier model that the predistorter was trained for.
    pub fn predict(&self, trained: &TrainedModel, made_with: Option<&AnyModel>) -> Prediction {
        let Reporter { window, analyser, .. } = self.reporter;
        let predistorter = self.predistorter(&trained.model);
        let drive = self.drive(&predistorter, made_with.map_or(0, Model::reach));
        let output = self.play(&drive);
        let own = made_with.map(|amplifier| amplifier.apply_within(&drive.samples, &drive.plotted));
        let (spectrum, played) = (analyser.spectrum(&output), &drive.samples[drive.plotted]);

        let mut figures = Linearised::default();
        figures.fit = trained.fit.clone();
        figures.aclr_predicted = aclr(&spectrum, &analyser.channels);
        figures.aclr_own_model = own.and_then(|own| analyser.aclr(&own));
        figures.aclr_floor = analyser.aclr_of_error(&self.unexplained, &spectrum);
        figures.evm_percent =
            evm_percent(&output, &self.goal.signal[window.clone()], &analyser.channels);
        figures.back_off_db = back_off_db(self.goal.gain);
        (figures.peak, figures.papr_db) = (peak(played) / self.goal.limit, papr_db(played));
        let spectrum = analyser.levels(Trace::Predicted, &spectrum);
        Prediction { predistorter, figures, spectrum, output, failure: trained.failure() }
    }

    /// Adds how the baselines would do as predistorters, as `amplifier` predicts it.
    pub fn as_predistorters(&self, scores: Vec<Baseline>, amplifier: &AnyModel) -> Vec<Baseline> {
        let Some(inverses) = self.goal.baselines() else { return scores };
        let other = Predictor::new(self.reporter, self.goal, amplifier);
        let score = |(score, (_, inverse)): (Baseline, (&str, &AnyModel))| {
            let output = other.play(&other.drive(&self.predistorter(inverse), 0));
            let aclr_predicted_db = self.reporter.analyser.aclr(&output).map(|aclr| aclr.mean_db());
            Baseline { aclr_predicted_db, ..score }
        };
        scores.into_iter().zip(inverses.named()).map(score).collect()
    }

    fn predistorter(&self, model: &AnyModel) -> Predistorter {
        Predistorter::new(model.clone(), self.goal.gain, self.goal.limit)
    }

    /// With room for this amplifier model, and for another that looks `reach` each way.
    fn drive(&self, predistorter: &Predistorter, reach: usize) -> Drive {
        let (window, signal) = (&self.reporter.window, self.goal.signal);
        let margin = reach.max(self.amplifier.reach());
        let wide = window.start.saturating_sub(margin)..signal.len().min(window.end + margin);
        let plotted = window.start - wide.start..window.end - wide.start;
        Drive { samples: predistorter.drive(signal, &wide), plotted }
    }

    fn play(&self, drive: &Drive) -> Vec<Complex64> {
        let mut output = self.amplifier.apply_within(&drive.samples, &drive.plotted);
        output.iter_mut().zip(&self.unexplained).for_each(|(y, rest)| *y += rest);
        output
    }
}
