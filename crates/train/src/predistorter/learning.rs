//! Trains the predistorter, by one of the three kinds of learning.

use std::borrow::Cow;

use dpd_model::{Cascade, FrozenAmplifier};
use dpd_optim::Budget;
use dpd_results::Error;
use dpd_signal::Complex64;
use dpd_signal::metrics::peak;
use serde::Deserialize;

use super::Goal;
use super::ideal_drive::ideal_drive;
use crate::cascade::{Ridge, Sequence, Settling, Training, grow};
use crate::job::trainable;
use crate::{Job, Signals, Split, TrainedModel, Trainer};

/// The most that the training signal is raised by: beyond 2 dB it would be another signal.
const MOST_RISE: f64 = 1.25;

/// Shares of the amplifier model's error. Finer detail than that error is not known, so it sets
/// the ridge, and the gains that would not show in the result.
const RIDGE_SHARE: f64 = 0.1;
const NEGLIGIBLE: f64 = 0.1;
const NEGLIGIBLE_IN_TARGET: f64 = 0.02;
const PATIENCE: usize = 1;

/// A predistorter whose error is above this share shows in the result, so slow gains count too.
const VISIBLE: f64 = 0.2;
const NEGLIGIBLE_WHILE_VISIBLE: f64 = 0.02;
const PATIENCE_AT_FIRST: usize = 2;
/// A later round is made for the last decibels, and waits for them.
const PATIENCE_LATER: usize = 4;

/// An error in tones is a few lines, which show far below the noise of the whole band.
const NOISE_OF_TONES: f64 = 0.003;

/// What direct learning first spends on the iterative target: with `auto`, and with the rest.
const WARM_UP_ITERATIONS: usize = 30;
const WARM_UP_PASSES: f64 = 100.0;

/// How a predistorter is trained.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Learning {
    /// Through the amplifier model.
    Direct,
    /// As the amplifier's post-inverse.
    Indirect,
    /// Toward the drive that makes the amplifier model linear.
    Iterative,
}

impl Trainer<'_> {
    /// Trains a predistorter toward `goal`, for an amplifier that `amplifier` models.
    pub async fn predistorter(
        &mut self,
        job: Job<'_>,
        goal: &Goal<'_>,
        amplifier: &TrainedModel,
        learning: Learning,
    ) -> Result<TrainedModel, Error> {
        let recipe = job.recipe;
        let own_split = goal.split.as_ref().filter(|_| learning != Learning::Indirect);
        let split = own_split.unwrap_or(&goal.capture.split);
        let noise = amplifier.error() * if goal.guide.is_some() { NOISE_OF_TONES } else { 1.0 };
        let model = trainable(&amplifier.model)?;
        let guide = goal.guide.unwrap_or(&amplifier.model);
        let signal = &*with_highest_peak(goal.signal, split);
        let start = match job.previous {
            Some(previous) => trainable(previous)?.clone(),
            None => Cascade::new(model.shape, recipe.init, recipe.seed),
        };
        let made = match learning {
            Learning::Indirect => goal.undo(goal.capture.target),
            _ => ideal_drive(self.host, guide, signal, goal, NEGLIGIBLE_IN_TARGET * noise).await,
        };
        let (input, drive) = match learning {
            Learning::Indirect => (&made[..], goal.capture.input),
            _ => (signal, &made[..]),
        };
        let mut toward_drive = Training {
            signals: Signals::new(input, drive, split.clone()),
            through: None,
            uneven: None,
            ridge: Ridge::chosen(recipe.ridge, RIDGE_SHARE * noise, &start.weights),
            start,
            settling: Settling { negligible_gain: NEGLIGIBLE * noise, patience: Some(PATIENCE) },
        };
        let is_direct = learning == Learning::Direct && goal.guide.is_none();
        let through =
            is_direct.then(|| FrozenAmplifier { limit: goal.limit, amplifier: model.clone() });
        let last = Training { through, ..toward_drive.clone() };
        let mut sequence = Sequence::new(self, job, &last);
        if job.grows() {
            // A drive has no noise, so a predistorter can do better than the amplifier model.
            grow(&mut sequence, &mut toward_drive, noise / 2.0).await?;
        }
        if !is_direct {
            return sequence.finish(&toward_drive).await;
        }

        // A sample beyond the clip has no gradient that would bring it back. The iterative target is
        // within the clip, so a start that is near it leaves none there.
        let limit = match recipe.is_automatic() {
            true => Budget { iterations: Some(WARM_UP_ITERATIONS), ..Budget::default() },
            false => Budget { passes: Some(WARM_UP_PASSES), ..Budget::default() },
        };
        let (start, error) = sequence.warm_up(&toward_drive, limit).await?;
        let patience =
            Some(if job.previous.is_some() { PATIENCE_LATER } else { PATIENCE_AT_FIRST });
        let settling = match error > VISIBLE * noise {
            true => Settling { negligible_gain: NEGLIGIBLE_WHILE_VISIBLE * noise, patience },
            false => last.settling,
        };
        let ridge = toward_drive.ridge;
        let wanted = goal.amplify(signal);
        let signals = Signals::new(signal, &wanted, split.clone());
        sequence.finish(&Training { signals, start, ridge, settling, ..last }).await
    }
}

/// The signal with its training part raised to the peak of the whole. The predistorter needs no
/// measurement to learn from, and must not meet the highest peak for the first time when played.
fn with_highest_peak<'a>(signal: &'a [Complex64], split: &Split) -> Cow<'a, [Complex64]> {
    let rise = (peak(signal) / peak(&signal[split.train.clone()])).min(MOST_RISE);
    let mut signal = Cow::Borrowed(signal);
    if rise > 1.0 {
        // Midway, the step in level is beyond the predistorter's reach from both parts.
        let border = split.train.end.midpoint(split.validation.start);
        signal.to_mut()[..border].iter_mut().for_each(|x| *x *= rise);
    }
    signal
}
