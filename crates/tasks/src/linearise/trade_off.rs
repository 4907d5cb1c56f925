//! Smaller predistorters of every kind and many sizes, beside the trained one.

use dpd_results::PredistorterKind;
use dpd_results::trade_off::TradeOff;
use dpd_train::{Distiller, Host, TrainedModel};

use super::amplifier_models::AmplifierModels;
use super::deployment::{COMPARED, in_place_of};
use super::playback::Playback;
use super::setup::Setup;
use crate::{Status, Watch};

/// After a stop, the points so far.
pub async fn compare(
    host: &dyn Host,
    models: &AmplifierModels<'_>,
    cascade: &TrainedModel,
    watch: Watch<'_, TradeOff>,
) -> TradeOff {
    let Setup { measurement, signal, capture, .. } = models.setup;
    let predictors = models.predictors(&Playback::at_most(models.setup, COMPARED));
    let teacher = models.setup.predistorter(cascade.model.clone());
    let transmitter = capture.transmitter(models.guide());
    let distiller = Distiller::new(&teacher, &transmitter, signal, &measurement.capture.plan);
    let count = 1 + Distiller::SIZES.iter().map(|(_, sizes)| sizes.len()).sum::<usize>();

    let mut all = TradeOff::default();
    all.add(PredistorterKind::default(), 0, &predictors.of_trained(cascade).figures);
    for &(kind, sizes) in Distiller::SIZES {
        let mut selection = distiller.start(kind);
        for &size in sizes {
            let text = format!("Fitting {}", kind.describe(size));
            let fraction = Some(all.points.len() as f64 / count as f64);
            watch(Status { text, fraction }, &|| all.clone());
            if all.points.is_empty() || host.checkpoint().await.is_err() {
                return all;
            }
            while selection.size < size && selection.add() {}
            if selection.size == size {
                let prediction = predictors.of_smaller(&in_place_of(cascade, &selection));
                all.add(kind, size, &prediction.figures);
            }
        }
    }
    all
}
