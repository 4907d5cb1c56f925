//! One cascade from the input to the second signal: the tasks `amplifier` and `correction`, and
//! the first stage of `linearise`.

use std::borrow::Cow;
use std::ops::Range;

use dpd_model::{Cascade, Skip};
use dpd_signal::Complex64;
use dpd_signal::delay::{delay, excerpt};
use dpd_signal::metrics::{energy, ratio_db};

use super::baselines::Gain;
use super::drift::Drift;
use super::restrained::Restraint;
use super::{baselines, over};
use crate::capture::Capture;
use crate::report::{Report, Viewer};
use crate::saved::SavedModel;
use crate::settings::Settings;
use crate::settings::table::RIDGE;
use crate::split::Split;
use crate::training::{Course, Ridge, Settling, Stage, Trained, Training, grows};
use crate::{Error, Fitted, Lab, Subject};

/// With no ridge at all, weights that the capture does not pin down grow until the branches
/// overflow on a signal that is only slightly different.
pub(crate) const LIGHT_RIDGE: f64 = 1e-7;

const RESTRAINT: Restraint = Restraint {
    ridge: 0.1,
    dither: 3.0,
    leg: 30,
    settling: Settling { negligible_gain: 0.0, patience: None },
};

pub struct Modelling<'a> {
    pub subject: &'a Subject,
    pub settings: &'a Settings,
    pub split: Split,
    /// The validation samples that are plotted.
    pub window: Range<usize>,
    pub viewer: Viewer<'a>,
    pub start: Cascade,
    measured: Report,
    /// What the cascade is to give.
    target: Cow<'a, [Complex64]>,
}

impl<'a> Modelling<'a> {
    /// `stages` is how many cascades in a row will be run on the split's samples.
    pub fn new(subject: &'a Subject, settings: &'a Settings, stages: usize) -> Result<Self, Error> {
        let start = match &subject.previous {
            Some(previous) => previous.cascade.clone(),
            None => Cascade::new(settings.shape()?, settings.init(), settings.seed()),
        };
        Self::starting_at(start, subject, settings, stages)
    }

    pub fn starting_at(
        start: Cascade,
        subject: &'a Subject,
        settings: &'a Settings,
        stages: usize,
    ) -> Result<Self, Error> {
        let split = subject.split(settings, stages * start.shape.reach())?;
        let window = Viewer::window(split.validation.clone());
        let (measured, viewer) = subject.plotted(settings, window.clone());
        let (input, output) = (&subject.capture.input, &subject.capture.output);
        // A model that starts as a wire learns x + e, so that what it adds is the correction.
        let target = match subject.correction && start.shape.skip == Skip::All {
            true => Cow::Owned(input.iter().zip(output).map(|(x, e)| x + e).collect()),
            false => Cow::Borrowed(&output[..]),
        };
        Ok(Self { subject, settings, split, window, viewer, start, measured, target })
    }

