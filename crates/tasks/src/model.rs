//! The tasks `amplifier` and `correction`: one model from the input to the second signal.

use dpd_capture::{Code, Finding};
use dpd_results::FitResult;
use dpd_signal::Complex64;
use dpd_train::{Baselines, Drift, Job, Progress, Purpose, Trainer};

use crate::baselines::{self, Gain};
use crate::echo::{self, LongEcho};
use crate::parts::Parts;
use crate::reporter::{Extras, Reporter};
use crate::transmitter::Transmitter;
use crate::{FitConfig, Measurement, Status, TaskError, Watch};

pub async fn run(
    trainer: &mut Trainer<'_>,
    measurement: &Measurement,
    config: &FitConfig,
    watch: Watch<'_, FitResult>,
) -> Result<FitResult, TaskError> {
    let (mut result, echo) = once(trainer, measurement, config, watch).await?;
    let may_lengthen = config.may_lengthen && measurement.previous().is_none();
    // A cascade that strains for an echo leaves no trace of it, so only a trial can tell.
    if may_lengthen && echo::is_behind(error_db(&result), &result.report.baselines) {
        // A capture may be too short for the longer model, and then keeps the first.
        let again = once(trainer, measurement, &echo::lengthened(config), watch).await;
        if let Ok((mut longer, _)) = again
            && let Some(note) = echo::followed(error_db(&result), error_db(&longer))
        {
            longer.report.notes.push(note);
            return Ok(longer);
        }
    }
    result.report.notes.extend(echo.as_ref().map(LongEcho::advice));
    Ok(result)
}

fn error_db(result: &FitResult) -> Option<f64> {
    result.report.fit.as_ref()?.validation_nmse_db
}

/// The result of one training, and any echo that its model lacks.
async fn once(
    trainer: &mut Trainer<'_>,
    measurement: &Measurement,
    config: &FitConfig,
    watch: Watch<'_, FitResult>,
) -> Result<(FitResult, Option<LongEcho>), TaskError> {
    let recipe = &config.recipe;
    let is_correction = measurement.correction;
    let previous = measurement.previous().map(|saved| &saved.model);
    let start = previous.cloned().map_or_else(|| recipe.untrained(), Ok)?;
    let ahead = measurement.ahead();
    let parts = Parts::new(measurement, config.train_share, &start, 1)?.behind(&ahead);
    let signals = parts.signals();
    let live = Reporter::excerpt(measurement, config);

    // The baselines are pulled toward their input, which a correction alone is nothing like.
    let regularises = recipe.is_automatic() && (!is_correction || start.adds_to_input());
    let baselines = (regularises || !is_correction).then(|| Baselines::fit(&signals)).flatten();

    let extras = || Extras { ahead: ahead.clone(), ..Extras::default() };
    let name = if is_correction { "Correction" } else { "Amplifier" };
    let show = |progress: &Progress| {
        let so_far = || live.result(&(progress.so_far)(), extras());
        watch(Status::of(name, progress, [0.0, 1.0]), &so_far);
    };
    let job = Job::new(recipe, previous, &show);
    let mut trained = match baselines.as_ref().filter(|_| regularises) {
        Some(baselines) => trainer.regularised(job, &signals, baselines, Purpose::Model).await?,
        None => trainer.plain(job, &signals).await?,
    };

    let goes_on = !trained.was_cut_short() && !is_correction;
    let drift = goes_on.then(|| Drift::find(&trained.model, &signals)).flatten();
    let gain = drift.as_ref().map(|drift| drift.gain);
    if let Some(gain) = gain {
        trained = trained.scored_on(&signals, gain);
    }
    let whole = Transmitter { stages: &ahead.stages, amplifier: &trained.model };
    trained.fit.test_nmse_db = parts.test_db(&whole, gain.unwrap_or(Complex64::ONE));
    let scores = baselines
        .filter(|_| goes_on)
        .map(|fitted| baselines::score(&fitted, &signals, Gain::Latest))
        .unwrap_or_default();
    let echo = LongEcho::find(&trained, &scores, &signals);
    let notes = drift.iter().map(drift_note).collect();
    let gain = gain.map(|latest| measurement.capture.calibration.gain * latest);
    let extras = Extras { gain, baselines: scores, notes, ..extras() };
    Ok((Reporter::whole(measurement, config).result(&trained, extras), echo))
}

fn drift_note(drift: &Drift) -> Finding {
    let message = format!(
        "The gain drifts during the capture. The model has that of the last training samples \
         ({:+.3} dB, {:+.2}°), which is {:.2} dB better on validation.",
        20.0 * drift.gain.norm().log10(),
        drift.gain.arg().to_degrees(),
        drift.gained_db
    );
    Finding::info(Code::GainDrift, message)
}
