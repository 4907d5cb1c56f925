//! Predicts what the amplifier would do with a predistorted waveform.

use dpd_model::terms::TermSum;
use dpd_model::{AnyModel, Model, ToneModel};
use dpd_results::report::{Baseline, Linearised, Trace};
use dpd_signal::Complex64;
use dpd_signal::metrics::{Aclr, evm_percent, papr_db, peak};
use dpd_signal::spectrum::Spectrum;
use dpd_train::{Baselines, TrainedModel};

use super::modulator::Transmitter;
use super::noise;
use super::target::{Target, back_off_db};
use super::waveform::Waveform;
use crate::analyser::Analyser;
use crate::reporter::{Prediction, Reporter};
use crate::survey;
use crate::transfer::transfer;

/// Samples at each end of a capture where models and interpolation lack their history.
const EDGE: usize = 128;
/// Below this share of the noise, the amplifier's own leakage cannot be told from it.
const RESOLVED: f64 = 0.1;
/// A model is no basis for a prediction if its error, noise aside, comes this near to the
/// untreated leakage.
const EXPLAINED_DB: f64 = 3.0;

/// All that a prediction needs but a model of the amplifier.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub reporter: &'a Reporter<'a>,
    pub waveform: &'a Waveform<'a>,
    /// The waveform's.
    pub analyser: &'a Analyser<'a>,
    pub target: &'a Target,
    pub imbalance: Option<&'a TermSum>,
}

/// A model of the amplifier, and what it failed to explain of the measurement. That remainder is
/// noise and the effects that the model lacks. It is added back to every prediction, which
/// therefore cannot be cleaner than the capture.
pub struct Predictor<'a> {
    scene: Scene<'a>,
    amplifier: &'a dyn Model,
    /// Other models that the capture allows. Their spread is added too.
    pub alternatives: &'a [ToneModel],
    /// In the waveform's timing.
    unexplained: Vec<Complex64>,
    noise_power: f64,
}

impl<'a> Predictor<'a> {
    pub fn new(scene: Scene<'a>, amplifier: &'a dyn Model) -> Self {
        let Scene { reporter, waveform, imbalance, .. } = scene;
        let (capture, window) = (&reporter.measurement.capture, &reporter.window);
        let edge = EDGE.min(window.len() / 4);
        let inner = window.start + edge..window.end - edge;
        let mut rest = Transmitter { imbalance, amplifier }.apply_within(&capture.input, &inner);
        rest.iter_mut().zip(&capture.output[inner.clone()]).for_each(|(rest, y)| *rest = y - *rest);
        if imbalance.is_some() {
            // The capture check takes the carrier's leakage for the receiver's, and removes it.
            let mean = rest.iter().sum::<Complex64>() / rest.len() as f64;
            rest.iter_mut().for_each(|rest| *rest -= mean);
        }
        // Samples that were not captured borrow from those that were.
        let first =
            (-waveform.capture_at - inner.start as isize).rem_euclid(rest.len() as isize) as usize;
        let unexplained =
            rest.iter().cycle().skip(first).take(waveform.samples.len()).copied().collect();
        let noise_power = capture.averaged.map(|averaged| averaged.noise_power);
        let noise_power = noise_power.unwrap_or_else(|| noise::power(&capture.input[inner], &rest));
        Self { scene, amplifier, alternatives: &[], unexplained, noise_power }
    }

    /// `made_with` is the amplifier model that the predistorter was trained for.
    pub fn predict(&self, trained: &TrainedModel, made_with: Option<&AnyModel>) -> Prediction {
        let Scene { reporter: Reporter { measurement, .. }, waveform, analyser, target, imbalance } =
            self.scene;
        let (signal, predistorter) =
            (&waveform.samples, target.predistorter(trained.model.clone(), imbalance));
        let drive = waveform.run(&predistorter, &waveform.samples);
        let (output, spectrum) = self.play(&drive);

        let mut figures = Linearised::default();
        figures.fit = trained.fit.clone();
        (figures.fit.parameters, figures.fit.multiplications) =
            (predistorter.parameters(), predistorter.multiplications());
        figures.additions = Some(predistorter.additions());
        figures.crest = target.reduced.as_ref().map(|reduced| reduced.figures);
        figures.aclr_own_model = made_with
            .filter(|_| !analyser.plan.is_tones())
            .and_then(|own| analyser.aclr(&analyser.spectrum(&self.run(own, &drive))));
        // The reduction's error is known exactly, and is independent of the amplifier's.
        let crest_evm = figures.crest.map_or(0.0, |crest| crest.evm_percent);
        figures.evm_percent =
            evm_percent(&output, signal, &analyser.plan.channels()).hypot(crest_evm);
        figures.back_off_db = back_off_db(target.gain);
        (figures.peak, figures.papr_db) = (peak(&drive) / target.limit, papr_db(&drive));
        let (predicted, noise) =
            (analyser.aclr(&spectrum), self.beside_carriers(&spectrum, |_| self.noise_power));
        figures.aclr_floor = predicted.zip(noise).map(|pair| by_side(pair, f64::min));
        figures.withheld =
            made_with.is_some() && self.explains_too_little(&spectrum, noise) == Some(true);

        let plots = (!figures.withheld).then(|| {
            figures.aclr_predicted = predicted;
            figures.aclr_amplifier_alone =
                predicted.zip(noise).map(|pair| by_side(pair, without_noise));
            let readings = figures.readings.insert(analyser.readings(&output, &spectrum));
            readings.evm_percent = readings.evm_percent.map(|evm| evm.hypot(crest_evm));
            let offset = measurement.capture.offset.saturating_add_signed(-waveform.capture_at);
            let constellation = measurement
                .bench
                .and_then(|bench| survey::constellation(bench, Trace::Predicted, &output, offset));
            (
                analyser.plotted(Trace::Predicted, &spectrum),
                transfer(Trace::Predicted, &waveform.samples, &output),
                constellation,
            )
        });
        Prediction {
            predistorter,
            teacher: None,
            figures,
            drive_ccdf: survey::ccdf(signal, &drive),
            plots,
            failure: trained.failure(),
        }
    }

