//! A saved predistorter in integers.

use dpd_model::Model;
use dpd_model::terms::FixedPoint;
use dpd_signal::Complex64;
use num_complex::Complex;

use crate::{Ends, Error, Predistorter, SavedModel};

/// Full scale lies this far above the largest amplitude, so that the peak itself has a word.
const HEADROOM: f64 = 1.05;
const FULL_WORD: f64 = 32_768.0;

/// A predistorter in the integer arithmetic of the exported C.
pub struct FixedPredistorter<'a> {
    pub(super) predistorter: &'a Predistorter,
    pub(super) integers: FixedPoint,
    pub(super) input_peak: f64,
    /// The amplitude, in the capture's units, that 32768 stands for. It has three digits.
    pub full_scale: f64,
}

impl SavedModel {
    /// The predistorter with samples and table entries of this many bits.
    pub fn in_fixed_point(&self, bits: u32) -> Result<FixedPredistorter<'_>, Error> {
        let predistorter = self.predistorter.as_ref().ok_or_else(not_a_sum)?;
        FixedPredistorter::new(predistorter, self.calibration.input_peak, bits)
    }
}

fn not_a_sum() -> Error {
    Error(
        "Only a polynomial or table predistorter has a fixed-point form. Linearise with \
         `predistorter` set to `gmp`, `mp` or `lut`."
            .into(),
    )
}

impl<'a> FixedPredistorter<'a> {
    /// With words of `bits`, for a capture whose input had this peak.
    pub fn new(predistorter: &'a Predistorter, input_peak: f64, bits: u32) -> Result<Self, Error> {
        let sum = predistorter.model.as_sum().filter(|_| predistorter.stages().is_empty());
        let largest = HEADROOM * input_peak * predistorter.limit.max(1.0);
        let full_scale = format!("{largest:.2e}").parse().unwrap_or(largest);
        let integers = FixedPoint::new(
            sum.ok_or_else(not_a_sum)?,
            bits,
            full_scale / input_peak,
            predistorter.limit,
        )
        .map_err(|error| Error(error.to_string()))?;
        Ok(Self { predistorter, integers, input_peak, full_scale })
    }

    /// Like [`SavedModel::apply_with`]. The signal is rounded to 16-bit words, and the output is the
    /// exported C's, in the capture's units.
    pub fn apply_with(&self, signal: &[Complex64], ends: Ends) -> Vec<Complex64> {
        ends.run(self, &self.predistorter.reduced_in_units(signal, self.input_peak))
    }

    /// Scales `samples` for a file of integers, which then holds the exported C's own words. Returns
    /// what the user must know of their level.
    #[doc(hidden)]
    pub fn scale_to_words(&self, samples: &mut [Complex64]) -> String {
        samples.iter_mut().for_each(|sample| *sample /= self.full_scale);
        format!(
            "The file holds the C source's own words, whose full scale stands for {} in the \
             signal's units. Allow for that when you set the generator's level.",
            self.full_scale
        )
    }
}

impl Predistorter {
    /// [`Self::reduced`], of a signal in the units of a capture whose input had this peak.
    #[doc(hidden)]
    pub fn reduced_in_units(&self, signal: &[Complex64], input_peak: f64) -> Vec<Complex64> {
        if self.crest_limit.is_none() {
            return signal.to_vec();
        }
        let input: Vec<_> = signal.iter().map(|x| x / input_peak).collect();
        self.reduced(&input).iter().map(|x| x * input_peak).collect()
    }
}

/// In the capture's units, and without the crest-factor reduction.
impl Model for FixedPredistorter<'_> {
    fn apply(&self, signal: &[Complex64]) -> Vec<Complex64> {
        // The conversion saturates.
        let word = |part: f64| (part / self.full_scale * FULL_WORD).round_ties_even() as i16;
        let words: Vec<_> = signal.iter().map(|x| Complex::new(word(x.re), word(x.im))).collect();
        let amplitude = |y: Complex<i16>| {
            Complex64::new(y.re.into(), y.im.into()) * (self.full_scale / FULL_WORD)
        };
        self.integers.apply(&words).into_iter().map(amplitude).collect()
    }

    fn reach(&self) -> usize {
        self.predistorter.reach()
    }

    fn parameters(&self) -> usize {
        self.predistorter.parameters()
    }

    fn multiplications(&self) -> usize {
        self.predistorter.multiplications()
    }
}
