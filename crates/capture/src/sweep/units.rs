//! The numbers of a sweep table in dBm, radians and watts.

use dpd_formats::sweep::Quantity;
use serde::Deserialize;

use super::columns::{Column, companions};
use crate::{CaptureError, Code, Finding};

/// A phase that spans less than this may as well be in radians as in degrees.
const RADIANS_SPAN: f64 = 1.6;

/// What a column of powers is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum PowerUnit {
    /// Decibels above a milliwatt.
    Dbm,
    /// Decibels above a watt.
    Dbw,
    /// Watts.
    W,
    /// Milliwatts.
    Mw,
}

impl PowerUnit {
    fn stated(column: &Column) -> Option<Self> {
        let names: [(&[&str], _); 4] = [
            (&["dbm"], Self::Dbm),
            (&["dbw"], Self::Dbw),
            (&["mw"], Self::Mw),
            (&["w", "watt", "watts"], Self::W),
        ];
        names.into_iter().find(|(words, _)| column.says(words)).map(|(_, unit)| unit)
    }

    fn dbm(self, value: f64) -> f64 {
        match self {
            Self::Dbm => value,
            Self::Dbw => value + 30.0,
            Self::Mw => 10.0 * value.log10(),
            Self::W => 10.0 * value.log10() + 30.0,
        }
    }
}

/// The input's and the output's power in each row, in dBm.
pub fn powers(
    [input, output]: [&Column; 2],
    given: Option<PowerUnit>,
    findings: &mut Vec<Finding>,
) -> Result<Vec<[f64; 2]>, CaptureError> {
    let is_gain = output.quantity == Some(Quantity::Gain);
    let [first, second] = [input, output].map(|column| PowerUnit::stated(column).or(given));
    let is_negative = |column: &Column| column.values.iter().any(|value| *value < 0.0);
    let is_in_decibels =
        is_negative(input) || is_negative(output) || !is_gain && differs_steadily(input, output);
    let guess = is_in_decibels.then_some(PowerUnit::Dbm);
    let ask = |column: &Column| {
        CaptureError::Choice(format!(
            "“{}” may be in dBm, watts or milliwatts. Say which with `power-unit`.",
            column.name
        ))
    };
    let input_unit = first.or(guess).ok_or_else(|| ask(input))?;
    // Beside an input in watts, an output with no unit may be in anything.
    let like_input = guess.filter(|_| is_negative(output) || input_unit == PowerUnit::Dbm);
    let output_unit = second.or(like_input).or(is_gain.then_some(input_unit));
    let output_unit = output_unit.ok_or_else(|| ask(output))?;
    if first.is_none() || second.is_none() && !is_gain {
        let message = "Powers with no unit were taken as dBm. Set `power-unit` if they are not.";
        findings.push(Finding::info(Code::Reading, message.into()));
    }
    let gain_db = |value: f64| match output.says(&["lin", "linear", "ratio"]) {
        true if output.says(&["s", "v"]) => 20.0 * value.log10(),
        true => 10.0 * value.log10(),
        false => value,
    };
    let row = |row: usize| {
        let (input, value) = (input_unit.dbm(input.at(row)), output.at(row));
        [input, if is_gain { input + gain_db(value) } else { output_unit.dbm(value) }]
    };
    Ok((0..input.values.len()).map(row).collect())
}

/// Whether the smaller powers differ by a constant, as in decibels, and not by a factor.
fn differs_steadily(input: &Column, output: &Column) -> bool {
    let pairs = input.values.iter().copied().zip(output.values.iter().copied());
    let mut pairs: Vec<_> = pairs.filter(|(x, y)| (x + y).is_finite()).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let Some((low, high)) = pairs.first().zip(pairs.get(pairs.len() / 3)) else { return false };
    ((high.1 - low.1) / (high.0 - low.0) - 1.0).abs() < 0.25
}

/// In radians.
pub fn phases(
    columns: &[Column],
    output: &Column,
    findings: &mut Vec<Finding>,
) -> Option<Vec<f64>> {
    let of_output = |own: &&Column| !own.says(&["in", "input", "pin", "source", "11", "22"]);
    let column = companions(columns, output, Quantity::Phase).find(of_output)?;
    if column.says(&["rad", "radians"]) {
        return Some(column.values.clone());
    }
    let values = || column.values.iter().copied();
    let span = values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min);
    if !column.says(&["deg", "degrees"]) && span > 0.0 && span < RADIANS_SPAN {
        let name = &column.name;
        let message =
            format!("“{name}” was taken as degrees. Add “rad” to its heading if it is not.");
        findings.push(Finding::warning(Code::Reading, message));
    }
    Some(values().map(f64::to_radians).collect())
}

/// In watts. Of several supplies the largest counts, which is their total if the table has that.
pub fn supply(columns: &[Column], output: &Column) -> Option<Vec<f64>> {
    let of = |wanted| companions(columns, output, wanted);
    let watts = |column: &Column| {
        let unit = PowerUnit::stated(column).unwrap_or(PowerUnit::W);
        column.values.iter().map(|&value| 10f64.powf(unit.dbm(value) / 10.0 - 3.0)).collect()
    };
    let product = |(voltage, current): (&Column, &Column)| {
        let amperes = if current.says(&["ma"]) { 1e-3 } else { 1.0 };
        voltage.values.iter().zip(&current.values).map(|(v, i)| (v * i * amperes).abs()).collect()
    };
    let total = |values: &Vec<f64>| values.iter().filter(|own| own.is_finite()).sum::<f64>();
    let larger = |a: &Vec<f64>, b: &Vec<f64>| total(a).total_cmp(&total(b));
    let stated = of(Quantity::Supply).map(watts).max_by(larger);
    stated.or_else(|| of(Quantity::Voltage).zip(of(Quantity::Current)).map(product).max_by(larger))
}

/// What a column of frequencies is in: hertz in its unit, and the unit's name.
pub fn frequency_unit(column: &Column) -> Option<(f64, &'static str)> {
    let units = [(1.0, "Hz"), (1e3, "kHz"), (1e6, "MHz"), (1e9, "GHz")];
    units.into_iter().find(|(_, name)| column.says(&[&name.to_lowercase()]))
}
