//! The final result: all of the waveform is predicted, as it will be played.

use dpd_results::FitResult;
use dpd_results::report::Baseline;
use dpd_train::{Host, TrainedModel};

use super::amplifier_models::AmplifierModels;
use super::playback::Playback;
use super::{advice, deployment};
use crate::reporter::Extras;

/// `scores` are the baselines', as models of the amplifier.
pub async fn result(
    host: &dyn Host,
    models: &AmplifierModels<'_>,
    cascade: &TrainedModel,
    mut scores: Vec<Baseline>,
) -> FitResult {
    let smaller = deployment::smaller(host, models, cascade).await;
    let playback = Playback::whole(models.setup);
    let predictors = models.predictors(&playback);

    let mut prediction = predictors.of_trained(cascade);
    if let Some((trained, mut deployed)) = smaller {
        deployed.aclr_cascade = prediction.figures.aclr_predicted;
        prediction = predictors.of_smaller(&trained);
        prediction.figures.deployed = Some(deployed);
        prediction.teacher = Some(cascade.model.clone());
    }
    if scores.iter().any(|score| score.aclr_predicted_db.is_none())
        && let Some(inverses) = models.goal().baselines()
    {
        scores = predictors.guide.of_baselines(scores, &inverses);
    }
    let notes = advice::on(&prediction.figures, &playback);
    let prediction = Some(prediction);
    let extras = Extras { baselines: scores, notes, prediction, ..Extras::default() };
    playback.result(models.trained, extras)
}
