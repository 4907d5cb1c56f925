//! A report with its model.

use serde::{Deserialize, Serialize};

use crate::{Error, Report, SavedModel, json};

/// What a run has to show, at its end or so far.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct FitResult {
    /// The figures and the plots.
    pub report: Report,
    /// Absent before a fit, and in a link made without coefficients.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<SavedModel>,
}

impl FitResult {
    /// A report with its model, if it has one.
    pub fn new(report: Report, model: Option<SavedModel>) -> Self {
        Self { report, model }
    }

    /// States the capture's mean output power, unless a sweep table has.
    pub fn set_output_dbm(&mut self, dbm: Option<f64>) {
        if self.report.table.is_none() {
            self.report.output_dbm = dbm;
        }
        self.model.iter_mut().for_each(|own| own.full_scale_dbm = self.report.full_scale_dbm());
    }

    /// All of it, as [`Self::from_json`] reads it.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    /// Reads what [`Self::to_json`] wrote.
    pub fn from_json(json: &str) -> Result<Self, Error> {
        let result: Self = json::read("result", json)?;
        result.model.as_ref().map_or(Ok(()), SavedModel::validate)?;
        Ok(result)
    }
}
