//! An entrant's error as a model of the amplifier, on the samples that a fit holds out.

use std::ops::Range;

use dpd_model::Model;
use dpd_results::score::Row;
use dpd_results::{SavedModel, Task};
use dpd_signal::Complex64;
use dpd_signal::align::align;
use dpd_signal::metrics::nmse_db;
use dpd_train::Signals;

use crate::parts::Parts;
use crate::{FitConfig, Measurement, TaskError};

/// Any model of an amplifier leaves less than this; an unrelated signal leaves about 0 dB.
const UNRELATED_DB: f64 = -6.0;

/// An output may lack this many samples of a split, which its alignment cut off.
const MOST_MISSING: usize = 128;

pub struct Examiner<'a> {
    measurement: &'a Measurement,
    parts: Parts<'a>,
}

impl<'a> Examiner<'a> {
    pub fn new(measurement: &'a Measurement, config: &FitConfig) -> Result<Self, TaskError> {
        let parts = Parts::new(measurement, config.train_share, &config.recipe.untrained()?, 1)?;
        Ok(Self { measurement, parts })
    }

    pub fn signals(&self) -> Signals<'_> {
        self.parts.signals()
    }

    /// Of a model that was fitted to [`Self::signals`].
    pub fn of_model(&self, model: &impl Model, row: &mut Row) {
        let signals = self.signals();
        let validation = &signals.split.validation;
        row.validation_nmse_db = Some(signals.error_db(model, Complex64::ONE, validation));
        row.test_nmse_db = self.parts.test_db(model, Complex64::ONE);
    }

    /// Its receiver may have had another gain and delay than this capture's.
    pub fn of_saved(&self, saved: &SavedModel, row: &mut Row) -> Option<()> {
        let capture = &self.measurement.capture;
        let scale = capture.calibration.input_peak / saved.calibration.input_peak;
        let input: Vec<_> = capture.input.iter().map(|x| x * scale).collect();
        let mut output = saved.response(&input, &(0..input.len()));
        if saved.task == Task::Correction {
            output.iter_mut().zip(&input).for_each(|(error, x)| *error = x - *error);
        }
        self.of_output(&output, row)
    }

    /// `output` may have any delay and gain, and cover only one of the splits. `None` if it is
    /// nothing like the capture's.
    pub fn of_output(&self, output: &[Complex64], row: &mut Row) -> Option<()> {
        let measured = &self.measurement.capture.output;
        let aligned =
            align(measured, output).ok().filter(|own| own.linear_nmse_db < UNRELATED_DB)?;
        // What it does not cover stays not a number, wherever the splits take their samples from.
        let mut modelled = vec![Complex64::new(f64::NAN, 0.0); measured.len()];
        let covered = modelled[aligned.offset..].iter_mut().zip(&aligned.output);
        covered.for_each(|(to, y)| *to = y * aligned.calibration.input_peak);

        let signals = self.signals();
        let validation = &signals.split.validation;
        row.validation_nmse_db = error_db(&self.parts.of(&modelled), signals.target, validation);
        row.test_nmse_db = self.parts.test().and_then(|test| error_db(&modelled, measured, test));
        Some(())
    }
}

fn error_db(modelled: &[Complex64], measured: &[Complex64], part: &Range<usize>) -> Option<f64> {
    let pairs = modelled[part.clone()].iter().zip(&measured[part.clone()]);
    let (modelled, measured): (Vec<_>, Vec<_>) = pairs.filter(|(y, _)| y.is_finite()).unzip();
    let is_covered = !modelled.is_empty() && modelled.len() + MOST_MISSING >= part.len();
    is_covered.then(|| nmse_db(&modelled, &measured))
}
