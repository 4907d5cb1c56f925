//! What a predistorter is predicted to do, as the user sees it.

use std::ops::Range;

use dpd_model::Cascade;
use dpd_model::polynomial::{self, Polynomial};
use dpd_optim::Stop;
use dpd_signal::Complex64;
use dpd_signal::metrics::{evm_percent, papr_db, peak};

use super::judge::Judge;
use super::target::Target;
use crate::Fitted;
use crate::report::{Baseline, Fit, Linearised, Trace};
use crate::saved::{Predistorter, limited};
use crate::tasks::{Modelling, baselines, over};

pub struct Prediction<'a> {
    modelling: &'a Modelling<'a>,
    target: &'a Target,
    judge: Judge<Polynomial>,
}

impl<'a> Prediction<'a> {
    pub fn new(modelling: &'a Modelling<'a>, target: &'a Target, polynomial: Polynomial) -> Self {
        let judge = Judge::new(polynomial, &modelling.subject.capture, &modelling.window);
        Self { modelling, target, judge }
    }

    /// What `predistort`, which looks `reach` each way, makes of the plotted samples and of those
    /// beside them that an amplifier model reads; and where the plotted ones lie in that.
    fn drive(
        &self,
        reach: usize,
        predistort: impl FnOnce(&[Complex64]) -> Vec<Complex64>,
    ) -> (Vec<Complex64>, Range<usize>) {
        let Modelling { subject, window, start, .. } = self.modelling;
        let (signal, margin) = (subject.signal(), start.shape.reach().max(polynomial::REACH));
        let wide = window.start.saturating_sub(margin)..signal.len().min(window.end + margin);
        (over(&wide, signal, reach, predistort), window.start - wide.start..window.end - wide.start)
    }

    /// The polynomials as predistorters, by indirect learning. Their judge is the cascade.
    pub fn of_baselines(&self, baselines: &mut [Baseline], amplifier: &Cascade) {
        let Modelling { subject, split, window, viewer, .. } = self.modelling;
        let capture = &subject.capture;
        let Some(inverses) =
            baselines::fit(&self.target.undo(&capture.output), &capture.input, split)
        else {
            return;
        };
        let judge = Judge::new(amplifier.clone(), capture, window);
        for (baseline, inverse) in baselines.iter_mut().zip(inverses.both()) {
            let drive = |signal: &[_]| limited(inverse.apply(signal), self.target.limit);
            let (drive, inner) = self.drive(polynomial::REACH, drive);
            let predicted = judge.play(&drive, &inner);
            baseline.aclr_predicted_db = viewer.aclr(&predicted).map(|aclr| aclr.mean_db());
        }
    }

    /// Adds a predistorter to the result of the first stage. `made_with` is the amplifier model
    /// that it was trained for.
    pub fn show(
        &self,
        Fitted { mut report, mut model }: Fitted,
        cascade: Cascade,
        made_with: Option<&Cascade>,
        (fit, stop): (Fit, Option<Stop>),
    ) -> Fitted {
        let Modelling { subject, window, viewer, .. } = self.modelling;
        let (signal, reach) = (subject.signal(), cascade.shape.reach());
        let Target { gain, limit, .. } = *self.target;
        let predistorter = Predistorter { cascade, target_gain: gain, limit };

        let (drive, inner) = self.drive(reach, |signal| predistorter.normalised(signal));
        let predicted = self.judge.play(&drive, &inner);
        let own = made_with.map(|amplifier| over(&inner, &drive, reach, |u| amplifier.apply(u)));

        report.hide(Trace::Model);
        let channels = &subject.capture.channels;
        let linearised = Linearised {
            aclr_predicted: viewer.plot(&mut report, Trace::Predicted, &predicted),
            aclr_own_model: own.and_then(|own| viewer.aclr(&own)),
            aclr_floor: viewer.aclr_of_error(self.judge.unexplained(), &predicted),
            evm_percent: evm_percent(&predicted, &signal[window.clone()], channels),
            back_off_db: self.target.back_off_db(),
            peak: peak(&drive[inner.clone()]) / limit,
            papr_db: papr_db(&drive[inner]),
            fit,
        };
        if let Some(round) = report.rounds.last_mut() {
            round.next_predicted_db = linearised.aclr_predicted.map(|aclr| aclr.mean_db());
        }
        subject.demodulate(&mut report, Trace::Predicted, &predicted, window);
        report.conclude_linearised(linearised, stop);
        if let Some(model) = &mut model {
            model.rounds.clone_from(&report.rounds);
            model.predistorter = Some(predistorter);
        }
        Fitted { report, model }
    }
}
