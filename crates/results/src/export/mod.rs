//! A saved model as a stand-alone function in another language.

use dpd_signal::Complex64;
use dpd_signal::align::Calibration;
use dpd_signal::delay::delay;

use crate::SavedModel;
use crate::saved::DELAY_REACH;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    NumPy,
    /// And MATLAB.
    Octave,
}

impl Language {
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
    /// The source of a function `dpd_model(x)` that does what [`Self::apply`] does.
    pub fn to_code(&self, language: Language) -> String {
        let Calibration { input_peak, gain, delay } = self.calibration;
        let (model, purpose, gain, delay) = match &self.predistorter {
            Some(predistorter) => (&predistorter.model, "predistorter", Complex64::ONE, 0.0),
            None => (&self.model, "model", gain, delay),
        };
        let source = model.source_code();
        let limit = self.predistorter.as_ref().map_or(f64::MAX, |predistorter| predistorter.limit);
        let list = |numbers: Vec<f32>| language.list(numbers.iter().map(|n| format!("{n:e}")));
        let values = [
            ("purpose", purpose.to_owned()),
            ("family", source.family.to_owned()),
            ("model", if language == Language::NumPy { source.numpy } else { source.octave }),
            ("wire", u8::from(self.subtracts_input()).to_string()),
            ("peak", format!("{input_peak:e}")),
            ("limit", format!("{limit:e}")),
            ("gain", format!("complex({:e}, {:e})", gain.re, gain.im)),
            ("shift", (delay.round() as i64).to_string()),
            ("delay_taps", list(delay_taps(delay - delay.round()))),
            ("weights", list(model.weights().iter().map(|&weight| weight as f32).collect())),
        ];
        let fill = |code: String, (name, value): (&str, String)| {
            code.replace(&format!("@{name}@"), &value)
        };
        values.into_iter().fold(language.template().to_owned(), fill)
    }
}
