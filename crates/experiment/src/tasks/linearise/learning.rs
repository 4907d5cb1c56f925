//! Trains the predistorter, by one of the three kinds of learning.

use std::borrow::Cow;

use dpd_model::{Cascade, Through};
use dpd_optim::Budget;
use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, peak};

use super::target::Target;
use crate::saved::limited;
use crate::settings::Learning;
use crate::settings::table::RIDGE;
use crate::split::Split;
use crate::tasks::Modelling;
use crate::training::{Course, Ridge, Settling, Stage, Trained, Training, grow, grows};
use crate::{Error, Host, Lab};

/// The step h of the iterative target. The amplifier's slope is about 1 here, and the iteration
/// converges wherever it is between 0 and 2/h.
const STEP: f64 = 0.8;
const MOST_ITERATIONS: usize = 30;

/// The iterative target is found for this many samples at once, which stay in the cache.
const BLOCK: usize = 8192;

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

/// What direct learning first spends on the iterative target: with `auto`, and with the rest.
const WARM_UP_ITERATIONS: usize = 30;
const WARM_UP_PASSES: f64 = 100.0;

pub async fn train(
    lab: &mut Lab<'_>,
    stage: Stage<'_>,
    modelling: &Modelling<'_>,
    amplifier: &Trained,
    target: &Target,
) -> Result<Trained, Error> {
    let Modelling { subject, settings, .. } = modelling;
    let (noise, model) = (amplifier.error(), &amplifier.cascade);
    let signal = &*with_highest_peak(subject.signal(), &modelling.split);
    let (host, learning) = (lab.host, settings.learning());
    let previous = subject.previous.as_ref().and_then(|model| model.predistorter.as_ref());
    let start = match previous {
        Some(previous) => previous.cascade.clone(),
        None => Cascade::new(model.shape, settings.init(), settings.seed()),
    };
    let made = match learning {
        Learning::Indirect => target.undo(&subject.capture.output),
        _ => ideal_drive(host, model, signal, target, NEGLIGIBLE_IN_TARGET * noise).await,
    };
    let (input, drive) = match learning {
        Learning::Indirect => (&made[..], &subject.capture.input[..]),
        _ => (signal, &made[..]),
    };
    let mut toward_drive = Training {
        input,
        target: drive,
        reference: drive,
        through: None,
        split: modelling.split.clone(),
        ridge: Ridge::chosen(settings.optional(&RIDGE), RIDGE_SHARE * noise, &start.weights),
        start,
        settling: Settling { negligible_gain: NEGLIGIBLE * noise, patience: Some(PATIENCE) },
    };
    let is_direct = learning == Learning::Direct;
    let through = is_direct.then(|| Through { limit: target.limit, amplifier: model.clone() });
    let last = Training { through, ..toward_drive.clone() };
    let mut course = Course::new(lab, settings, stage, &last);
    if previous.is_none() && grows(settings, &model.shape) {
        // A drive has no noise, so a predistorter can do better than the amplifier model.
        grow(&mut course, &mut toward_drive, noise / 2.0).await?;
    }
    if !is_direct {
        return course.finish(&toward_drive).await;
    }

    // A sample beyond the clip has no gradient that would bring it back. The iterative target is
    // within the clip, so a start that is near it leaves none there.
    let limit = match settings.leaves_method_to_us() {
        true => Budget { iterations: Some(WARM_UP_ITERATIONS), ..Budget::default() },
        false => Budget { passes: Some(WARM_UP_PASSES), ..Budget::default() },
    };
    let (start, error) = course.warm_up(&toward_drive, limit).await?;
    let settling = match error > VISIBLE * noise {
        true => Settling { negligible_gain: NEGLIGIBLE_WHILE_VISIBLE * noise, patience: Some(2) },
        false => last.settling,
    };
    let (Training { ridge, .. }, wanted) = (toward_drive, &target.amplify(signal));
    course
        .finish(&Training { target: wanted, reference: wanted, start, ridge, settling, ..last })
        .await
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

/// u ← u − h·(PA(u) − gain·x), for as long as that lowers the error by more than `negligible`.
async fn ideal_drive(
    host: &dyn Host,
    amplifier: &Cascade,
    signal: &[Complex64],
    target: &Target,
    negligible: f64,
) -> Vec<Complex64> {
    let mut ideal = Vec::with_capacity(signal.len());
    // The ends of a block are wrong, as the model sees zeros beyond them, and that creeps inward.
    let margin = 3 * amplifier.shape.reach();
    for start in (0..signal.len()).step_by(BLOCK) {
        let (first, end) = (start.saturating_sub(margin), signal.len().min(start + BLOCK));
        let wanted = target.amplify(&signal[first..signal.len().min(end + margin)]);
        let kept = start - first..end - first;
        let error_of = |drive: &[Complex64]| {
            let mut error = amplifier.apply(drive);
            error.iter_mut().zip(&wanted).for_each(|(error, wanted)| *error -= wanted);
            error
        };
        let (mut drive, mut error) = (wanted.clone(), error_of(&wanted));
        for _ in 0..MOST_ITERATIONS {
            // A stop is left for the training to notice.
            if host.checkpoint().await.is_err() {
                return target.amplify(signal);
            }
            let stepped = drive.iter().zip(&error).map(|(u, error)| u - STEP * error).collect();
            let next = limited(stepped, target.limit);
            let next_error = error_of(&next);
            let gained = energy(&error[kept.clone()]) - energy(&next_error[kept.clone()]);
            if gained > 0.0 {
                (drive, error) = (next, next_error);
            }
            if gained.is_nan() || gained <= negligible * energy(&wanted[kept.clone()]) {
                break;
            }
        }
        ideal.extend(&drive[kept]);
    }
    ideal
}