    /// Adds how `inverses` would do as predistorters.
    pub fn of_baselines(&self, scores: Vec<Baseline>, inverses: &Baselines) -> Vec<Baseline> {
        let score = |(score, (_, inverse)): (Baseline, (&str, &AnyModel))| {
            let predistorter =
                self.scene.target.predistorter(inverse.clone(), self.scene.imbalance);
            Baseline {
                aclr_predicted_db: self.aclr(&predistorter).map(|aclr| aclr.mean_db()),
                ..score
            }
        };
        scores.into_iter().zip(inverses.named()).map(score).collect()
    }

    /// The prediction's ACLR alone.
    pub fn aclr(&self, predistorter: &dyn Model) -> Option<Aclr> {
        let Scene { waveform, analyser, .. } = self.scene;
        analyser.aclr(&self.play(&waveform.run(predistorter, &waveform.samples)).1)
    }

    fn run(&self, amplifier: &dyn Model, drive: &[Complex64]) -> Vec<Complex64> {
        self.scene.waveform.run(&Transmitter { imbalance: self.scene.imbalance, amplifier }, drive)
    }

    /// What the amplifier would put out, and what the receiver would record of it.
    pub fn outputs(&self, drive: &[Complex64]) -> [Vec<Complex64>; 2] {
        let modelled = self.run(self.amplifier, drive);
        let output = modelled.iter().zip(&self.unexplained).map(|(y, rest)| y + rest).collect();
        [modelled, output]
    }

    /// The output that the receiver would record, and the spectrum to expect of it.
    fn play(&self, drive: &[Complex64]) -> (Vec<Complex64>, Spectrum) {
        let [modelled, output] = self.outputs(drive);
        let mut spectrum = self.scene.analyser.spectrum(&output);
        for alternative in self.alternatives {
            let difference: Vec<_> =
                self.run(alternative, drive).iter().zip(&modelled).map(|(a, b)| a - b).collect();
            let spread = self.scene.analyser.spectrum(&difference).density;
            spectrum
                .density
                .iter_mut()
                .zip(spread)
                .for_each(|(sum, part)| *sum += part / self.alternatives.len() as f64);
        }
        (output, spectrum)
    }

    /// The ACLR of a signal with the carriers of `spectrum`, and this density in the other bins.
    fn beside_carriers(&self, spectrum: &Spectrum, density: impl Fn(usize) -> f64) -> Option<Aclr> {
        let (low, high) = self.scene.analyser.plan.channels().edges();
        let pick = |(bin, &own): (usize, &f64)| {
            if (low..high).contains(&spectrum.frequency(bin)) { own } else { density(bin) }
        };
        self.scene
            .analyser
            .aclr(&Spectrum { density: spectrum.density.iter().enumerate().map(pick).collect() })
    }

    fn explains_too_little(&self, spectrum: &Spectrum, noise: Option<Aclr>) -> Option<bool> {
        let rest = self.scene.analyser.spectrum(&self.unexplained);
        let rest = self.beside_carriers(spectrum, |bin| rest.density[bin])?;
        let untreated_db = self.scene.reporter.measurement.rounds(None)[0].measured_db?;
        Some(by_side((rest, noise?), without_noise).mean_db() > untreated_db - EXPLAINED_DB)
    }
}

fn by_side((a, b): (Aclr, Aclr), combine: fn(f64, f64) -> f64) -> Aclr {
    Aclr { lower_db: combine(a.lower_db, b.lower_db), upper_db: combine(a.upper_db, b.upper_db) }
}

fn without_noise(whole_db: f64, noise_db: f64) -> f64 {
    whole_db + 10.0 * (1.0 - 10f64.powf((noise_db - whole_db) / 10.0)).max(RESOLVED).log10()
}
