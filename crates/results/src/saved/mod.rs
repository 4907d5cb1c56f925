//! The model file: a fitted model with the constants that tie it to its capture's units.

mod predistorter;

use std::ops::Range;

use dpd_model::{AnyModel, Model};
use dpd_signal::Complex64;
use dpd_signal::align::Calibration;
use dpd_signal::channels::Channels;
use dpd_signal::delay::delay;
use dpd_signal::plan::ChannelPlan;
pub use predistorter::Predistorter;
use serde::{Deserialize, Serialize};

use crate::report::Round;
use crate::{Ends, Error, RecordedSettings, Task};

const FORMAT: &str = "dpd-playground-model";
const VERSION: u64 = 1;

/// More than the reach of the filter that delays a signal by a fraction of a sample.
pub(crate) const DELAY_REACH: usize = 1024;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SavedModel {
    format: String,
    version: u64,
    pub task: Task,
    pub settings: RecordedSettings,
    pub sample_rate_hz: Option<f64>,
    pub calibration: Calibration,
    /// The model of the amplifier, or of the correction.
    #[serde(flatten)]
    pub model: AnyModel,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub predistorter: Option<Predistorter>,
    /// The channels and leakage of the signal before predistortion, for later rounds.
    pub channels: Option<Channels>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub plan: Option<ChannelPlan>,
    pub input_aclr_db: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rounds: Vec<Round>,
}

impl SavedModel {
    pub fn new(task: Task, calibration: Calibration, model: AnyModel) -> Self {
        Self {
            format: FORMAT.into(),
            version: VERSION,
            task,
            settings: RecordedSettings::default(),
            sample_rate_hz: None,
            calibration,
            model,
            predistorter: None,
            channels: None,
            plan: None,
            input_aclr_db: None,
            rounds: Vec::new(),
        }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    /// Reads a model file of any released version. `name` is the file's, for messages.
    pub fn from_json(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let refuse = |problem: String| Error(format!("{name}: {problem}"));
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let file: serde_json::Value = serde_json::from_slice(bytes)
            .map_err(|error| refuse(format!("this is not a whole model file ({error}).")))?;
        if file["format"] != FORMAT {
            return Err(refuse("this JSON file is not a DPD Playground model.".into()));
        }
        if let Some(version) = file["version"].as_u64().filter(|&version| version > VERSION) {
            return Err(refuse(format!(
                "the model has version {version}, and this program reads up to {VERSION}. Update it."
            )));
        }
        let model = Self::deserialize(file)
            .map_err(|error| refuse(format!("the model is damaged ({error}).")))?;
        model.validate().map_err(|error| refuse(error.0))?;
        Ok(model)
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        self.model.validate()?;
        self.predistorter.iter().try_for_each(|predistorter| predistorter.model.validate())?;
        let Calibration { input_peak, gain, delay } = self.calibration;
        let drive = |p: &Predistorter| {
            p.limit > 0.0 && p.target_gain > 0.0 && p.model.pairs_with(&self.model)
        };
        let carriers = |c: Channels| c.bandwidth > 0.0 && (1..=4096).contains(&c.carriers);
        let sound = input_peak > 0.0 && gain.norm() > 0.0 && delay.abs() < 1e9;
        match sound
            && self.predistorter.as_ref().is_none_or(drive)
            && self.channels.is_none_or(carriers)
            && self.plan.as_ref().is_none_or(ChannelPlan::is_sound)
        {
            true => Ok(()),
            false => Err(Error(
                "The model's calibration, channels or predistorter is out of range.".into(),
            )),
        }
    }

    pub(crate) fn models_mut(&mut self) -> impl Iterator<Item = &mut AnyModel> {
        std::iter::once(&mut self.model).chain(self.predistorter.iter_mut().map(|p| &mut p.model))
    }

    /// Whether the model's output is the input plus what it stands for.
    pub(crate) fn subtracts_input(&self) -> bool {
        self.task == Task::Correction && self.model.adds_to_input()
    }

    /// The amplifier's output or the correction over `window`, in units of the input peak.
    pub fn response(&self, input: &[Complex64], window: &Range<usize>) -> Vec<Complex64> {
        let mut output = self.model.apply_within(input, window);
        if self.subtracts_input() {
            output.iter_mut().zip(&input[window.clone()]).for_each(|(y, x)| *y -= x);
        }
        output
    }

    /// The predistorter if there is one, else the fitted model, in the capture's own units and
    /// timing.
    pub fn apply(&self, signal: &[Complex64]) -> Vec<Complex64> {
        let Calibration { input_peak, gain, delay: lateness } = self.calibration;
        let input: Vec<_> = signal.iter().map(|x| x / input_peak).collect();
        let whole = &(0..input.len());
        if let Some(predistorter) = &self.predistorter {
            return predistorter.drive(&input, whole).iter().map(|u| u * input_peak).collect();
        }
        let mut output = self.response(&input, whole);
        output.iter_mut().for_each(|y| *y *= gain * input_peak);
        delay(&output, lateness)
    }

    /// Like [`Self::apply`], which takes zeros beyond the signal's ends.
    pub fn apply_with(&self, signal: &[Complex64], ends: Ends) -> Vec<Complex64> {
        if ends == Ends::Zero || signal.is_empty() {
            return self.apply(signal);
        }
        // Whole periods of delay change nothing, and whole samples only turn the loop.
        let (mut prompt, whole) = (self.clone(), self.calibration.delay.round());
        prompt.calibration.delay -= whole;
        let reach = self
            .predistorter
            .as_ref()
            .map_or(self.model.reach() + DELAY_REACH, |p| p.model.reach());
        let mut output = ends.apply(signal, reach, |extended| prompt.apply(extended));
        if self.predistorter.is_none() {
            output.rotate_right(whole.rem_euclid(signal.len() as f64) as usize);
        }
        output
    }
}
