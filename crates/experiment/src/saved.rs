//! The model file, for models that are cascades.

use dpd_model::{AnyModel, Cascade};
pub use dpd_results::Language;
use dpd_signal::Complex64;
use dpd_signal::align::Calibration;
use dpd_signal::channels::Channels;
use dpd_signal::plan::ChannelPlan;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::report::Round;
use crate::settings::Task;

/// See [`dpd_results::Predistorter`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Predistorter {
    /// Turns the signal into the drive.
    pub cascade: Cascade,
    /// The gain of the linearised amplifier, against the calibration's.
    pub target_gain: f64,
    /// The largest drive, over the input peak.
    pub limit: f64,
}

/// See [`dpd_results::SavedModel`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "dpd_results::SavedModel", into = "dpd_results::SavedModel")]
pub struct SavedModel {
    /// What was fitted.
    pub task: Task,
    /// Those of the fit, as a query.
    pub settings: String,
    /// The capture's, if it had one.
    pub sample_rate_hz: Option<f64>,
    /// Ties the model to the capture's units and timing.
    pub calibration: Calibration,
    /// The model of the amplifier, or of the correction.
    pub cascade: Cascade,
    /// Present after the task `linearise`.
    pub predistorter: Option<Predistorter>,
    /// Those of the signal before predistortion.
    pub channels: Option<Channels>,
    /// The leakage of the signal before predistortion.
    pub input_aclr_db: Option<f64>,
    /// The rounds that led to this model.
    pub rounds: Vec<Round>,
    plan: Option<ChannelPlan>,
    range: Option<dpd_results::MeasuredRange>,
}

impl SavedModel {
    /// The text of the model file.
    pub fn to_json(&self) -> String {
        self.current().to_json()
    }

    /// Reads a model file that holds only cascades. `name` is the file's, for messages.
    pub fn from_json(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        dpd_results::SavedModel::from_json(name, bytes)?.try_into()
    }

    /// The amplifier's, and then any predistorter's.
    pub fn cascades(&self) -> impl Iterator<Item = &Cascade> {
        std::iter::once(&self.cascade).chain(self.predistorter.iter().map(|p| &p.cascade))
    }

    /// See [`dpd_results::SavedModel::apply`].
    pub fn apply(&self, signal: &[Complex64]) -> Vec<Complex64> {
        self.current().apply(signal)
    }

    /// See [`dpd_results::SavedModel::to_code`].
    pub fn to_code(&self, language: Language) -> String {
        self.current().to_code(language)
    }

    fn current(&self) -> dpd_results::SavedModel {
        self.clone().into()
    }
}

impl From<SavedModel> for dpd_results::SavedModel {
    fn from(old: SavedModel) -> Self {
        let mut saved = Self::new(old.task, old.calibration, old.cascade.into());
        let current = |p: Predistorter| {
            dpd_results::Predistorter::new(p.cascade.into(), p.target_gain, p.limit)
        };
        (saved.settings, saved.predistorter) = (old.settings.into(), old.predistorter.map(current));
        (saved.sample_rate_hz, saved.channels) = (old.sample_rate_hz, old.channels);
        (saved.input_aclr_db, saved.rounds) = (old.input_aclr_db, old.rounds);
        saved.plan = old.plan.filter(|plan| Some(plan.channels()) == old.channels);
        saved.range = old.range;
        saved
    }
}

impl TryFrom<dpd_results::SavedModel> for SavedModel {
    type Error = Error;

    fn try_from(saved: dpd_results::SavedModel) -> Result<Self, Error> {
        if !saved.is_only_cascades() {
            return Err(more_than_cascades());
        }
        let old = |dpd_results::Predistorter { model, target_gain, limit, .. }| {
            cascade(model).map(|cascade| Predistorter { cascade, target_gain, limit })
        };
        Ok(Self {
            task: saved.task,
            settings: saved.settings.into(),
            sample_rate_hz: saved.sample_rate_hz,
            calibration: saved.calibration,
            cascade: cascade(saved.model)?,
            predistorter: saved.predistorter.map(old).transpose()?,
            channels: saved.channels,
            input_aclr_db: saved.input_aclr_db,
            rounds: saved.rounds,
            plan: saved.plan,
            range: saved.range,
        })
    }
}

fn cascade(model: AnyModel) -> Result<Cascade, Error> {
    match model {
        AnyModel::Cascade(cascade) => Ok(cascade),
        _ => Err(more_than_cascades()),
    }
}

fn more_than_cascades() -> Error {
    Error("The model is not a cascade alone. Open it with the crate dpd-results.".into())
}
