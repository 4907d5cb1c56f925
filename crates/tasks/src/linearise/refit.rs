//! A few steps from the last models, for a capture that has changed a little.

use dpd_optim::Budget;
use dpd_results::{Error, FitResult, SavedModel, Task};
use dpd_train::{Baselines, Goal, Job, Learning, Recipe, Trainer};

use super::predictor::{Predictor, Scene};
use super::target::Target;
use super::waveform::Waveform;
use super::{advice, conclusion};
use crate::parts::Parts;
use crate::reporter::{Extras, Reporter};
use crate::{FitConfig, Measurement};

/// One round of `auto` for the amplifier, and two for the predistorter, whose error is what shows.
const ITERATIONS: [usize; 2] = [15, 30];

/// An estimate of what [`crate::fit`] would give, in a small part of its time. It takes the shape of
/// `last` and the method `auto`, whatever `config` says.
pub async fn refit(
    trainer: &mut Trainer<'_>,
    measurement: &Measurement,
    config: &FitConfig,
    last: &SavedModel,
) -> Result<FitResult, Error> {
    measurement.require_usable()?;
    let [brief, longer] = ITERATIONS.map(|count| {
        let mut recipe = Recipe::default();
        recipe.budget = Budget { iterations: Some(count), ..Budget::default() };
        recipe
    });
    let parts = Parts::new(measurement, None, &last.model, 2)?;
    let (signals, reporter) = (parts.signals(), &Reporter::whole(measurement, config));
    let amplifier = trainer.plain(Job::new(&brief, Some(&last.model), &|_| {}), &signals).await?;

    let mut extras = Extras { notes: vec![advice::refitted()], ..Extras::default() };
    if let Some(start) = last.trained_predistorter().filter(|_| config.task == Task::Linearise) {
        let target = &Target::choose(measurement, config);
        let wanted = parts.of(target.signal(measurement));
        // Least squares needs no iterations, so the polynomial is by now the closer model.
        let baselines = Baselines::fit(&signals).ok_or_else(conclusion::silent)?;
        let mut goal = Goal::new(signals, &wanted, target.gain, target.limit);
        goal.guide = Some(baselines.richest());
        let job = Job::new(&longer, Some(start), &|_| {});
        let trained = trainer.predistorter(job, &goal, &amplifier, Learning::Iterative).await?;
        let waveform = &Waveform::new(reporter, target);
        let analyser = &waveform.analyser(&measurement.capture);
        let scene = Scene { reporter, waveform, analyser, target, imbalance: None };
        extras.prediction =
            Some(Predictor::new(scene, baselines.richest()).predict(&trained, None));
    }
    Ok(reporter.result(&amplifier, extras))
}
