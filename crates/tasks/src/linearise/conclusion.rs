//! What follows the training of the cascades: a smaller predistorter, and the final prediction.

use dpd_model::Model;
use dpd_model::terms::FixedPoint;
use dpd_results::chain::Chain;
use dpd_results::report::{Baseline, Deployed};
use dpd_results::trade_off::TradeOff;
use dpd_results::{Error, FitResult, FixedPredistorter, Predistorter, PredistorterKind};
use dpd_signal::Complex64;
use dpd_train::{Distiller, Goal, Growth, Host, TrainedModel, ValidationModel};

use super::advice;
use super::chain::{self, Probe};
use super::modulator::{Corrected, Transmitter};
use super::predictor::{Predictor, Scene};
use super::target::Target;
use super::waveform::Waveform;
use crate::reporter::{Extras, Prediction, Reporter};
use crate::{FitConfig, Measurement, Status, Watch};

const USUAL_TERMS: usize = 30;
const USUAL_TABLES: usize = 6;
/// The sizes in a trade-off.
const SIZES: [(PredistorterKind, &[usize]); 3] = [
    (PredistorterKind::Gmp, &[3, 4, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 64]),
    (PredistorterKind::Mp, &[3, 4, 6, 8, 12, 15, 20, 30, 40]),
    (PredistorterKind::Lut, &[1, 2, 3, 4, 6, 8, 12]),
];
/// Many predistorters are compared on no more samples than this.
const COMPARED: usize = 131_072;
const SHORTEST_WORD: u32 = 8;

pub fn silent() -> Error {
    Error("The training part of the capture is silent. Cut the silence off.".into())
}

pub struct Conclusion<'a> {
    measurement: &'a Measurement,
    config: &'a FitConfig,
    capture: &'a Corrected<'a>,
    target: &'a Target,
    /// The target's signal, in the timing of `capture`.
    wanted: &'a [Complex64],
    amplifier: &'a TrainedModel,
    pub validation: ValidationModel,
}

/// The models that predict one waveform.
struct Panel<'a> {
    scene: Scene<'a>,
    validation: Predictor<'a>,
    /// The model that predistorters are fitted through.
    guide: Predictor<'a>,
}

impl<'a> Conclusion<'a> {
    pub fn new(
        measurement: &'a Measurement,
        config: &'a FitConfig,
        capture: &'a Corrected<'a>,
        (target, wanted): (&'a Target, &'a [Complex64]),
        amplifier: &'a TrainedModel,
    ) -> Result<Self, Error> {
        let validation = match measurement.capture.plan.is_tones() {
            true => ValidationModel::for_tones(&capture.signals()),
            false => ValidationModel::for_carriers(&capture.signals(), &amplifier.model),
        };
        let validation = validation.ok_or_else(silent)?;
        Ok(Self { measurement, config, capture, target, wanted, amplifier, validation })
    }

