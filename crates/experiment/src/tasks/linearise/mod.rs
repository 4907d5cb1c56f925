//! The task `linearise`: a model of the amplifier, then a predistorter for it.
//!
//! A predistorter learns the quirks of the model that it is trained through, so that model's
//! verdict on it is far too kind. The prediction comes from a model of another family.

mod advice;
mod judge;
mod learning;
mod prediction;
mod sketch;
mod target;

use dpd_optim::Budget;
use dpd_signal::Complex64;
use prediction::Prediction;
use target::Target;

use super::baselines::{self, Gain};
use super::modelling::Modelling;
use super::restrained::Restraint;
use crate::settings::Settings;
use crate::training::{Settling, Stage, Trained};
use crate::{Error, Fitted, Lab, Status, Subject};

/// Firmer than for a model alone, since the predistorter seeks out what the capture does not hold.
/// Gains below 10 % of the noise do not show in the result.
const RESTRAINT: Restraint = Restraint {
    ridge: 0.1,
    dither: 15.0,
    leg: 15,
    settling: Settling { negligible_gain: 0.1, patience: Some(1) },
};

/// A later round's capture holds a predistorted signal, so it needs little dither. It is made for
/// the last decibels, and waits for them.
const LATER_RESTRAINT: Restraint = Restraint {
    dither: 1.0,
    settling: Settling { negligible_gain: 0.02, patience: Some(3) },
    ..RESTRAINT
};

/// The amplifier's part of a budget in seconds.
const AMPLIFIER_SHARE: f64 = 0.4;

/// However long the amplifier took, the predistorter gets this part of the seconds.
const LEAST_SHARE: f64 = 0.1;

pub async fn linearise(
    lab: &mut Lab<'_>,
    subject: &Subject,
    settings: &Settings,
) -> Result<Fitted, Error> {
    let (started, budget) = (lab.host.seconds(), settings.budget());
    let (modelling, capture) = (Modelling::new(subject, settings, 2)?, &subject.capture);
    let polynomials = baselines::fit(&capture.input, &capture.output, &modelling.split);
    let polynomials = polynomials.ok_or_else(|| {
        Error("The training part of the capture is silent. Cut the silence off.".into())
    })?;
    let (noise, target) = (polynomials.noise, Target::choose(subject, settings));
    let prediction = Prediction::new(&modelling, &target, polynomials.generalised.clone());

    let sketch = match modelling.grows() {
        true => Some(sketch::predistorter(lab, &modelling, &target, noise).await?),
        false => None,
    };
    let show_amplifier = |trained: Trained| {
        let (state, stop) = (trained.fit.follower(), trained.stop.clone());
        let modelled = modelling.show(trained);
        match sketch.clone().filter(|_| modelled.report.failure.is_none()) {
            Some(sketch) => {
                let mut fitted = prediction.show(modelled, sketch, None, (state, stop));
                fitted.report.notes.push(advice::first_estimate());
                fitted
            }
            None => modelled,
        }
    };
    if sketch.is_some() {
        let status = Status { text: "First estimate".into(), fraction: None };
        lab.host.progress(status, &|| show_amplifier(Trained::unstarted(modelling.start.clone())));
    }
    let stage = Stage {
        name: modelling.name(),
        budget: Budget { seconds: budget.seconds.map(|all| all * AMPLIFIER_SHARE), ..budget },
        share: (0.0, AMPLIFIER_SHARE),
        show: &show_amplifier,
    };
    let restraint = if subject.previous.is_some() { LATER_RESTRAINT } else { RESTRAINT };
    let mut amplifier = restraint.train(lab, stage, &modelling, &polynomials).await?;
    if amplifier.was_cut_short() {
        return Ok(show_amplifier(amplifier));
    }
    amplifier.fit.test_nmse_db = modelling.test_db(&amplifier.cascade, Complex64::ONE);
    let mut modelled = modelling.show(amplifier.clone());
    modelled.report.baselines =
        baselines::score(&polynomials, capture, &modelling.split, Gain::Mean);
    prediction.of_baselines(&mut modelled.report.baselines, &amplifier.cascade);

    let show = &|Trained { cascade, fit, stop }| {
        prediction.show(modelled.clone(), cascade, Some(&amplifier.cascade), (fit, stop))
    };
    let left = |all: f64| (all - (lab.host.seconds() - started)).max(all * LEAST_SHARE);
    let budget = Budget { seconds: budget.seconds.map(left), ..budget };
    let stage = Stage { name: "Predistorter", budget, share: (AMPLIFIER_SHARE, 1.0), show };
    let mut fitted = show(learning::train(lab, stage, &modelling, &amplifier, &target).await?);
    advice::add(&mut fitted.report, &target);
    Ok(fitted)
}
