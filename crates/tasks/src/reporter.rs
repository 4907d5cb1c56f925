//! Puts a result together from a measurement and what was trained on it.

use std::ops::Range;

use dpd_capture::{Capture, Code, Finding};
use dpd_model::AnyModel;
use dpd_results::report::{Baseline, Constellation, Linearised, Trace, Transfer};
use dpd_results::{FitResult, Predistorter, Report, SavedModel, Task};
use dpd_signal::Complex64;
use dpd_signal::activity::bursts;
use dpd_signal::fingerprint::Fingerprint;
use dpd_signal::metrics::difference;
use dpd_train::TrainedModel;

use crate::analyser::{Analyser, Plotted};
use crate::transfer::transfer;
use crate::transmitter::Ahead;
use crate::{FitConfig, Measurement, budget, noise, survey};

/// The samples that are measured while a run goes on: quick to redraw.
const EXCERPT: usize = 16_384;

/// A validation error this far above the training error is a finding.
const GENERALISATION_DB: f64 = 4.0;

/// A predistorter, with what it is predicted to do.
pub struct Prediction {
    pub predistorter: Predistorter,
    /// The cascade that it was fitted to, if it is not one itself.
    pub teacher: Option<AnyModel>,
    pub figures: Linearised,
    pub drive_ccdf: Vec<f64>,
    /// Of its waveform, if all of that was predicted.
    pub fingerprint: Option<Fingerprint>,
    /// Absent if the prediction is withheld.
    pub plots: Option<PredictedPlots>,
    pub failure: Option<String>,
}

pub struct PredictedPlots {
    pub spectrum: Plotted,
    pub transfer: Transfer,
    pub constellation: Option<Constellation>,
}

/// What a result may hold beside the model of the amplifier.
#[derive(Default)]
pub struct Extras {
    /// The model's gain in the files' units, if that is not the capture's.
    pub gain: Option<Complex64>,
    pub baselines: Vec<Baseline>,
    pub notes: Vec<Finding>,
    pub prediction: Option<Prediction>,
    pub ahead: Ahead,
    /// A bound on the noise's power that another model has found.
    pub most_noise: Option<f64>,
}

pub struct Reporter<'a> {
    pub measurement: &'a Measurement,
    pub config: &'a FitConfig,
    /// The samples of the capture that models are run on.
    pub window: Range<usize>,
    pub analyser: Analyser<'a>,
}

impl<'a> Reporter<'a> {
    /// For the end of a run.
    pub fn whole(measurement: &'a Measurement, config: &'a FitConfig) -> Self {
        Self::new(measurement, config, 0..measurement.capture.input.len())
    }

    /// For a run that goes on.
    pub fn excerpt(measurement: &'a Measurement, config: &'a FitConfig) -> Self {
        Self::at_most(measurement, config, EXCERPT)
    }

    /// On no more than so many samples, from where the signal begins.
    pub fn at_most(measurement: &'a Measurement, config: &'a FitConfig, samples: usize) -> Self {
        let len = measurement.capture.input.len();
        let start = bursts(measurement.signal())
            .first()
            .map_or(0, |burst| burst.start)
            .min(len.saturating_sub(samples));
        Self::new(measurement, config, start..len.min(start + samples))
    }

    fn new(measurement: &'a Measurement, config: &'a FitConfig, window: Range<usize>) -> Self {
        let Capture { plan, sample_rate_hz, .. } = &measurement.capture;
        let analyser =
            Analyser::new(&measurement.signal()[window.clone()], plan, *sample_rate_hz, false);
        Self { measurement, config, window, analyser }
    }

    pub fn result(&self, amplifier: &TrainedModel, extras: Extras) -> FitResult {
        let Self { measurement, window, .. } = self;
        let mut saved = self.saved(amplifier, extras.gain);
        let ahead = &extras.ahead;
        let (sent, later_stages) = ahead.resumed(&measurement.capture);
        saved.set_stages(&later_stages);
        let modelled = saved.response(sent, window);
        saved.set_stages(&ahead.stages);

        let mut report = measurement.preview(self.config).report;
        report.fit = Some(amplifier.fit.clone());
        report.baselines = extras.baselines;
        // A flaw that was left in explains a poor validation better than overfitting does.
        let is_repaired = measurement.capture.flaws.iter().all(|flaw| flaw.removed);
        report.notes = generalisation(amplifier)
            .filter(|_| is_repaired)
            .into_iter()
            .chain(extras.notes)
            .collect();
        if extras.prediction.is_none() {
            report.failure = amplifier.failure();
            self.plot(&mut report, Trace::Model, &modelled);
            let signal = &measurement.signal()[window.clone()];
            report.transfers.push(transfer(Trace::Model, signal, &modelled));
        }
        let mut error = self.error(&modelled);
        ahead.excuse_constant(&mut error);
        self.plot(&mut report, Trace::Error, &error);
        report.error_budget = budget::known(measurement, ahead.slow_memory.as_deref());
        if amplifier.stop.is_some() && !measurement.amplifier().is_exact() {
            let noise = noise::power(&measurement.capture, window.clone(), &error);
            let noise = noise.min(extras.most_noise.unwrap_or(noise));
            budget::complete(&mut report.error_budget, measurement, noise, &amplifier.fit);
        }
        if let Some(prediction) = extras.prediction {
            self.add_prediction(&mut report, &mut saved, prediction);
        }
        FitResult::new(report, Some(saved))
    }

