//! The one source of every prediction: for a run, its baselines, the power sweep, Deploy and the table.
//!
//! A predistorter learns the errors of the model that it is made through, and may be of the other
//! model's family. Either may flatter it, so the worse prediction counts.

use std::rc::Rc;

use dpd_model::{AnyModel, Model};
use dpd_results::Predistorter;
use dpd_results::report::{Compared, Linearised, Trace};
use dpd_signal::Complex64;
use dpd_signal::metrics::{Aclr, energy, evm_percent, papr_db, peak, ratio_db};
use dpd_signal::spectrum::Spectrum;
use dpd_train::TrainedModel;

use super::playback::Playback;
use super::predictor::{Played, Predictor};
use super::target::back_off_db;
use crate::reporter::{PredictedPlots, Prediction};
use crate::survey;
use crate::transfer::transfer;

/// A model is no basis for a prediction if its error, noise aside, comes this near to the
/// untreated leakage.
const EXPLAINED_DB: f64 = 3.0;
/// Powers are shown to a tenth of a decibel.
const SHORTFALL_DB: f64 = 0.05;

pub struct Judge<'a> {
    pub playback: Rc<Playback<'a>>,
    /// The validation model, and then any other.
    predictors: Vec<Predictor<'a>>,
    /// The capture cannot support a prediction.
    pub is_withheld: bool,
}

/// The leakage that is predicted of one drive.
#[derive(Clone, Copy)]
pub struct Leakage {
    pub aclr: Aclr,
    /// The figure that a limit applies to.
    pub level_db: f64,
}

impl Leakage {
    pub fn of(figures: &Linearised) -> Option<Self> {
        Some(Self { aclr: figures.aclr_predicted?, level_db: figures.level_db()? })
    }
}

impl<'a> Judge<'a> {
    pub fn among(playback: Rc<Playback<'a>>, predictors: Vec<Predictor<'a>>) -> Self {
        let mut judge = Self { playback, predictors, is_withheld: false };
        judge.is_withheld = judge.explains_too_little() == Some(true);
        judge
    }

    /// For an estimate, while the usual models are not there or would take too long.
    pub fn hasty(playback: Rc<Playback<'a>>, amplifier: &'a dyn Model) -> Self {
        let predictors = vec![Predictor::new(&playback, amplifier)];
        Self { playback, predictors, is_withheld: false }
    }

    /// The validation model's output, which is enough to tell a drive's output power.
    pub fn modelled(&self, drive: &[Complex64]) -> Vec<Complex64> {
        self.predictors[0].modelled(&self.playback, drive)
    }

    /// By the model that predicts the most leakage.
    pub fn play(&self, drive: &[Complex64]) -> Played {
        self.play_modelled(drive, self.modelled(drive))
    }

    /// The same, for whoever has [`Self::modelled`] of the drive already.
    pub fn play_modelled(&self, drive: &[Complex64], modelled: Vec<Complex64>) -> Played {
        let playback = &*self.playback;
        let leakage_db = |played: &Played| self.leakage(played).map(|own| own.aclr.mean_db());
        let worse = |a, b| if leakage_db(&b) > leakage_db(&a) { b } else { a };
        let play = |own: &Predictor| own.play(playback, drive, own.modelled(playback, drive));
        let first = self.predictors[0].play(playback, drive, modelled);
        self.predictors[1..].iter().map(play).fold(first, worse)
    }

    /// `None` if the adjacent channels are not sampled.
    pub fn leakage(&self, Played { spectrum, .. }: &Played) -> Option<Leakage> {
        let analyser = &self.playback.analyser;
        let aclr = analyser.aclr(spectrum)?;
        let by_standard = analyser.compliance(spectrum).map(|own| own.level_and_limit_db().0);
        Some(Leakage { aclr, level_db: by_standard.unwrap_or(aclr.mean_db()) })
    }

    /// [`Self::leakage`] of a predistorter, unless nothing can be predicted.
    pub fn leakage_with(&self, predistorter: &dyn Model) -> Option<Leakage> {
        self.leakage(&self.play_through(predistorter)?)
    }

    /// The same with the figures that it is compared by.
    pub fn compare(&self, predistorter: &Predistorter) -> Option<(Leakage, Compared)> {
        let played = self.play_through(predistorter)?;
        let leakage = self.leakage(&played)?;
        Some((leakage, compared(predistorter, leakage, self.evm_percent(&played))))
    }

    fn play_through(&self, predistorter: &dyn Model) -> Option<Played> {
        (!self.is_withheld).then(|| self.play(&self.playback.drive(predistorter)))
    }

    /// That of any crest-factor reduction, which is known exactly, and independent of the amplifier's.
    fn crest_evm_percent(&self) -> f64 {
        let reduced = self.playback.setup.target.reduced.as_ref();
        reduced.map_or(0.0, |reduced| reduced.figures.evm_percent)
    }

