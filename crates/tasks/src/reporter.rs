//! Puts a result together from a measurement and what was trained on it.

use std::ops::Range;

use dpd_capture::{Capture, Finding};
use dpd_results::report::{Baseline, Constellation, Linearised, Source, Spectrum, Trace, Transfer};
use dpd_results::{FitResult, Predistorter, Report, SavedModel, Task};
use dpd_signal::Complex64;
use dpd_train::TrainedModel;

use crate::analyser::Analyser;
use crate::{FitConfig, Measurement};

const CONSTELLATION_POINTS: usize = 900;

/// A predistorter, with what it is predicted to do.
pub struct Prediction {
    pub predistorter: Predistorter,
    pub figures: Linearised,
    pub spectrum: Spectrum,
    /// The predicted output over the reporter's window.
    pub output: Vec<Complex64>,
    pub failure: Option<String>,
}

/// What a result may hold beside the model of the amplifier.
#[derive(Default)]
pub struct Extras {
    /// The model's output is to be multiplied by this.
    pub gain: Option<Complex64>,
    pub baselines: Vec<Baseline>,
    pub notes: Vec<Finding>,
    pub prediction: Option<Prediction>,
}

pub struct Reporter<'a> {
    measurement: &'a Measurement,
    config: &'a FitConfig,
    /// The samples that are plotted.
    pub window: Range<usize>,
    pub analyser: Analyser<'a>,
    /// The capture's own figures and plots, which every result starts from.
    measured: Report,
}

impl<'a> Reporter<'a> {
    /// Plots the beginning of `samples`.
    pub fn new(measurement: &'a Measurement, config: &'a FitConfig, samples: Range<usize>) -> Self {
        let window = Analyser::window(samples);
        let analyser =
            Analyser::new(&measurement.signal()[window.clone()], measurement.capture.channels);
        let output = &measurement.capture.output[window.clone()];
        let mut measured = measurement.figures(config);
        if config.task == Task::Linearise {
            measured.rounds = measurement.rounds(None);
        }
        measured.spectra = vec![
            analyser.levels(Trace::Input, &analyser.input_spectrum),
            analyser.levels(Trace::Output, &analyser.spectrum(output)),
        ];
        measured.transfers = vec![analyser.transfer(Trace::Output, output)];
        measured.constellations.extend(measurement.constellation(Trace::Output, output, &window));
        Self { measurement, config, window, analyser, measured }
    }

    pub fn result(&self, amplifier: &TrainedModel, extras: Extras) -> FitResult {
        let Self { measurement, window, analyser, .. } = self;
        let (mut report, mut saved) = (self.measured.clone(), self.saved(amplifier, extras.gain));
        let modelled = saved.response(&measurement.capture.input, window);
        let measured = &measurement.capture.output[window.clone()];
        let error: Vec<_> = modelled.iter().zip(measured).map(|(model, y)| model - y).collect();
        let error = analyser.levels(Trace::Error, &analyser.spectrum(&error));

        (report.fit, report.baselines, report.notes) =
            (Some(amplifier.fit.clone()), extras.baselines, extras.notes);
        let (spectra, transfer): ([Spectrum; 2], Transfer) = match extras.prediction {
            None => {
                report.failure = amplifier.failure();
                let model = analyser.levels(Trace::Model, &analyser.spectrum(&modelled));
                ([model, error], analyser.transfer(Trace::Model, &modelled))
            }
            Some(Prediction { predistorter, figures, spectrum, output, failure }) => {
                report.rounds =
                    measurement.rounds(figures.aclr_predicted.map(|aclr| aclr.mean_db()));
                report.constellations.extend(measurement.constellation(
                    Trace::Predicted,
                    &output,
                    window,
                ));
                (report.linearised, report.failure) = (Some(figures), failure);
                (saved.predistorter, saved.rounds) = (Some(predistorter), report.rounds.clone());
                ([error, spectrum], analyser.transfer(Trace::Predicted, &output))
            }
        };
        report.spectra.extend(spectra);
        report.transfers.push(transfer);
        FitResult::new(report, Some(saved))
    }

    fn saved(&self, amplifier: &TrainedModel, gain: Option<Complex64>) -> SavedModel {
        let Capture { mut calibration, sample_rate_hz, channels, .. } = self.measurement.capture;
        calibration.gain *= gain.unwrap_or(Complex64::ONE);
        let mut saved = SavedModel::new(self.config.task, calibration, amplifier.model.clone());
        saved.settings = self.config.model_settings.clone();
        (saved.sample_rate_hz, saved.channels) = (sample_rate_hz, Some(channels));
        saved.input_aclr_db = self.measured.measured.input_aclr.map(|aclr| aclr.mean_db());
        saved
    }
}

impl Measurement {
    /// What there is to see before any fit.
    pub fn preview(&self, config: &FitConfig) -> FitResult {
        FitResult::new(Reporter::new(self, config, 0..self.capture.input.len()).measured, None)
    }

    /// A report of what was measured, with no plots.
    pub(crate) fn figures(&self, config: &FitConfig) -> Report {
        let Capture { ref name, sample_rate_hz, channels, fingerprint, .. } = self.capture;
        let mut report = Report::default();
        (report.settings, report.task) = (config.report_settings.clone(), config.task);
        report.measured = self.measured().clone();
        report.source = Source {
            name: name.clone(),
            origin: self.origin,
            fingerprint: format!("{fingerprint:016x}"),
            samples: self.capture.input.len(),
            sample_rate_hz,
            channels: Some(channels),
        };
        report
    }

    /// Of `signal`, which covers `window`, if the input was generated.
    fn constellation(
        &self,
        trace: Trace,
        signal: &[Complex64],
        window: &Range<usize>,
    ) -> Option<Constellation> {
        let bench = self.bench.filter(|_| !self.correction)?;
        let symbols = bench.signal.demodulate(signal, self.capture.offset + window.start);
        let points = symbols.iter().take(CONSTELLATION_POINTS).map(|z| (z.re, z.im));
        Some(Constellation { trace, points: points.collect() })
    }
}
