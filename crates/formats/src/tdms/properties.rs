//! What the properties of a TDMS channel, its group or its file say: the sample rate and the scale.

use std::collections::BTreeMap;

use num_complex::Complex64;

use crate::names::{rate_of_period, sample_rate, seconds_per};

/// The input source of a scale that takes the stored values.
const STORED: f64 = u32::MAX as f64;
/// Each costs a pass over the samples.
const MOST_SCALES: usize = 8;
const MOST_COEFFICIENTS: usize = 32;

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Number(f64),
    Text(&'a [u8]),
}

/// A property that is written again holds from its last value.
#[derive(Default)]
pub(super) struct Properties<'a>(pub BTreeMap<&'a [u8], Value<'a>>);

/// Polynomials to apply in turn, each with its constant first.
pub(super) struct Scale(Vec<Vec<f64>>);

impl Scale {
    pub fn apply(&self, stored: Complex64) -> Complex64 {
        self.0.iter().fold(stored, |value, polynomial| {
            polynomial.iter().rev().fold(Complex64::ZERO, |sum, term| sum * value + term)
        })
    }
}

impl Properties<'_> {
    fn number(&self, name: &str) -> Option<f64> {
        match self.0.get(name.as_bytes())? {
            Value::Number(number) => Some(*number),
            Value::Text(text) => str::from_utf8(text).ok()?.trim().parse().ok(),
        }
    }

    fn text(&self, name: &str) -> Option<&str> {
        match self.0.get(name.as_bytes())? {
            Value::Text(text) => str::from_utf8(text).ok(),
            Value::Number(_) => None,
        }
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().filter_map(|name| str::from_utf8(name).ok())
    }

    /// Whether real values are I and Q in turn.
    pub fn is_interleaved_iq(&self) -> bool {
        self.text("NI_RF_WaveformType").is_some_and(|kind| kind.starts_with("InterleavedIQ"))
    }

    pub fn sample_rate(&self) -> Option<f64> {
        let unit = self.text("wf_xunit_string").and_then(seconds_per).unwrap_or(1.0);
        let of_step = |name: &str, unit: f64| {
            // A step of one second is LabVIEW's default.
            let seconds = self.number(name)? * unit;
            (seconds < 1.0).then(|| rate_of_period(seconds))
        };
        let named = self.names().map(|name| sample_rate(name, self.number(name)?));
        let usual =
            [self.number("NI_RF_IQRate"), of_step("wf_increment", unit), of_step("dt", 1.0)];
        usual.into_iter().chain(named).flatten().find(|rate| rate.is_normal() && *rate > 0.0)
    }

    /// The number of the scale that gives the final values, if they are not stored.
    pub fn last_scale(&self) -> Option<usize> {
        let number_in = |name: &str| {
            name.strip_prefix("NI_Scale[")?.strip_suffix("]_Scale_Type")?.parse::<usize>().ok()
        };
        let last = match self.number("NI_Number_Of_Scales") {
            Some(count) => (count as usize).checked_sub(1),
            None => self.names().filter_map(number_in).max(),
        };
        last.filter(|_| self.text("NI_Scaling_Status") != Some("scaled"))
    }

    /// Follows scale `number` back to the stored values. `None` if one on the way is no polynomial.
    pub fn scale(&self, mut number: usize) -> Option<Scale> {
        let mut polynomials = Vec::new();
        for _ in 0..MOST_SCALES {
            let kind = self.text(&format!("NI_Scale[{number}]_Scale_Type"))?;
            let field = |name: &str| self.number(&format!("NI_Scale[{number}]_{kind}_{name}"));
            let polynomial = match kind {
                "AdvancedAPI" => vec![0.0, 1.0],
                "Linear" => vec![field("Y_Intercept")?, field("Slope")?],
                "Polynomial" => {
                    let count = field("Coefficients_Size").unwrap_or(4.0) as usize;
                    let count = Some(count).filter(|&count| count <= MOST_COEFFICIENTS)?;
                    let term = |power| field(&format!("Coefficients[{power}]"));
                    (0..count).map(term).collect::<Option<_>>()?
                }
                _ => return None,
            };
            polynomials.insert(0, polynomial);
            match field("Input_Source").filter(|source| (0.0..STORED).contains(source)) {
                Some(source) => number = source as usize,
                None => return Some(Scale(polynomials)),
            }
        }
        None
    }
}
