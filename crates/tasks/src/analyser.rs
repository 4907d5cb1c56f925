//! Turns signals into a report's spectra and transfer curves.

use std::ops::Range;

use dpd_results::report::{Spectrum, Trace, Transfer};
use dpd_signal::Complex64;
use dpd_signal::channels::Channels;
use dpd_signal::metrics::{Aclr, aclr, ratio_db};
use dpd_signal::spectrum::{self, welch};

/// The most samples that are plotted: enough for ACLR to about 0.1 dB, and quick to redraw.
const WINDOW: usize = 32_768;
/// Of the Welch estimate. A shorter one's own leakage would hide an ACLR below −50 dBc.
const SEGMENT: usize = 2048;
const BINS: usize = 512;
/// Dots in an AM/AM or AM/PM plot, half spread over time and half over amplitude.
const DOTS: usize = 700;

/// Measures signals beside the input that caused them.
pub struct Analyser<'a> {
    input: &'a [Complex64],
    pub channels: Channels,
    pub input_spectrum: spectrum::Spectrum,
    dots: Vec<usize>,
}

impl<'a> Analyser<'a> {
    /// The part of `samples` that is plotted.
    pub fn window(samples: Range<usize>) -> Range<usize> {
        samples.start..samples.end.min(samples.start + WINDOW)
    }

    pub fn new(input: &'a [Complex64], channels: Channels) -> Self {
        let input_spectrum = welch(input, SEGMENT.min(input.len() / 2).max(2));
        Self { input, channels, input_spectrum, dots: dots(&input[Self::window(0..input.len())]) }
    }

    pub fn spectrum(&self, signal: &[Complex64]) -> spectrum::Spectrum {
        welch(signal, self.input_spectrum.density.len())
    }

    pub fn input_aclr(&self) -> Option<Aclr> {
        aclr(&self.input_spectrum, &self.channels)
    }

    pub fn aclr(&self, signal: &[Complex64]) -> Option<Aclr> {
        aclr(&self.spectrum(signal), &self.channels)
    }

    /// The ACLR of a signal that has the spectrum `carriers` in its band and otherwise only `error`.
    pub fn aclr_of_error(
        &self,
        error: &[Complex64],
        carriers: &spectrum::Spectrum,
    ) -> Option<Aclr> {
        let mut spectrum = self.spectrum(error);
        let (low, high) = self.channels.edges();
        for (bin, density) in spectrum.density.iter_mut().enumerate() {
            if (low..high).contains(&carriers.frequency(bin)) {
                *density = carriers.density[bin];
            }
        }
        aclr(&spectrum, &self.channels)
    }

    /// A spectrum as it is plotted.
    pub fn levels(&self, trace: Trace, spectrum: &spectrum::Spectrum) -> Spectrum {
        let (low, high) = self.channels.edges();
        let level = self.input_spectrum.band_power(low, high) / (high - low);
        let groups = spectrum.density.chunks(spectrum.density.len().div_ceil(BINS));
        let db = groups.map(|bins| ratio_db(bins.iter().sum::<f64>() / bins.len() as f64, level));
        Spectrum { trace, db: db.collect() }
    }

    pub fn transfer(&self, trace: Trace, signal: &[Complex64]) -> Transfer {
        let column = |read: fn(Complex64, Complex64) -> f64| {
            let values = self.dots.iter().map(|&at| read(self.input[at], signal[at]));
            values.map(|value| if value.is_finite() { value } else { 0.0 }).collect()
        };
        Transfer {
            trace,
            averaged: false,
            input: column(|x, _| x.norm()),
            output: column(|_, y| y.norm()),
            degrees: column(|x, y| (y * x.conj()).arg().to_degrees()),
        }
    }
}

/// Samples to draw. An even stride alone would all but miss the rare peaks, where an amplifier
/// compresses, so each amplitude also gets a few of its own.
fn dots(input: &[Complex64]) -> Vec<usize> {
    const LEVELS: usize = 70;
    let stride = input.len().div_ceil(DOTS / 2);
    let mut room = [DOTS / 2 / LEVELS; LEVELS];
    let wanted = |&at: &usize| {
        let room = &mut room[((input[at].norm() * LEVELS as f64) as usize).min(LEVELS - 1)];
        let free = *room > 0;
        *room = room.saturating_sub(1);
        free || at % stride == 0
    };
    (0..input.len()).filter(wanted).collect()
}
