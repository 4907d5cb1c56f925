//! Coefficients and tables as CSV.

use dpd_model::terms::{Factor, Term, TermSum};
use dpd_model::{BlockLayout, Cascade};
use dpd_signal::Complex64;

use super::FixedPredistorter;
use crate::{Error, SavedModel};

impl SavedModel {
    /// The coefficients of the predistorter, or else of the model.
    pub(super) fn to_csv(&self) -> Result<String, Error> {
        let model = self.predistorter.as_ref().map_or(&self.model, |own| &own.model);
        let has_imbalance = self.predistorter.as_ref().is_some_and(|own| own.imbalance.is_some());
        let slow = self.predistorter.as_ref().map_or(&self.slow_memory, |own| &own.slow_memory);
        let sum = model.as_sum().filter(|_| slow.is_none());
        let sum = sum.map(|sum| of_sum(sum, self.calibration.input_peak));
        let with_slow =
            |cascade| of_cascade(cascade) + &slow.as_ref().map_or_else(String::new, of_slow);
        sum.or_else(|| model.as_cascade().map(with_slow)).filter(|_| !has_imbalance).ok_or_else(
            || {
                Error(
                    "This model is not one list of coefficients. Export it as a function, or set \
                 `predistorter` to `gmp`, `mp` or `lut`."
                        .into(),
                )
            },
        )
    }
}

/// In the capture's units, so that the rows need no other constant.
fn of_sum(sum: &TermSum, peak: f64) -> String {
    let mut text = String::from("factor,delay,lag,order,amplitude,real,imaginary\n");
    for (Term { tap, order, entries }, weights) in sum.terms() {
        let of_factor = match tap.factor {
            Factor::One => 1,
            Factor::Slow => -2,
            _ => 0,
        };
        let unit = peak.powi(of_factor - order as i32);
        for (entry, weight) in weights.iter().map(|weight| weight * unit).enumerate() {
            let amplitude = match entries {
                1 => String::new(),
                _ => format!("{:e}", peak * entry as f64 / (entries - 1) as f64),
            };
            let (factor, re, im) = (tap.factor.name(), weight.re, weight.im);
            text +=
                &format!("{factor},{},{},{order},{amplitude},{re:e},{im:e}\n", tap.delay, tap.lag);
        }
    }
    text
}

fn of_cascade(cascade: &Cascade) -> String {
    let (shape, mut text) =
        (cascade.shape, String::from("layer,block,part,index,real,imaginary\n"));
    let BlockLayout { gains, table_filter, shaping_filter, branch_filters } = shape.layout();
    let parts = [
        ("table", gains),
        ("table filter", table_filter),
        ("shaping filter", shaping_filter),
        ("branch filters", branch_filters),
    ];
    for number in 0..shape.block_count() {
        let (weights, layer, block) =
            (cascade.block(number), number / shape.blocks, number % shape.blocks);
        for (part, range) in &parts {
            for (index, weight) in weights[range.clone()].iter().enumerate() {
                text +=
                    &format!("{layer},{block},{part},{index},{:e},{:e}\n", weight.re, weight.im);
            }
        }
    }
    text
}

/// As rows of a cascade's layer −1, whose blocks are the time constants and whose index is the order.
fn of_slow(sum: &TermSum) -> String {
    let row = |(Term { tap, order, .. }, weights): (Term, Vec<Complex64>)| {
        format!("-1,{},slow memory,{order},{:e},{:e}\n", tap.lag, weights[0].re, weights[0].im)
    };
    sum.terms().map(row).collect()
}

impl FixedPredistorter<'_> {
    /// The tables of the exported C, one entry to a row.
    pub(super) fn to_csv(&self) -> String {
        let mut text =
            String::from("table,factor,delay,lag,shift,entry,amplitude,real,imaginary\n");
        for (number, table) in self.integers.tables.iter().enumerate() {
            let (tap, intervals) = (table.tap, (table.entries.len() - 1).max(1));
            let start =
                format!("{number},{},{},{},{}", tap.factor.name(), tap.delay, tap.lag, table.shift);
            for (at, entry) in table.entries.iter().enumerate() {
                let amplitude = self.input_peak * at as f64 / intervals as f64;
                text += &format!("{start},{at},{amplitude:e},{},{}\n", entry.re, entry.im);
            }
        }
        text
    }
}
