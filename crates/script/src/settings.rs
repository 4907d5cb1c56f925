//! A script's settings, whose defaults are not all the page's.

use anyhow::{Result, ensure};
use dpd_results::{SavedModel, Task};
use dpd_settings::Settings;
use dpd_settings::table::{DELAYS, DEPLOY, ENDS, LAGS, POWERS, PREDISTORTER, TASK};

/// Unlike the page, which starts with `linearise`, a script gets the plain model.
pub const DEFAULT_TASK: &str = "amplifier";
/// Nor is its waveform looped unless it says so, in a prediction or in an export.
pub const DEFAULT_ENDS: &str = "zero";

/// Names and values.
pub type Given = Vec<(String, String)>;

pub fn parse(given: &Given) -> Result<Settings> {
    let pairs = given.iter().map(|(name, value)| (name.as_str(), value.as_str()));
    let (settings, problems) =
        Settings::from_pairs([(TASK.name, DEFAULT_TASK)].into_iter().chain(pairs));
    problems.into_iter().next().map_or(Ok(settings), |problem| Err(problem.into()))
}

/// With what is inherited from `previous`.
pub fn for_fit(given: &Given, previous: Option<&SavedModel>, linearises: bool) -> Result<Settings> {
    let is_given = |name: &str| given.iter().any(|(own, _)| own == name);
    let mut settings = parse(given)?;
    if let Some(previous) = previous {
        settings.inherit(previous, is_given)?;
    }
    // Nothing else has a predistorter, so asking for one says what the task is.
    let wants_predistorter = linearises || DEPLOY.iter().any(|own| is_given(own.name));
    if wants_predistorter && settings.task() != Task::Linearise {
        ensure!(!is_given(TASK.name), "only --task linearise makes a predistorter");
        settings.set(TASK.name, Task::Linearise.name())?;
    }
    // A cascade has no terms, so stating some says what the predistorter is.
    let has_terms = [DELAYS, LAGS, POWERS].iter().any(|own| is_given(own.name));
    if has_terms && settings.text(&PREDISTORTER) == PREDISTORTER.default {
        let message = "a cascade has no delays, lags or powers; give --predistorter mp, gmp or lut";
        ensure!(!is_given(PREDISTORTER.name), message);
        settings.set(PREDISTORTER.name, if is_given(LAGS.name) { "gmp" } else { "mp" })?;
    }
    if settings.task() == Task::Linearise && !is_given(ENDS.name) {
        settings.set(ENDS.name, DEFAULT_ENDS)?;
    }
    Ok(settings)
}
