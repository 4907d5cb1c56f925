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
    pub cascade: Cascade,
    pub target_gain: f64,
    pub limit: f64,
}

/// See [`dpd_results::SavedModel`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "dpd_results::SavedModel", into = "dpd_results::SavedModel")]
pub struct SavedModel {
    pub task: Task,
    pub settings: String,
    pub sample_rate_hz: Option<f64>,
    pub calibration: Calibration,
    pub cascade: Cascade,
    pub predistorter: Option<Predistorter>,
    pub channels: Option<Channels>,
    pub input_aclr_db: Option<f64>,
    pub rounds: Vec<Round>,
    plan: Option<ChannelPlan>,
}

impl SavedModel {
    pub fn to_json(&self) -> String {
        self.current().to_json()
    }

    pub fn from_json(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        dpd_results::SavedModel::from_json(name, bytes)?.try_into()
    }

    pub fn cascades(&self) -> impl Iterator<Item = &Cascade> {
        std::iter::once(&self.cascade).chain(self.predistorter.iter().map(|p| &p.cascade))
    }

    pub fn apply(&self, signal: &[Complex64]) -> Vec<Complex64> {
        self.current().apply(signal)
    }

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
