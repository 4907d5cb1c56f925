//! A smaller predistorter, of a kind that hardware loads, fitted to the trained one's drive.

use dpd_model::Model;
use dpd_results::report::Deployed;
use dpd_results::{FixedPredistorter, Predistorter, PredistorterKind};
use dpd_train::{Distiller, Host, Structure, TermSelection, TrainedModel};

use super::amplifier_models::AmplifierModels;
use super::playback::Playback;
use super::setup::Setup;
use crate::FitConfig;
use crate::transmitter::Transmitter;

/// Many predistorters are compared on no more samples than this.
pub const COMPARED: usize = 131_072;

/// The word lengths, in bits, whose loss is reported.
const WORD_LENGTHS: std::ops::RangeInclusive<u32> = 8..=16;

/// Makes predistorters that imitate one cascade.
pub struct Workshop<'a> {
    setup: &'a Setup<'a>,
    teacher: Predistorter,
    transmitter: Transmitter<'a>,
}

impl<'a> Workshop<'a> {
    pub fn new(models: &'a AmplifierModels<'a>, cascade: &TrainedModel) -> Self {
        let setup = models.setup;
        let teacher = setup.predistorter(cascade.model.clone());
        Self { setup, teacher, transmitter: setup.capture.transmitter(models.guide()) }
    }

    /// Hardware of a stated structure has no other terms, whatever the bench's flaws ask for.
    pub fn distiller(&self, structure: &Structure, kind: PredistorterKind) -> Distiller<'_> {
        let Self { setup, teacher, transmitter } = self;
        let (signal, plan) = (&setup.signal, &setup.measurement.capture.plan);
        match structure.is_stated() {
            true => Distiller::among(structure.terms(kind), teacher, transmitter, signal, plan),
            false => Distiller::new(teacher, transmitter, signal, plan),
        }
    }
}

/// The terms that `config` asks for. After a stop they are still all chosen, which takes a moment.
pub async fn choose<'a>(
    host: &dyn Host,
    distiller: &'a Distiller<'a>,
    config: &FitConfig,
) -> TermSelection<'a> {
    let kind = config.predistorter;
    let usual = Distiller::usual_size(kind).filter(|_| !config.structure.is_stated());
    let size = config.terms.or(usual).unwrap_or(usize::MAX);
    let mut selection = distiller.start(kind);
    while selection.size < size && selection.add() {
        let _ = host.checkpoint().await;
    }
    selection
}

/// The smaller predistorter that was asked for, if one was.
pub async fn smaller(
    host: &dyn Host,
    models: &AmplifierModels<'_>,
    cascade: &TrainedModel,
) -> Option<(TrainedModel, Deployed)> {
    let config = models.setup.config;
    let kind = Some(config.predistorter).filter(|kind| !kind.is_cascade())?;
    let workshop = Workshop::new(models, cascade);
    let distiller = workshop.distiller(&config.structure, kind);
    let selection = choose(host, &distiller, config).await;
    let trained = in_place_of(cascade, &selection);

    let mut deployed = Deployed::default();
    deployed.kind = kind;
    deployed.terms = selection.size;
    deployed.word_lengths = word_lengths(models, &models.setup.predistorter(trained.model.clone()));
    Some((trained, deployed))
}

/// The chosen terms, with the history of the training that they stem from.
pub fn in_place_of(cascade: &TrainedModel, selection: &TermSelection) -> TrainedModel {
    let mut trained = cascade.clone();
    trained.model = selection.refined().into();
    trained
}

/// What fixed point costs in predicted ACLR, in dB, at each word length.
fn word_lengths(models: &AmplifierModels, predistorter: &Predistorter) -> Vec<(u32, f64)> {
    let predictor = models.predictors(&Playback::at_most(models.setup, COMPARED)).validation;
    let level_db = |model: &dyn Model| predictor.aclr(model).map(|aclr| aclr.mean_db());
    let exact_db = level_db(predistorter);
    let loss = |bits: u32| {
        let fixed = FixedPredistorter::new(predistorter, 1.0, bits).ok()?;
        Some((bits, level_db(&fixed)? - exact_db?))
    };
    WORD_LENGTHS.filter_map(loss).collect()
}
