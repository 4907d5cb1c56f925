//! Predicts what the amplifier would do with a predistorted waveform.

use std::rc::Rc;

use dpd_model::{AnyModel, Model};
use dpd_results::report::{Baseline, Linearised, Trace};
use dpd_signal::Complex64;
use dpd_signal::metrics::{Aclr, energy, evm_percent, papr_db, peak, ratio_db};
use dpd_signal::spectrum::Spectrum;
use dpd_train::{Baselines, TrainedModel};

use super::playback::Playback;
use super::remainder::Remainder;
use super::target::back_off_db;
use crate::reporter::{PredictedPlots, Prediction};
use crate::transfer::transfer;
use crate::transmitter::Transmitter;
use crate::{noise, survey};

/// Samples at each end of a capture where models and interpolation lack their history.
const EDGE: usize = 128;
/// Below this share of the noise, the amplifier's own leakage cannot be told from it.
const RESOLVED: f64 = 0.1;
/// A model is no basis for a prediction if its error, noise aside, comes this near to the
/// untreated leakage.
const EXPLAINED_DB: f64 = 3.0;
/// Powers are shown to a tenth of a decibel.
const SHORTFALL_DB: f64 = 0.05;

/// A model of the amplifier, and what it failed to explain of the measurement. That remainder is
/// noise and the effects that the model lacks. It is added back to every prediction.
pub struct Predictor<'a> {
    pub playback: Rc<Playback<'a>>,
    amplifier: &'a dyn Model,
    /// Other models that the capture allows. Their spread is added too.
    pub alternatives: Vec<&'a dyn Model>,
    remainder: Remainder,
}

impl<'a> Predictor<'a> {
    pub fn new(playback: Rc<Playback<'a>>, amplifier: &'a dyn Model) -> Self {
        let setup = playback.setup;
        let capture = &setup.measurement.capture;
        let window = &playback.reporter.window;
        let edge = EDGE.min(window.len() / 4);
        let inner = window.start + edge..window.end - edge;
        let (sent, later_stages) = setup.capture.ahead.resumed(capture);
        let mut rest = Transmitter { stages: &later_stages, amplifier }.apply_within(sent, &inner);
        rest.iter_mut().zip(&capture.output[inner.clone()]).for_each(|(rest, y)| *rest = y - *rest);
        setup.capture.ahead.excuse_constant(&mut rest);
        // Samples that were not captured borrow from those that were.
        let first = (-playback.capture_at - inner.start as isize).rem_euclid(rest.len() as isize);
        let borrowed = rest.iter().cycle().skip(first as usize);
        let unexplained = borrowed.take(playback.waveform().len()).copied().collect();
        let noise_power = noise::power(capture, inner, &rest);
        let peak = peak(&capture.input).min(setup.target.limit);
        let remainder = Remainder { samples: unexplained, noise_power, peak };
        Self { playback, amplifier, alternatives: Vec::new(), remainder }
    }

    /// `made_with` is the amplifier model that the predistorter was trained for.
    pub fn predict(&self, trained: &TrainedModel, made_with: Option<&AnyModel>) -> Prediction {
        let Playback { setup, analyser, .. } = &*self.playback;
        let signal = self.playback.waveform();
        let predistorter = setup.predistorter(trained.model.clone());
        let drive = self.playback.drive(&predistorter);
        let (output, spectrum) = self.play(&drive);
        let predicted = analyser.aclr(&spectrum);
        let noise = self.beside_carriers(&spectrum, |_| self.remainder.noise_power);

        let mut figures = Linearised::default();
        figures.fit = trained.fit.clone();
        figures.fit.parameters = predistorter.parameters();
        figures.fit.multiplications = predistorter.multiplications();
        figures.additions = Some(predistorter.additions());
        figures.crest = setup.target.reduced.as_ref().map(|reduced| reduced.figures);
        figures.back_off_db = back_off_db(setup.target.gain);
        let shortfall_db = ratio_db(setup.target.gain.powi(2) * energy(signal), energy(&output));
        figures.shortfall_db = Some(shortfall_db).filter(|&db| db > SHORTFALL_DB);
        figures.peak = peak(&drive) / setup.target.limit;
        figures.papr_db = papr_db(&drive);
        figures.aclr_own_model = made_with.filter(|_| !setup.is_tones()).and_then(|own| {
            analyser.aclr(&analyser.spectrum(&self.playback.amplified(own, &drive)))
        });
        // The reduction's error is known exactly, and is independent of the amplifier's.
        let crest_evm = figures.crest.map_or(0.0, |crest| crest.evm_percent);
        figures.evm_percent =
            evm_percent(&output, signal, &analyser.plan.channels()).hypot(crest_evm);
        figures.aclr_floor = predicted.zip(noise).map(|pair| by_side(pair, f64::min));
        figures.withheld =
            made_with.is_some() && self.explains_too_little(&spectrum, noise) == Some(true);
        if !figures.withheld {
            figures.aclr_predicted = predicted;
            figures.aclr_amplifier_alone =
                predicted.zip(noise).map(|pair| by_side(pair, without_noise));
            let readings = figures.readings.insert(analyser.readings(&output, &spectrum));
            readings.evm_percent = readings.evm_percent.map(|evm| evm.hypot(crest_evm));
        }
        Prediction {
            predistorter,
            teacher: None,
            drive_ccdf: survey::ccdf(signal, &drive),
            fingerprint: self.playback.fingerprint(&drive),
            plots: (!figures.withheld).then(|| self.plots(&output, &spectrum)),
            figures,
            failure: trained.failure(),
        }
    }