    pub fn goal(&self) -> Goal<'_> {
        let mut goal =
            Goal::new(self.capture.signals(), self.wanted, self.target.gain, self.target.limit);
        // Tones leave the cascade free at the frequencies that a predistorter adds.
        goal.guide = self.measurement.capture.plan.is_tones().then_some(&*self.validation.model);
        goal
    }

    fn transmitter(&self) -> Transmitter<'_> {
        let amplifier = self.goal().guide.unwrap_or(&self.amplifier.model);
        Transmitter { imbalance: self.capture.imbalance.as_ref(), amplifier }
    }

    fn teacher(&self, cascade: &TrainedModel) -> Predistorter {
        self.target.predistorter(cascade.model.clone(), self.capture.imbalance.as_ref())
    }

    async fn with_panel<T>(
        &self,
        reporter: &Reporter<'_>,
        work: impl AsyncFnOnce(&Panel) -> T,
    ) -> T {
        let (target, Transmitter { imbalance, amplifier }) = (self.target, self.transmitter());
        let waveform = &Waveform::new(reporter, target);
        let analyser = &waveform.analyser(&self.measurement.capture);
        let scene = Scene { reporter, waveform, analyser, target, imbalance };
        let mut validation = Predictor::new(scene, &*self.validation.model);
        validation.alternatives = &self.validation.alternatives;
        work(&Panel { scene, validation, guide: Predictor::new(scene, amplifier) }).await
    }

    /// All of the waveform is predicted, as it will be played.
    pub async fn result(
        &self,
        host: &dyn Host,
        cascade: &TrainedModel,
        mut scores: Vec<Baseline>,
    ) -> FitResult {
        let smaller = self.smaller(host, cascade).await;
        let reporter = Reporter::whole(self.measurement, self.config);
        let conclude = async |panel: &Panel| {
            let mut prediction = panel.validation.predict(cascade, Some(&self.amplifier.model));
            if let Some((trained, mut deployed)) = smaller {
                deployed.aclr_cascade = prediction.figures.aclr_predicted;
                prediction = self.predict_sum(panel, &trained);
                (prediction.figures.deployed, prediction.teacher) =
                    (Some(deployed), Some(cascade.model.clone()));
            }
            let is_scored = scores.iter().all(|score| score.aclr_predicted_db.is_some());
            if let Some(inverses) = (!is_scored).then(|| self.goal().baselines()).flatten() {
                scores = panel.guide.of_baselines(scores, &inverses);
            }
            let imbalance = self.capture.imbalance.clone();
            let in_a_loop = panel.scene.analyser.input_aclr_in_a_loop();
            let mut notes = advice::on(
                &prediction.figures,
                self.measurement,
                self.config,
                self.target,
                in_a_loop,
            );
            notes.extend(imbalance.as_ref().map(|sum| advice::imbalance(sum, self.measurement)));
            Extras { gain: None, baselines: scores, notes, prediction: Some(prediction), imbalance }
        };
        reporter.result(self.amplifier, self.with_panel(&reporter, conclude).await)
    }

    /// A polynomial is refined through the cascade and is of the validation model's family, so either
    /// may flatter it. The worse prediction counts.
    fn predict_sum(&self, panel: &Panel, trained: &TrainedModel) -> Prediction {
        let made_with = Some(&self.amplifier.model);
        let first = panel.validation.predict(trained, made_with);
        let levels = first.figures.aclr_predicted.zip(panel.guide.aclr(&first.predistorter));
        match levels.is_some_and(|(first, second)| second.mean_db() > first.mean_db()) {
            true => panel.guide.predict(trained, made_with),
            false => first,
        }
    }

    /// The polynomial or the tables that were asked for, if any were.
    async fn smaller(
        &self,
        host: &dyn Host,
        cascade: &TrainedModel,
    ) -> Option<(TrainedModel, Deployed)> {
        let kind = Some(self.config.predistorter).filter(|kind| !kind.is_cascade())?;
        let usual = if kind == PredistorterKind::Lut { USUAL_TABLES } else { USUAL_TERMS };
        let (teacher, transmitter) = (self.teacher(cascade), self.transmitter());
        let distiller =
            Distiller::new(&teacher, &transmitter, self.wanted, &self.measurement.capture.plan);
        let mut growth = distiller.start(kind);
        // After a stop it is still made whole, which takes a moment.
        while growth.size < self.config.terms.unwrap_or(usual) && growth.add() {
            let _ = host.checkpoint().await;
        }
        let (trained, mut deployed) = (in_place_of(cascade, &growth), Deployed::default());
        (deployed.kind, deployed.terms) = (kind, growth.size);
        let predistorter = self.target.predistorter(trained.model.clone(), None);
        let reporter = Reporter::at_most(self.measurement, self.config, COMPARED);
        deployed.word_lengths =
            self.with_panel(&reporter, async |panel| word_lengths(panel, &predistorter)).await;
        Some((trained, deployed))
    }

    pub async fn chain(&self, predistorter: &Predistorter) -> Chain {
        let reporter = Reporter::at_most(self.measurement, self.config, chain::TRACED);
        let follow = async |Panel {
                                scene: Scene { waveform, analyser, .. }, validation, ..
                            }: &Panel| {
            let whole = self.measurement.waveform();
            let first = self.measurement.capture.margins[0]
                .len()
                .saturating_add_signed(-waveform.capture_at);
            let signal = &whole[first..][..waveform.samples.len()];
            let stages = |reduced: &[Complex64], drive: &[Complex64]| {
                let [amplified, received] = validation.outputs(drive);
                Probe::new(analyser, signal).stages([signal, reduced, drive, &amplified, &received])
            };
            let mut chain = chain::empty(self.measurement);
            chain.bypassed = stages(&waveform.samples, &waveform.samples);
            chain.predistorted =
                stages(&waveform.samples, &waveform.run(predistorter, &waveform.samples));
            chain
        };
        self.with_panel(&reporter, follow).await
    }

    /// After a stop, the points so far.
    pub async fn trade_off(
        &self,
        host: &dyn Host,
        cascade: &TrainedModel,
        watch: Watch<'_, TradeOff>,
    ) -> TradeOff {
        let (teacher, transmitter) = (self.teacher(cascade), self.transmitter());
        let distiller =
            Distiller::new(&teacher, &transmitter, self.wanted, &self.measurement.capture.plan);
        let count: usize = SIZES.iter().map(|(_, sizes)| sizes.len()).sum();
        let compare = async |panel: &Panel| {
            let mut all = TradeOff::default();
            let prediction = panel.validation.predict(cascade, Some(&self.amplifier.model));
            all.add(PredistorterKind::Cascade, 0, &prediction.figures);
            for (kind, sizes) in SIZES {
                let mut growth = distiller.start(kind);
                for &size in sizes {
                    let fraction = Some(all.points.len() as f64 / (count + 1) as f64);
                    watch(
                        Status { text: format!("Fitting {}", kind.describe(size)), fraction },
                        &|| all.clone(),
                    );
                    if all.points.is_empty() || host.checkpoint().await.is_err() {
                        return all;
                    }
                    while growth.size < size && growth.add() {}
                    if growth.size == size {
                        all.add(
                            kind,
                            size,
                            &self.predict_sum(panel, &in_place_of(cascade, &growth)).figures,
                        );
                    }
                }
            }
            all
        };
        self.with_panel(&Reporter::at_most(self.measurement, self.config, COMPARED), compare).await
    }
}

fn in_place_of(cascade: &TrainedModel, growth: &Growth) -> TrainedModel {
    let mut trained = cascade.clone();
    trained.model = growth.refined().into();
    trained
}

fn word_lengths(panel: &Panel, predistorter: &Predistorter) -> Vec<(u32, f64)> {
    let level_db = |model: &dyn Model| panel.validation.aclr(model).map(|aclr| aclr.mean_db());
    let exact_db = level_db(predistorter);
    let loss = |bits: u32| {
        let fixed = FixedPredistorter::new(predistorter, 1.0, bits).ok()?;
        Some((bits, level_db(&fixed)? - exact_db?))
    };
    (SHORTEST_WORD..=*FixedPoint::BITS.end()).filter_map(loss).collect()
}
