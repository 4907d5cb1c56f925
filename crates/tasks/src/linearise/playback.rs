//! The samples that are predicted, and how they are played.

use std::borrow::Cow;
use std::rc::Rc;

use dpd_model::Model;
use dpd_results::{Ends, FitResult};
use dpd_signal::Complex64;
use dpd_signal::fingerprint::Fingerprint;
use dpd_train::TrainedModel;

use super::setup::Setup;
use crate::analyser::Analyser;
use crate::reporter::{Extras, Reporter};

/// All that a prediction needs but a model of the amplifier. Several predictors may share one.
pub struct Playback<'a> {
    pub setup: &'a Setup<'a>,
    pub reporter: Reporter<'a>,
    /// Its input is what the predistorter is given, after any crest-factor reduction.
    pub analyser: Analyser<'a>,
    pub ends: Ends,
    /// Where the capture's first sample lies in the waveform; negative for an excerpt.
    pub capture_at: isize,
}

impl<'a> Playback<'a> {
    /// The waveform that is exported, as it will be played.
    pub fn whole(setup: &'a Setup<'a>) -> Rc<Self> {
        Self::new(setup, Reporter::whole(setup.measurement, setup.config))
    }

    /// For a run that goes on.
    pub fn excerpt(setup: &'a Setup<'a>) -> Rc<Self> {
        Self::new(setup, Reporter::excerpt(setup.measurement, setup.config))
    }

    pub fn at_most(setup: &'a Setup<'a>, samples: usize) -> Rc<Self> {
        Self::new(setup, Reporter::at_most(setup.measurement, setup.config, samples))
    }

    fn new(setup: &'a Setup<'a>, reporter: Reporter<'a>) -> Rc<Self> {
        let Setup { measurement, config, target, .. } = setup;
        let capture = &measurement.capture;
        let window = reporter.window.clone();
        let is_whole = window.len() == capture.input.len();
        let waveform: Cow<[Complex64]> = match &target.reduced {
            _ if !is_whole => target.signal(measurement)[window.clone()].into(),
            Some(reduced) => reduced.waveform[..].into(),
            None => measurement.waveform(),
        };
        let ends = if is_whole { config.ends } else { Ends::Zero };
        let capture_at =
            if is_whole { capture.margins[0].len() as isize } else { -(window.start as isize) };
        let is_looped = ends == Ends::Loop;
        let mut analyser =
            Analyser::new(waveform, &capture.plan, capture.sample_rate_hz, is_looped);
        if measurement.amplifier().is_exact() {
            analyser.refine();
        }
        Rc::new(Self { setup, reporter, analyser, ends, capture_at })
    }

    /// What the predistorter is given.
    pub fn waveform(&self) -> &[Complex64] {
        &self.analyser.input
    }

    /// The same samples before any crest-factor reduction.
    pub fn unreduced(&self) -> Vec<Complex64> {
        let measurement = self.setup.measurement;
        let first = measurement.capture.margins[0].len().saturating_add_signed(-self.capture_at);
        measurement.waveform()[first..][..self.waveform().len()].to_vec()
    }

    pub fn drive(&self, predistorter: &dyn Model) -> Vec<Complex64> {
        self.ends.run(predistorter, self.waveform())
    }

    /// Of a `drive` that is all of the waveform.
    pub fn fingerprint(&self, drive: &[Complex64]) -> Option<Fingerprint> {
        let measurement = self.setup.measurement;
        let is_whole = self.reporter.window.len() == measurement.capture.input.len();
        is_whole.then(|| measurement.fingerprint_of(drive))?
    }

    /// What the modulator and `amplifier` make of `drive`.
    pub fn amplified(&self, amplifier: &dyn Model, drive: &[Complex64]) -> Vec<Complex64> {
        self.ends.run(&self.setup.capture.transmitter(amplifier), drive)
    }

    /// A result that holds the stages ahead of the amplifier's model too.
    pub fn result(&self, amplifier: &TrainedModel, extras: Extras) -> FitResult {
        let ahead = self.setup.capture.ahead.clone();
        self.reporter.result(amplifier, Extras { ahead, ..extras })
    }
}
