//! A saved model as a stand-alone function in another language, or as a table of coefficients.

mod c;
mod csv;
mod fixed;

use dpd_model::terms::TermSum;
use dpd_model::{AnyModel, SourceCode};
use dpd_signal::Complex64;
use dpd_signal::align::Calibration;
use dpd_signal::delay::delay;

pub use fixed::FixedPredistorter;

use crate::saved::DELAY_REACH;
use crate::{Error, SavedModel};

/// The languages that a model can be written in as a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// Python with NumPy.
    NumPy,
    /// And MATLAB.
    Octave,
}

impl Language {
    /// The language of a file that ends in `py` or `m`.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension {
            "py" => Some(Self::NumPy),
            "m" => Some(Self::Octave),
            _ => None,
        }
    }

    fn template(self) -> &'static str {
        match self {
            Self::NumPy => include_str!("function.py.in"),
            Self::Octave => include_str!("function.m.in"),
        }
    }

    /// Numbers, a few to a line.
    fn list(self, numbers: impl Iterator<Item = String>) -> String {
        let line_break = if self == Self::NumPy { ",\n    " } else { ", ...\n    " };
        let lines: Vec<_> = numbers.collect::<Vec<_>>().chunks(6).map(|n| n.join(", ")).collect();
        lines.join(line_break)
    }
}

/// The centred filter that delays by `fraction` of a sample, read off its impulse response.
fn delay_taps(fraction: f64) -> Vec<f32> {
    let mut impulse = vec![Complex64::ZERO; 2 * DELAY_REACH + 1];
    impulse[DELAY_REACH] = Complex64::ONE;
    let taps = delay(&impulse, fraction);
    let counts =
        |&offset: &usize| taps[offset].norm().max(taps[2 * DELAY_REACH - offset].norm()) > 1e-9;
    let first = (0..DELAY_REACH).find(counts).unwrap_or(DELAY_REACH);
    taps[first..taps.len() - first].iter().map(|tap| tap.re as f32).collect()
}

impl SavedModel {
    /// The file with this extension: a function in `py`, `m` or `c`, or the coefficients in `csv`.
    /// With `bits` it is in fixed point, as C always is.
    pub fn export(&self, extension: &str, bits: Option<u32>) -> Result<String, Error> {
        match (extension, Language::from_extension(extension), bits) {
            ("c", _, _) => Ok(self.in_fixed_point(bits.unwrap_or(16))?.to_c()),
            ("csv", _, Some(bits)) => Ok(self.in_fixed_point(bits)?.to_csv()),
            ("csv", _, None) => self.to_csv(),
            (_, Some(language), None) => Ok(self.to_code(language)),
            (_, Some(_), Some(_)) => {
                Err(Error("Only .c and .csv files have a word length.".into()))
            }
            (_, None, _) => Err(Error("An export must end in .py or .m, or in .c or .csv.".into())),
        }
    }

    /// The source of a function `dpd_model(x)` that does what [`Self::apply`] does, but for any
    /// crest-factor reduction.
    pub fn to_code(&self, language: Language) -> String {
        let Calibration { input_peak, gain, delay } = self.calibration;
        let (model, purpose, gain, delay) = match &self.predistorter {
            Some(predistorter) => (&predistorter.model, "predistorter", Complex64::ONE, 0.0),
            None => (&self.model, "model", gain, delay),
        };
        let source = model.source_code();
        let limit = self.predistorter.as_ref().map_or(f64::MAX, |predistorter| predistorter.limit);
        let list = |numbers: Vec<f32>| language.list(numbers.iter().map(|n| format!("{n:e}")));
        let numbers = |model: &AnyModel| list(model.weights().iter().map(|&w| w as f32).collect());
        let imbalance = self.predistorter.as_ref().and_then(|own| own.imbalance.as_ref());
        let slow = self.predistorter.as_ref().map_or(&self.slow_memory, |own| &own.slow_memory);
        let marks = [
            ("@if_imbalance@", imbalance.is_some()),
            ("@if_slow@", slow.is_some()),
            ("@if_slow_added@", slow.is_some() && self.predistorter.is_none()),
            ("@if_slow_undone@", slow.is_some() && self.predistorter.is_some()),
        ];
        let template = marks.into_iter().fold(language.template().to_owned(), conditional);
        let text = |source: SourceCode| {
            if language == Language::NumPy { source.numpy } else { source.octave }
        };
        let reminder = match self.predistorter.as_ref().and_then(|own| own.crest_limit) {
            Some(limit) => format!(" Reduce the peaks to {:.4e} first.", limit * input_peak),
            None => String::new(),
        };
        let function = |name: &str, sum: Option<&TermSum>| {
            sum.map(|sum| text(sum.source_code(name))).unwrap_or_default()
        };
        let weights =
            |sum: Option<&TermSum>| sum.map(|sum| numbers(&sum.clone().into())).unwrap_or_default();
        let values = [
            ("reminder", reminder),
            ("imbalance", function("imbalance", imbalance)),
            ("imbalance_weights", weights(imbalance)),
            ("slow", function("slow_memory", slow.as_ref())),
            ("slow_weights", weights(slow.as_ref())),
            ("passes", slow.as_ref().map_or(0, TermSum::passes).to_string()),
            ("purpose", purpose.to_owned()),
            ("family", source.family.to_owned()),
            ("model", text(source)),
            ("wire", u8::from(self.subtracts_input()).to_string()),
            ("peak", format!("{input_peak:e}")),
            ("limit", format!("{limit:e}")),
            ("gain", format!("complex({:e}, {:e})", gain.re, gain.im)),
            ("shift", (delay.round() as i64).to_string()),
            ("delay_taps", list(delay_taps(delay - delay.round()))),
            ("weights", numbers(model)),
        ];
        filled(template, &values)
    }
}

/// A line that begins with `mark` stays, without the mark, only if the condition holds.
fn conditional(template: String, (mark, holds): (&str, bool)) -> String {
    let lines = template.split_inclusive('\n');
    lines
        .filter_map(|line| line.strip_prefix(mark).map_or(Some(line), |rest| holds.then_some(rest)))
        .collect()
}

/// With each `@name@` replaced by its value.
fn filled(template: String, values: &[(&str, String)]) -> String {
    values.iter().fold(template, |code, (name, value)| code.replace(&format!("@{name}@"), value))
}
