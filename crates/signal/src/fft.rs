//! Power-of-two transforms. One algorithm instead of rustfft's planner keeps the wasm module small.

use num_complex::Complex64;
use rustfft::{Fft as _, FftDirection, algorithm::Radix4};

/// Transforms in place, of one length that is a power of two.
pub struct Fft {
    algorithm: Radix4<f64>,
    scratch: Vec<Complex64>,
}

impl Fft {
    /// For buffers of `len` samples, which must be a power of two.
    pub fn new(len: usize) -> Self {
        let algorithm = Radix4::new(len, FftDirection::Forward);
        let scratch = vec![Complex64::ZERO; algorithm.get_inplace_scratch_len()];
        Self { algorithm, scratch }
    }

    /// Transforms in place, without scaling.
    pub fn forward(&mut self, buffer: &mut [Complex64]) {
        self.algorithm.process_with_scratch(buffer, &mut self.scratch);
    }

    /// Undoes [`Self::forward`], scale included.
    pub fn inverse(&mut self, buffer: &mut [Complex64]) {
        self.forward(buffer);
        buffer[1..].reverse();
        let scale = 1.0 / buffer.len() as f64;
        buffer.iter_mut().for_each(|value| *value *= scale);
    }
}

/// The frequency of a bin in transform order, from −0.5 up to 0.5.
pub(crate) fn bin_frequency(bin: usize, len: usize) -> f64 {
    bin as f64 / len as f64 - if 2 * bin >= len { 1.0 } else { 0.0 }
}

pub(crate) fn power_of_two_at_most(limit: usize) -> usize {
    1 << limit.max(1).ilog2()
}

/// Fills `buffer` from `signal[start..]`, with zeros beyond either end of the signal.
pub(crate) fn load(buffer: &mut [Complex64], signal: &[Complex64], start: i64) {
    for (index, value) in (start..).zip(buffer) {
        let sample = usize::try_from(index).ok().and_then(|index| signal.get(index));
        *value = sample.copied().unwrap_or_default();
    }
}