    pub fn name(&self) -> &'static str {
        if self.subject.correction { "Correction" } else { "Amplifier" }
    }

    /// The signal whose power errors are divided by.
    fn reference(&self) -> &[Complex64] {
        let Subject { capture, correction, .. } = self.subject;
        if *correction { &capture.input } else { &capture.output }
    }

    /// Whether the cascades are grown, and not taken from an earlier round or from `init`.
    pub fn grows(&self) -> bool {
        self.subject.previous.is_none() && grows(self.settings, &self.start.shape)
    }

    pub fn show(&self, trained: Trained) -> Fitted {
        let capture = &self.subject.capture;
        let model = SavedModel::new(self.subject, self.settings, trained.cascade);
        let mut report = self.measured.clone();
        let reach = self.start.shape.reach();
        let modelled = over(&self.window, &capture.input, reach, |input| model.normalised(input));
        self.viewer.plot_model(&mut report, &modelled, &capture.output[self.window.clone()]);
        report.conclude(trained.fit, trained.stop);
        Fitted { report, model: Some(model) }
    }

    /// The error of `modelled` times `gain`, against the power of the capture's samples `part`.
    fn error_db(
        &self,
        modelled: &[Complex64],
        gain: Complex64,
        target: &[Complex64],
        part: &Range<usize>,
    ) -> f64 {
        let errors = modelled.iter().zip(target).map(|(a, b)| (gain * a - b).norm_sqr());
        ratio_db(errors.sum(), energy(&self.reference()[part.clone()]))
    }

    /// Sets the errors to those on the capture as it is, of the cascade times `gain`.
    pub fn score(&self, Trained { cascade, fit, .. }: &mut Trained, gain: Complex64) {
        let error_db = |part: &Range<usize>| {
            let (input, reach) = (&self.subject.capture.input, cascade.shape.reach());
            let modelled = over(part, input, reach, |x| cascade.apply(x));
            Some(self.error_db(&modelled, gain, &self.target[part.clone()], part))
        };
        fit.train_nmse_db = error_db(&self.split.train);
        fit.validation_nmse_db = error_db(&self.split.validation);
    }

    /// The error on all of the data set's test split, if it has one. The model sees that split
    /// alone, as a file of its own.
    pub fn test_db(&self, cascade: &Cascade, gain: Complex64) -> Option<f64> {
        let part = self.subject.test_part(self.settings)?;
        let Capture { input, calibration, .. } = &self.subject.capture;
        // In the timing of the recording, since a delay rings at the ends.
        let fraction = calibration.delay - calibration.delay.round();
        let modelled = delay(&cascade.apply(&input[part.clone()]), fraction);
        let recorded = excerpt(&self.target, part.start as f64 - fraction, part.len());
        Some(self.error_db(&modelled, gain, &recorded, &part)).filter(|error| error.is_finite())
    }

    pub fn training(&self, ridge: Ridge) -> Training<'_> {
        Training {
            input: &self.subject.capture.input,
            target: &self.target,
            reference: self.reference(),
            through: None,
            split: self.split.clone(),
            ridge,
            start: self.start.clone(),
            settling: Settling::default(),
        }
    }

    /// Trains on the capture as it is, from the start as it is: the same problem for any method.
    pub async fn train_plainly(
        &self,
        lab: &mut Lab<'_>,
        stage: Stage<'_>,
    ) -> Result<Trained, Error> {
        let strength = self.settings.optional(&RIDGE).unwrap_or(LIGHT_RIDGE);
        let training = self.training(Ridge::plain(strength, &self.start.weights));
        Course::new(lab, self.settings, stage, &training).finish(&training).await
    }
}

pub async fn model(
    lab: &mut Lab<'_>,
    subject: &Subject,
    settings: &Settings,
) -> Result<Fitted, Error> {
    let modelling = Modelling::new(subject, settings, 1)?;
    let (capture, split) = (&subject.capture, &modelling.split);
    let (input, output) = (&capture.input, &capture.output);
    // The polynomials are pulled toward a wire, which a correction alone is nothing like.
    let is_like_a_wire = !subject.correction || modelling.start.shape.skip == Skip::All;
    let restrains = is_like_a_wire && settings.leaves_method_to_us();
    let polynomials = (restrains || !subject.correction)
        .then(|| baselines::fit(input, &modelling.target, split))
        .flatten();

    let show = &|trained| modelling.show(trained);
    let stage =
        Stage { name: modelling.name(), budget: settings.budget(), share: (0.0, 1.0), show };
    let mut trained = match &polynomials {
        Some(polynomials) if restrains => {
            RESTRAINT.train(lab, stage, &modelling, polynomials).await?
        }
        _ => modelling.train_plainly(lab, stage).await?,
    };

    let goes_on = !trained.was_cut_short() && !subject.correction;
    let cascade = &trained.cascade;
    let modelled = &|part: &_| over(part, input, cascade.shape.reach(), |x| cascade.apply(x));
    let drift = goes_on.then(|| Drift::find(modelled, output, split)).flatten();
    let gain = drift.as_ref().map_or(Complex64::ONE, |drift| drift.gain);
    if drift.is_some() {
        modelling.score(&mut trained, gain);
    }
    trained.fit.test_nmse_db = modelling.test_db(&trained.cascade, gain);

    let Fitted { mut report, mut model } = modelling.show(trained);
    model.iter_mut().for_each(|model| model.calibration.gain *= gain);
    report.notes.extend(drift.map(|drift| drift.finding()));
    if let Some(polynomials) = polynomials.filter(|_| goes_on) {
        report.baselines = baselines::score(&polynomials, capture, split, Gain::Latest);
    }
    Ok(Fitted { report, model })
}
