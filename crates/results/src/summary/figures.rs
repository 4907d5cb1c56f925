//! The headline figures. Each says whether it is measured or predicted.

use serde::Serialize;

use super::{fixed, mean_db, or_dash};
use crate::{Report, Task};

#[derive(Serialize, Default)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Figure {
    /// Also the page's test id.
    pub id: &'static str,
    pub label: &'static str,
    /// The term, explained.
    pub meaning: &'static str,
    /// The measured value, if `value` is a prediction of what it becomes.
    pub before: Option<String>,
    /// A number, or a dash.
    pub value: String,
    pub unit: &'static str,
    /// Whether it is measured or predicted, and what to compare it with.
    pub basis: String,
}

const ACLR: &str = "Adjacent-channel leakage ratio: the power spilled into the next channel, \
    against the strongest carrier; the mean of the lower and the upper side. Lower is better.";
const EVM: &str = "Error vector magnitude: the error inside the signal's band after one complex \
    gain. It is taken from spectra, not from demodulated symbols. Lower is better.";
const NMSE: &str = "Normalised mean square error: the power of the model's error against the \
    signal's, on samples that were not trained on. Lower is better.";
const BACK_OFF: &str = "The output power given up so that the peaks fit under the amplifier's \
    ceiling. PAPR is the peak-to-average power ratio in dB, before and after predistortion; the peak is \
    against the largest input that the amplifier was measured at.";

impl Report {
    pub(super) fn figures(&self) -> Vec<Figure> {
        match self.task {
            Task::Correction => vec![self.nmse()],
            Task::Amplifier => vec![self.aclr(), self.evm(), self.nmse()],
            Task::Linearise => vec![self.aclr(), self.evm(), self.nmse(), self.back_off()],
        }
    }

    /// A measured value, and what it is predicted to become if there is a predistorter.
    fn change(&self, measured: Option<f64>, predicted: Option<f64>, decimals: usize) -> Figure {
        let (word, measured) = (self.measured_word(), or_dash(measured, decimals));
        match predicted {
            Some(predicted) => Figure {
                before: Some(measured),
                value: fixed(predicted, decimals),
                basis: format!("{word} → predicted"),
                ..Figure::default()
            },
            None => Figure { value: measured, basis: word.into(), ..Figure::default() },
        }
    }

    fn aclr(&self) -> Figure {
        let predicted = self.linearised.as_ref().and_then(|linearised| linearised.aclr_predicted);
        let mut figure =
            self.change(self.measured.output_aclr.map(mean_db), predicted.map(mean_db), 1);
        figure.basis = match predicted.or(self.measured.output_aclr).zip(self.measured.input_aclr) {
            Some((sides, input)) => format!(
                "{} · sides {}, {} · input {}",
                figure.basis,
                fixed(sides.lower_db, 1),
                fixed(sides.upper_db, 1),
                fixed(mean_db(input), 1)
            ),
            None => "the adjacent channels lie outside the capture's band".into(),
        };
        Figure { id: "aclr", label: "ACLR", meaning: ACLR, unit: "dBc", ..figure }
    }

    fn evm(&self) -> Figure {
        let predicted = self.linearised.as_ref().map(|linearised| linearised.evm_percent);
        let figure = self.change(self.measured.evm_percent, predicted, 2);
        Figure { id: "evm", label: "EVM", meaning: EVM, unit: "%", ..figure }
    }

    fn nmse(&self) -> Figure {
        let fit = self.fit.as_ref();
        let basis = match fit.and_then(|fit| fit.train_nmse_db) {
            Some(train) => format!("held out · training {}", fixed(train, 2)),
            None => "no model yet".into(),
        };
        Figure {
            id: "validation-nmse",
            label: "Model error (NMSE)",
            meaning: NMSE,
            before: None,
            value: or_dash(fit.and_then(|fit| fit.validation_nmse_db), 2),
            unit: "dB",
            basis,
        }
    }

    fn back_off(&self) -> Figure {
        let papr = format!("PAPR {}", fixed(self.measured.input_papr_db, 1));
        let basis = match &self.linearised {
            Some(drive) => format!(
                "{papr} → {} · peak {:.0} %",
                fixed(drive.papr_db, 1),
                100.0 * super::stored(drive.peak)
            ),
            None => format!("{papr} dB"),
        };
        Figure {
            id: "back-off",
            label: "Back-off",
            meaning: BACK_OFF,
            before: None,
            value: or_dash(self.linearised.as_ref().map(|linearised| linearised.back_off_db), 1),
            unit: "dB",
            basis,
        }
    }
}
