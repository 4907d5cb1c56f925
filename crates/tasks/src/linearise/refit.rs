//! A few steps from the last models, for a capture that has changed a little.

use dpd_optim::Budget;
use dpd_results::{Error, FitResult, SavedModel, Task};
use dpd_train::{Baselines, Goal, Job, Learning, Purpose, Recipe, Trainer};

use super::predictor::{Predictor, Scene};
use super::target::Target;
use super::waveform::Waveform;
use super::{advice, conclusion};
use crate::parts::Parts;
use crate::reporter::{Extras, Reporter};
use crate::{FitConfig, Measurement};

/// For each cascade: two rounds of `auto`.
const ITERATIONS: usize = 30;

/// An estimate of what [`crate::fit`] would give, in a small part of its time. It takes the shape of
/// `last` and the method `auto`, whatever `config` says.
pub async fn refit(
    trainer: &mut Trainer<'_>,
    measurement: &Measurement,
    config: &FitConfig,
    last: &SavedModel,
) -> Result<FitResult, Error> {
    measurement.require_usable()?;
    let mut recipe = Recipe::default();
    recipe.budget = Budget { iterations: Some(ITERATIONS), ..Budget::default() };
    let parts = Parts::new(measurement, None, &last.model, 2)?;
    let (signals, reporter) = (parts.signals(), &Reporter::whole(measurement, config));
    let baselines = Baselines::fit(&signals).ok_or_else(conclusion::silent)?;
    let job = Job::new(&recipe, Some(&last.model), &|_| {});
    let amplifier = trainer.restrained(job, &signals, &baselines, Purpose::FirstRound).await?;

    let mut extras = Extras { notes: vec![advice::refitted()], ..Extras::default() };
    if let Some(start) = last.trained_predistorter().filter(|_| config.task == Task::Linearise) {
        let target = &Target::choose(measurement, config);
        let wanted = parts.of(target.signal(measurement));
        let goal = Goal::new(signals, &wanted, target.gain, target.limit);
        let job = Job::new(&recipe, Some(start), &|_| {});
        let trained = trainer.predistorter(job, &goal, &amplifier, Learning::Iterative).await?;
        let waveform = &Waveform::new(reporter, target);
        let analyser = &waveform.analyser(&measurement.capture);
        let scene = Scene { reporter, waveform, analyser, target, imbalance: None };
        extras.prediction =
            Some(Predictor::new(scene, baselines.richest()).predict(&trained, None));
    }
    Ok(reporter.result(&amplifier, extras))
}
