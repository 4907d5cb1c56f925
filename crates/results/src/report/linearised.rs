//! The figures of a predistorter, of the baselines beside it, and of the rounds that led to it.

use dpd_signal::metrics::Aclr;
use serde::{Deserialize, Serialize};

use super::TrainingReport;

/// Every figure is a prediction, on held-out samples.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Linearised {
    pub fit: TrainingReport,
    /// By a model of another family, with what that leaves unexplained added back.
    pub aclr_predicted: Option<Aclr>,
    /// By the model that the predistorter was made from: far too good.
    pub aclr_own_model: Option<Aclr>,
    /// Of the unexplained part alone.
    pub aclr_floor: Option<Aclr>,
    pub evm_percent: f64,
    /// The target gain below the capture's least-squares gain.
    pub back_off_db: f64,
    /// The predistorted peak, over the largest input that the amplifier was measured at.
    pub peak: f64,
    pub papr_db: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Baseline {
    pub name: String,
    pub parameters: usize,
    pub multiplications: usize,
    /// As a model of the amplifier.
    pub validation_nmse_db: f64,
    /// As a predistorter.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub aclr_predicted_db: Option<f64>,
}

/// One capture of the amplifier. The first is without predistortion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Round {
    /// Its ACLR, the mean of both sides.
    pub measured_db: Option<f64>,
    /// The ACLR predicted for the predistorter that was made from it.
    pub next_predicted_db: Option<f64>,
}
