//! A smaller predistorter, of a kind that hardware loads, fitted to the trained one's drive.

use dpd_model::Model;
use dpd_results::report::Deployed;
use dpd_results::{FixedPredistorter, Predistorter};
use dpd_train::{Distiller, Host, TermSelection, TrainedModel};

use super::amplifier_models::AmplifierModels;
use super::playback::Playback;
use super::setup::Setup;

/// Many predistorters are compared on no more samples than this.
pub const COMPARED: usize = 131_072;

/// The word lengths, in bits, whose loss is reported.
const WORD_LENGTHS: std::ops::RangeInclusive<u32> = 8..=16;

/// The smaller predistorter that was asked for, if one was.
pub async fn smaller(
    host: &dyn Host,
    models: &AmplifierModels<'_>,
    cascade: &TrainedModel,
) -> Option<(TrainedModel, Deployed)> {
    let Setup { measurement, config, signal, capture, .. } = models.setup;
    let kind = config.predistorter;
    let usual_size = Distiller::usual_size(kind)?;
    let teacher = models.setup.predistorter(cascade.model.clone());
    let transmitter = capture.transmitter(models.guide());
    let distiller = Distiller::new(&teacher, &transmitter, signal, &measurement.capture.plan);
    let mut selection = distiller.start(kind);
    // After a stop it is still made whole, which takes a moment.
    while selection.size < config.terms.unwrap_or(usual_size) && selection.add() {
        let _ = host.checkpoint().await;
    }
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
