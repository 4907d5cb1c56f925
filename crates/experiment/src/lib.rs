//! Settings, tasks, reports, saved models and links of DPD Playground.
//!
//! Data goes one way: files → [`capture`] → [`Subject`] → [`Lab::fit`] → [`Fitted`] → plots, a
//! model file or a [`link`].

pub mod benchmark;
pub mod capture;
pub mod examples;
mod hardware;
mod lab;
pub mod link;
pub mod report;
mod rounds;
pub mod saved;
pub mod settings;
mod split;
pub mod studies;
mod subject;
mod tasks;
mod training;

pub use dpd_optim::Stop;
pub use hardware::Hardware;
pub use lab::{Host, Lab, Status, Unattended};
use serde::{Deserialize, Serialize};
pub use subject::Subject;

/// What a run has to show, at its end or so far.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Fitted {
    pub report: report::Report,
    /// Absent before a fit, and in a link made without coefficients.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<saved::SavedModel>,
}

impl Fitted {
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    pub fn from_json(json: &str) -> Result<Self, Error> {
        let fitted: Self = read_json(json)
            .map_err(|error| Error(format!("The result cannot be read ({error}).")))?;
        fitted.model.as_ref().map_or(Ok(()), saved::SavedModel::validate)?;
        Ok(fitted)
    }
}

/// By way of a `Value`, as links and model files are, so the page carries each type's reader once.
fn read_json<T: serde::de::DeserializeOwned>(json: &str) -> serde_json::Result<T> {
    serde_json::from_value(serde_json::from_slice(json.as_bytes())?)
}

/// Why something could not be done, as sentences for the user.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub String);

impl From<capture::CaptureError> for Error {
    fn from(error: capture::CaptureError) -> Self {
        Self(error.to_string())
    }
}

impl From<dpd_model::BackendError> for Error {
    fn from(error: dpd_model::BackendError) -> Self {
        Self(error.0)
    }
}

impl From<dpd_model::ShapeError> for Error {
    fn from(error: dpd_model::ShapeError) -> Self {
        Self(error.to_string())
    }
}