    fn plots(&self, output: &[Complex64], spectrum: &Spectrum) -> PredictedPlots {
        let measurement = self.playback.setup.measurement;
        let offset = measurement.capture.offset.saturating_add_signed(-self.playback.capture_at);
        PredictedPlots {
            spectrum: self.playback.analyser.plotted(Trace::Predicted, spectrum),
            transfer: transfer(Trace::Predicted, self.playback.waveform(), output),
            constellation: measurement.amplifier().constellation(Trace::Predicted, output, offset),
        }
    }

    /// Adds how `inverses` would do as predistorters.
    pub fn of_baselines(&self, mut scores: Vec<Baseline>, inverses: &Baselines) -> Vec<Baseline> {
        for (score, (_, inverse)) in scores.iter_mut().zip(inverses.named()) {
            let predistorter = self.playback.setup.predistorter(inverse.clone());
            score.aclr_predicted_db = self.aclr(&predistorter).map(|aclr| aclr.mean_db());
        }
        scores
    }

    /// The prediction's ACLR alone.
    pub fn aclr(&self, predistorter: &dyn Model) -> Option<Aclr> {
        let (_, spectrum) = self.play(&self.playback.drive(predistorter));
        self.playback.analyser.aclr(&spectrum)
    }

    /// The output that the receiver would record, its ACLR, and that without the receiver's noise.
    pub fn of_drive(&self, drive: &[Complex64]) -> Option<(Vec<Complex64>, Aclr, Aclr)> {
        let (output, spectrum) = self.play(drive);
        let predicted = self.playback.analyser.aclr(&spectrum)?;
        let noise = self.beside_carriers(&spectrum, |_| self.remainder.noise_power)?;
        Some((output, predicted, by_side((predicted, noise), without_noise)))
    }

    /// What the amplifier would put out, and what the receiver would record of it.
    pub fn outputs(&self, drive: &[Complex64]) -> [Vec<Complex64>; 2] {
        let modelled = self.modelled(drive);
        let output = self.remainder.added_at(drive, &modelled);
        [modelled, output]
    }

    pub fn modelled(&self, drive: &[Complex64]) -> Vec<Complex64> {
        self.playback.amplified(self.amplifier, drive)
    }

    /// The output that the receiver would record, and the spectrum to expect of it.
    fn play(&self, drive: &[Complex64]) -> (Vec<Complex64>, Spectrum) {
        let [modelled, output] = self.outputs(drive);
        let spectrum = self.expected_spectrum(drive, &modelled, &output);
        (output, spectrum)
    }

    /// [`Self::play`] from the model's output on, with so many times what was left unexplained.
    pub fn receive(
        &self,
        drive: &[Complex64],
        modelled: &[Complex64],
        scale: f64,
    ) -> (Vec<Complex64>, Spectrum) {
        let output = self.remainder.added(modelled, scale);
        let spectrum = self.expected_spectrum(drive, modelled, &output);
        (output, spectrum)
    }

    /// That of `output`, with the spread of the other models.
    fn expected_spectrum(
        &self,
        drive: &[Complex64],
        modelled: &[Complex64],
        output: &[Complex64],
    ) -> Spectrum {
        let analyser = &self.playback.analyser;
        let mut spectrum = analyser.spectrum(output);
        for &alternative in &self.alternatives {
            let other = self.playback.amplified(alternative, drive);
            let difference: Vec<_> = other.iter().zip(modelled).map(|(a, b)| a - b).collect();
            let spread = analyser.spectrum(&difference).density;
            for (sum, part) in spectrum.density.iter_mut().zip(spread) {
                *sum += part / self.alternatives.len() as f64;
            }
        }
        spectrum
    }

    /// The ACLR of a signal with the carriers of `spectrum`, and this density in the other bins.
    fn beside_carriers(&self, spectrum: &Spectrum, density: impl Fn(usize) -> f64) -> Option<Aclr> {
        let analyser = &self.playback.analyser;
        let (low, high) = analyser.plan.channels().edges();
        // A bin at an edge counts for the adjacent channel too.
        let half = 0.5 / spectrum.density.len() as f64;
        let pick = |(bin, &own): (usize, &f64)| {
            if (low + half..high - half).contains(&spectrum.frequency(bin)) {
                own
            } else {
                density(bin)
            }
        };
        let density = spectrum.density.iter().enumerate().map(pick).collect();
        analyser.aclr(&Spectrum { density })
    }

    fn explains_too_little(&self, spectrum: &Spectrum, noise: Option<Aclr>) -> Option<bool> {
        let rest = self.playback.analyser.spectrum(&self.remainder.samples);
        let rest = self.beside_carriers(spectrum, |bin| rest.density[bin])?;
        let untreated_db = self.playback.setup.measurement.rounds(None)[0].measured_db?;
        Some(by_side((rest, noise?), without_noise).mean_db() > untreated_db - EXPLAINED_DB)
    }
}

fn by_side((a, b): (Aclr, Aclr), combine: fn(f64, f64) -> f64) -> Aclr {
    Aclr { lower_db: combine(a.lower_db, b.lower_db), upper_db: combine(a.upper_db, b.upper_db) }
}

fn without_noise(whole_db: f64, noise_db: f64) -> f64 {
    whole_db + 10.0 * (1.0 - 10f64.powf((noise_db - whole_db) / 10.0)).max(RESOLVED).log10()
}
