//! A first predistorter, to show while the real one is made: one layer by indirect learning,
//! which needs no model of the amplifier.

use dpd_model::{Cascade, Shape};
use dpd_optim::Budget;

use super::target::Target;
use crate::lab::Quiet;
use crate::tasks::Modelling;
use crate::training::{Course, Ridge, Settling, Stage, Training, deepened, grow};
use crate::{Error, Fitted, Lab};

pub async fn predistorter(
    lab: &mut Lab<'_>,
    modelling: &Modelling<'_>,
    target: &Target,
    noise: f64,
) -> Result<Cascade, Error> {
    let Modelling { subject, settings, split, start, .. } = modelling;
    let shape = Shape { layers: 1, ..start.shape };
    let mut training = Training {
        input: &target.undo(&subject.capture.output),
        target: &subject.capture.input,
        reference: &subject.capture.input,
        through: None,
        split: split.clone(),
        start: Cascade::new(shape, settings.init(), settings.seed()),
        ridge: Ridge::plain(noise, &[]),
        settling: Settling::default(),
    };
    let lab = &mut Lab { host: &Quiet(lab.host), backend: lab.backend };
    let show = &|_| Fitted::default();
    let stage = Stage { name: "", budget: Budget::default(), share: (0.0, 0.0), show };
    grow(&mut Course::new(lab, settings, stage, &training), &mut training, noise).await?;
    Ok(deepened(training.start, start.shape.layers))
}
