//! The figures of a predistorter, of the baselines beside it, and of the rounds that led to it.

use dpd_signal::metrics::Aclr;
use serde::{Deserialize, Serialize};

use super::{Readings, TrainingReport};

/// Every figure is a prediction, for the whole waveform.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Linearised {
    pub fit: TrainingReport,
    /// By the validation model, with what that leaves unexplained added back: what this
    /// receiver will show. `None` also if the capture cannot support a prediction.
    pub aclr_predicted: Option<Aclr>,
    /// By the model that the predistorter was made from: far too good.
    pub aclr_own_model: Option<Aclr>,
    /// Of the receiver's noise alone.
    pub aclr_floor: Option<Aclr>,
    pub evm_percent: f64,
    /// The target gain below the capture's least-squares gain.
    pub back_off_db: f64,
    /// The predistorted peak, over the largest input that the amplifier was measured at.
    pub peak: f64,
    pub papr_db: f64,
    /// The prediction without the receiver's noise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub aclr_amplifier_alone: Option<Aclr>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub readings: Option<Readings>,
    /// The capture cannot support a prediction, and a note says why.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub withheld: bool,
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
