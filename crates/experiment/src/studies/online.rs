//! Online training: Adam follows a virtual amplifier that drifts.
//!
//! A model is fitted to the amplifier at rest. Then each block of the stream is first predicted,
//! by that model and by the one that Adam keeps up to date, and only afterwards trained on.

use std::ops::Range;

use dpd_model::Cascade;
use dpd_optim::{Budget, Stop};
use dpd_signal::Complex64;
use dpd_signal::amplifier::{self, VirtualAmplifier};
use dpd_signal::metrics::{energy, inner_product, nmse_db};

use super::entrants::Entrant;
use super::plan::Plan;
use super::run::Relay;
use super::{Study, Trial, Watch};
use crate::lab::Quiet;
use crate::report::rounded;
use crate::settings::Settings;
use crate::split::Split;
use crate::tasks::{LIGHT_RIDGE, over};
use crate::training::{Course, Ridge, Settling, Stage, Trained, Training};
use crate::{Error, Fitted, Lab, Status, Subject};

/// The groups of the study's trials.
pub const TRACKING: &str = "Adam, online";
pub const FROZEN: &str = "Frozen";

/// For the fit at rest, unless a budget is given.
pub const FIRST_BUDGET: Budget =
    Budget { iterations: Some(450), seconds: Some(20.0), passes: None };

const AT_REST: usize = 32_768;
const BLOCK: usize = 8192;
/// By how much the drive rises over the stream.
const DRIFT_DB: f64 = 0.5;

/// Adam starts each block from the last weights, with empty moments. Its default step would
/// jitter by more than the noise floor.
const TRACKER: &str = "adam:step=0.0002";
const STEPS_PER_BLOCK: usize = 150;

/// The rest of a block picks the weights to keep.
const TRAIN_SHARE: f64 = 0.85;

fn blocks(quick: bool) -> usize {
    if quick { 24 } else { 48 }
}

pub fn describe(quick: bool) -> String {
    format!(
        "{} synthetic blocks of {BLOCK} samples, {STEPS_PER_BLOCK} Adam steps each, as the drive \
         rises by {DRIFT_DB} dB",
        blocks(quick)
    )
}

struct Recording {
    input: Vec<Complex64>,
    output: Vec<Complex64>,
}

impl Recording {
    /// The amplifier at rest and then drifting, both divided by its gain at rest.
    fn pair(subject: &Subject, seed: u64, samples: usize) -> [Self; 2] {
        let thermal = VirtualAmplifier::new(amplifier::Kind::Thermal);
        let amplifier = subject.bench.map_or(thermal, |bench| bench.amplifier);
        let mut looped = subject.capture.input.iter().copied().cycle();
        let mut pair =
            [(AT_REST, 0.0, seed), (samples, DRIFT_DB, !seed)].map(|(len, drift, seed)| {
                let input: Vec<_> = looped.by_ref().take(len).collect();
                Self { output: amplifier.play_drifting(&input, seed, drift), input }
            });
        let gain = inner_product(&pair[0].input, &pair[0].output) / energy(&pair[0].input);
        pair.iter_mut().flat_map(|recording| &mut recording.output).for_each(|y| *y /= gain);
        pair
    }

    fn error_db(&self, model: &Cascade, block: &Range<usize>) -> f64 {
        let modelled = over(block, &self.input, model.shape.reach(), |input| model.apply(input));
        nmse_db(&modelled, &self.output[block.clone()])
    }

    async fn train(
        &self,
        lab: &mut Lab<'_>,
        part: Range<usize>,
        start: Cascade,
        (settings, budget): (&Settings, Budget),
    ) -> Result<Trained, Error> {
        let (input, target) = (&self.input[part.clone()], &self.output[part]);
        let training = Training {
            input,
            target,
            reference: target,
            through: None,
            split: Split::sequential(input.len(), TRAIN_SHARE, start.shape.reach())?,
            ridge: Ridge::plain(LIGHT_RIDGE, &start.weights),
            start,
            settling: Settling::default(),
        };
        let show = &|_| Fitted::default();
        let stage = Stage { name: "Amplifier at rest", budget, share: (0.0, 0.0), show };
        Course::new(lab, settings, stage, &training).finish(&training).await
    }
}

pub async fn track(
    lab: &mut Lab<'_>,
    subject: &Subject,
    plan: &Plan,
    mut study: Study,
    watch: Watch<'_>,
) -> Result<Study, Error> {
    let (settings, blocks) = (&plan.fits[0].settings, blocks(plan.quick));
    let (shape, tracker) = (settings.shape()?, Entrant::parse(TRACKER)?.settings(settings)?);
    study.planned = 2 * blocks;
    study.conditions = format!("{} × {} model · {}", shape.layers, shape.blocks, plan.describe());
    // With room for the model to look past the first and the last block.
    let [at_rest, stream] =
        Recording::pair(subject, settings.seed(), blocks * BLOCK + 2 * shape.reach());

    let progress = |status, _: &dyn Fn() -> Fitted| watch(status, &|| study.clone());
    let first =
        &mut Lab { host: &Relay { host: lab.host, progress: &progress }, backend: lab.backend };
    let start = Cascade::new(shape, settings.init(), settings.seed());
    let mut latest = at_rest.train(first, 0..AT_REST, start, (settings, plan.budget)).await?;
    let frozen = latest.cascade.clone();

    let lab = &mut Lab { host: &Quiet(lab.host), backend: lab.backend };
    let each = Budget { iterations: Some(STEPS_PER_BLOCK), ..Budget::default() };
    for number in 1..=blocks {
        match latest.stop {
            Some(Stop::Stopped) => return Ok(Study { stopped: true, ..study }),
            Some(Stop::Failed(reason)) => return Err(Error(reason)),
            _ => {}
        }
        let block = shape.reach() + (number - 1) * BLOCK..shape.reach() + number * BLOCK;
        study.trials.extend([(FROZEN, &frozen), (TRACKING, &latest.cascade)].map(
            |(group, model)| Trial {
                label: number.to_string(),
                group: group.into(),
                x: number as f64,
                parameters: shape.parameters(),
                validation_db:
                    Some(rounded(stream.error_db(model, &block), 2)).filter(|db| db.is_finite()),
                stop_reason: Some(Stop::Iterations.name().into()),
                ..Trial::default()
            },
        ));
        let (text, fraction) =
            (format!("Block {number} of {blocks}"), number as f64 / blocks as f64);
        watch(Status { text, fraction: Some(fraction) }, &|| study.clone());
        if number < blocks {
            latest = stream.train(lab, block, latest.cascade, (&tracker, each)).await?;
        }
    }
    Ok(study)
}