    fn evm_percent(&self, Played { output, .. }: &Played) -> f64 {
        let channels = self.playback.analyser.plan.channels();
        evm_percent(output, self.playback.waveform(), &channels).hypot(self.crest_evm_percent())
    }

    /// The ACLR of the receiver's noise alone, beside these carriers.
    pub fn noise_floor(&self, played: &Played) -> Option<Aclr> {
        self.beside_carriers(&played.spectrum, |_| played.noise_power)
    }

    /// `made_with` is the amplifier model that the predistorter was trained for.
    pub fn prediction(&self, trained: &TrainedModel, made_with: Option<&AnyModel>) -> Prediction {
        let Playback { setup, analyser, .. } = &*self.playback;
        let signal = self.playback.waveform();
        let predistorter = setup.predistorter(trained.model.clone());
        let drive = self.playback.drive(&predistorter);
        let played = self.play(&drive);
        let Played { output, spectrum, .. } = &played;
        let predicted = analyser.aclr(spectrum);
        let noise = self.noise_floor(&played);

        let mut figures = Linearised::default();
        figures.fit = trained.fit.clone();
        figures.fit.parameters = predistorter.parameters();
        figures.fit.multiplications = predistorter.multiplications();
        figures.additions = Some(predistorter.additions());
        figures.crest = setup.target.reduced.as_ref().map(|reduced| reduced.figures);
        figures.back_off_db = back_off_db(setup.target.gain);
        let shortfall_db = ratio_db(setup.target.gain.powi(2) * energy(signal), energy(output));
        figures.shortfall_db = Some(shortfall_db).filter(|&db| db > SHORTFALL_DB);
        figures.peak = peak(&drive) / setup.target.largest_input;
        figures.papr_db = papr_db(&drive);
        figures.aclr_own_model = made_with.filter(|_| !setup.is_tones()).and_then(|own| {
            analyser.aclr(&analyser.spectrum(&self.playback.amplified(own, &drive)))
        });
        figures.evm_percent = self.evm_percent(&played);
        figures.aclr_floor = predicted.zip(noise).map(|pair| by_side(pair, f64::min));
        figures.withheld = self.is_withheld;
        if !figures.withheld {
            figures.aclr_predicted = predicted;
            figures.aclr_amplifier_alone = predicted.zip(noise).map(without_noise);
            let readings = figures.readings.insert(analyser.readings(output, spectrum));
            readings.evm_percent =
                readings.evm_percent.map(|evm| evm.hypot(self.crest_evm_percent()));
        }
        Prediction {
            predistorter,
            teacher: None,
            drive_ccdf: survey::ccdf(signal, &drive),
            fingerprint: self.playback.fingerprint(&drive),
            plots: (!figures.withheld).then(|| self.plots(&played)),
            figures,
            failure: trained.failure(),
        }
    }

    fn plots(&self, Played { output, spectrum, .. }: &Played) -> PredictedPlots {
        let measurement = self.playback.setup.measurement;
        let offset = measurement.capture.offset.saturating_add_signed(-self.playback.capture_at);
        PredictedPlots {
            spectrum: self.playback.analyser.plotted(Trace::Predicted, spectrum),
            transfer: transfer(Trace::Predicted, self.playback.waveform(), output),
            constellation: measurement.amplifier().constellation(Trace::Predicted, output, offset),
        }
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

    /// It is a matter of the capture, and so is judged at the capture's own gain.
    fn explains_too_little(&self) -> Option<bool> {
        let Playback { setup, analyser, .. } = &*self.playback;
        let remainder = &self.predictors[0].remainder;
        let rest = analyser.spectrum(&remainder.samples);
        let rest = self.beside_carriers(&analyser.input_spectrum, |bin| rest.density[bin])?;
        let noise = self.beside_carriers(&analyser.input_spectrum, |_| remainder.noise_power)?;
        let untreated_db = setup.measurement.rounds(None)[0].measured_db?;
        Some(without_noise((rest, noise)).mean_db() > untreated_db - EXPLAINED_DB)
    }
}

pub fn compared(predistorter: &Predistorter, leakage: Leakage, evm_percent: f64) -> Compared {
    Compared {
        level_db: leakage.level_db,
        evm_percent,
        parameters: predistorter.parameters(),
        multiplications: predistorter.multiplications(),
        additions: predistorter.additions(),
    }
}

fn by_side((a, b): (Aclr, Aclr), combine: fn(f64, f64) -> f64) -> Aclr {
    Aclr { lower_db: combine(a.lower_db, b.lower_db), upper_db: combine(a.upper_db, b.upper_db) }
}

/// What is left of a whole leakage without the noise's, as far as that can be resolved.
pub fn without_noise(whole_and_noise: (Aclr, Aclr)) -> Aclr {
    by_side(whole_and_noise, |whole_db, noise_db| {
        let own_share = 1.0 - 10f64.powf((noise_db - whole_db) / 10.0);
        whole_db + (10.0 * own_share.max(0.0).log10()).max(-Linearised::RESOLVED_DB)
    })
}
