//! A report with its model.

use dpd_results::FitResult;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::link::Link;
use crate::report::Report;
use crate::saved::SavedModel;

/// See [`FitResult`]. A model that is not a cascade is left out.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "FitResult", into = "FitResult")]
pub struct Fitted {
    /// The figures and the plots.
    pub report: Report,
    /// Absent before a fit, and in a link without coefficients.
    pub model: Option<SavedModel>,
}

impl Fitted {
    /// All of it, as [`Self::from_json`] reads it.
    pub fn to_json(&self) -> String {
        FitResult::from(self.clone()).to_json()
    }

    /// Reads what [`Self::to_json`] wrote.
    pub fn from_json(json: &str) -> Result<Self, Error> {
        FitResult::from_json(json).map(Self::from)
    }

    /// See [`FitResult::first_release_link`].
    pub fn link(&self, address: &str, with_coefficients: bool) -> Result<Link, Error> {
        FitResult::from(self.clone()).first_release_link(address, with_coefficients)
    }

    /// See [`FitResult::from_link`].
    pub fn from_link(fragment: &str) -> Result<Self, Error> {
        FitResult::from_link(fragment).map(Self::from)
    }
}

impl From<FitResult> for Fitted {
    fn from(FitResult { report, model, .. }: FitResult) -> Self {
        Self { report: report.into(), model: model.and_then(|model| model.try_into().ok()) }
    }
}

impl From<Fitted> for FitResult {
    fn from(Fitted { report, model }: Fitted) -> Self {
        Self::new(report.into(), model.map(Into::into))
    }
}
