//! The main figures. Each says whether it is measured or predicted.

use serde::Serialize;

use super::{fixed, or_dash};
use crate::report::Readings;
use crate::{Report, Task};

/// One of a result's main figures, as it is shown.
#[derive(Serialize, Default)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Figure {
    /// Also the page's test id.
    pub id: &'static str,
    /// What it measures.
    pub label: &'static str,
    /// The term, explained.
    pub meaning: &'static str,
    /// The measured value, if `value` is a prediction of what it becomes.
    pub before: Option<String>,
    /// A number, or a dash.
    pub value: String,
    /// Its unit, such as dBc.
    pub unit: &'static str,
    /// Whether it is measured or predicted, and what to compare it with.
    pub basis: String,
}

const EVM: &str = "Error vector magnitude: the error inside the signal's band after one complex \
    gain. The equalised figure is after one gain for each frequency, as a demodulator's \
    would be. Both are taken from spectra, not from demodulated symbols. Lower is better.";
const NMSE: &str = "Normalised mean square error: the power of the model's error against the \
    signal's, on samples that were not trained on. Lower is better.";
const BACK_OFF: &str = "The output power that is given up to keep the peaks below saturation. PAPR \
    is the peak-to-average power ratio in dB, before and after predistortion. The peak is a \
    percentage of the largest input that the amplifier was measured at.";

impl Report {
    pub(super) fn figures(&self) -> Vec<Figure> {
        match self.task {
            Task::Correction => vec![self.nmse()],
            Task::Amplifier => vec![self.leakage(), self.evm(), self.nmse()],
            Task::Linearise => vec![self.leakage(), self.evm(), self.nmse(), self.back_off()],
        }
    }

    /// A measured value, and what it is predicted to become if there is a predistorter.
    pub(super) fn change(
        &self,
        measured: Option<f64>,
        predicted: Option<f64>,
        decimals: usize,
    ) -> Figure {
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

    /// The readings of the output, and those that are predicted.
    pub(super) fn readings(&self) -> [Option<&Readings>; 2] {
        let predicted =
            self.linearised.as_ref().and_then(|linearised| linearised.readings.as_ref());
        [self.analysis.as_ref().map(|analysis| &analysis.output), predicted]
    }

    /// A further reading and what it is predicted to become, to follow a figure's basis.
    pub(super) fn aside(
        &self,
        name: &str,
        read: fn(&Readings) -> Option<f64>,
        decimals: usize,
    ) -> String {
        let values: Vec<_> = self
            .readings()
            .into_iter()
            .flatten()
            .filter_map(read)
            .map(|value| fixed(value, decimals))
            .collect();
        if values.is_empty() {
            String::new()
        } else {
            format!(" · {name} {}", values.join(" → "))
        }
    }

    fn evm(&self) -> Figure {
        let predicted = self.linearised.as_ref().filter(|linearised| !linearised.withheld);
        let mut figure =
            self.change(self.measured.evm_percent, predicted.map(|l| l.evm_percent), 2);
        figure.basis += &self.aside("equalised", |readings| readings.evm_percent, 2);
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
        let dbm = self.predicted_dbm();
        let basis = dbm.map_or(basis.clone(), |dbm| format!("{} dBm · {basis}", fixed(dbm, 1)));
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