    fn plot(&self, report: &mut Report, trace: Trace, signal: &[Complex64]) {
        survey::plot(report, self.analyser.plotted(trace, &self.analyser.spectrum(signal)));
    }

    fn error(&self, modelled: &[Complex64]) -> Vec<Complex64> {
        let measured = &self.measurement.capture.output[self.window.clone()];
        difference(modelled, measured)
    }

    fn add_prediction(&self, report: &mut Report, saved: &mut SavedModel, prediction: Prediction) {
        if let Some(plots) = prediction.plots {
            survey::plot(report, plots.spectrum);
            report.transfers.push(plots.transfer);
            report.constellations.extend(plots.constellation);
        }
        if let Some(analysis) = &mut report.analysis {
            analysis.ccdf.drive = prediction.drive_ccdf;
        }
        let predicted_db = prediction.figures.aclr_predicted.map(|aclr| aclr.mean_db());
        report.rounds = self.measurement.rounds(predicted_db);
        report.linearised = Some(prediction.figures);
        report.failure = prediction.failure;
        saved.teacher = prediction.teacher;
        saved.predistorter = Some(prediction.predistorter);
        saved.rounds = report.rounds.clone();
        if let Some(range) = &mut saved.range {
            range.waveform = prediction.fingerprint;
        }
    }

    fn saved(&self, amplifier: &TrainedModel, gain: Option<Complex64>) -> SavedModel {
        let Report { source, plan, measured, .. } = self.measurement.measured();
        let mut calibration = self.measurement.capture.calibration;
        calibration.gain = gain.unwrap_or(calibration.gain);
        let mut saved = SavedModel::new(self.config.task, calibration, amplifier.model.clone());
        saved.settings = self.config.model_settings.clone();
        saved.sample_rate_hz = source.sample_rate_hz;
        saved.full_scale_dbm = self.measurement.measured().full_scale_dbm();
        saved.channels = source.channels;
        saved.plan = plan.clone();
        saved.input_aclr_db = measured.input_aclr.map(|aclr| aclr.mean_db());
        let range = saved.range.insert(self.measurement.range().clone());
        range.error_db = amplifier.fit.train_nmse_db;
        saved
    }
}

fn generalisation(amplifier: &TrainedModel) -> Option<Finding> {
    let gap = amplifier.fit.validation_nmse_db? - amplifier.fit.train_nmse_db?;
    let message = format!(
        "The validation error is {gap:.1} dB above the training error. Either there are too few \
         samples for the model, or the end of the capture differs from the rest: in its peaks, its \
         level or the amplifier's state."
    );
    (gap > GENERALISATION_DB && amplifier.stop.is_some())
        .then(|| Finding::warning(Code::Generalisation, message))
}

impl Measurement {
    /// What there is to see before any fit.
    pub fn preview(&self, config: &FitConfig) -> FitResult {
        let mut report = self.measured().clone();
        report.settings = config.report_settings.clone();
        report.task = config.task;
        report.limit_db = config.limit_db;
        let modelled = self.known_slow_memory().filter(|_| self.capture.models_slow_memory);
        report.error_budget = budget::known(self, modelled);
        if config.task == Task::Linearise {
            report.rounds = self.rounds(None);
        }
        FitResult::new(report, None)
    }

    /// A report of the capture's main figures, with no plots.
    pub(crate) fn figures(&self, config: &FitConfig) -> Report {
        let (all, mut report) = (self.measured(), Report::default());
        report.settings = config.report_settings.clone();
        report.task = config.task;
        report.source = all.source.clone();
        report.measured = all.measured.clone();
        report
    }
}
