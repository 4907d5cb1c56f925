//! What one model of the amplifier says that the receiver would record of a drive.

use dpd_model::Model;
use dpd_signal::Complex64;
use dpd_signal::metrics::difference;
use dpd_signal::spectrum::{Spectrum, evenly_weighted};
use dpd_train::Doubt;

use super::playback::Playback;
use super::remainder::Remainder;

/// A model of the amplifier, and what it failed to explain of the measurement. That remainder is
/// noise and the effects that the model lacks. It is added back to every prediction.
pub struct Predictor<'a> {
    amplifier: &'a dyn Model,
    /// Other models that the capture allows. Their spread is added too.
    pub alternatives: Vec<&'a dyn Model>,
    /// And so is what another model doubts of its gain, beyond the spectrum of the capture's input.
    doubt: Option<(&'a Doubt, Spectrum)>,
    pub remainder: Remainder,
}

/// What becomes of one drive.
pub struct Played {
    /// What the model alone puts out.
    pub modelled: Vec<Complex64>,
    /// What the receiver would record.
    pub output: Vec<Complex64>,
    /// The spectrum to expect of that.
    pub spectrum: Spectrum,
    /// The receiver's.
    pub noise_power: f64,
}

impl<'a> Predictor<'a> {
    pub fn new(playback: &Playback, amplifier: &'a dyn Model) -> Self {
        let remainder = Remainder::of(playback, amplifier);
        Self { amplifier, alternatives: Vec::new(), doubt: None, remainder }
    }

    pub fn doubt(&mut self, playback: &Playback, doubt: &'a Doubt) {
        let input = &playback.setup.measurement.capture.input[playback.reporter.window.clone()];
        let bins = playback.analyser.input_spectrum.density.len();
        self.doubt = Some((doubt, evenly_weighted(input, bins, false)));
    }

    pub fn modelled(&self, playback: &Playback, drive: &[Complex64]) -> Vec<Complex64> {
        playback.amplified(self.amplifier, drive)
    }

    /// `modelled` is [`Self::modelled`] of this drive.
    pub fn play(
        &self,
        playback: &Playback,
        drive: &[Complex64],
        modelled: Vec<Complex64>,
    ) -> Played {
        let output = self.remainder.added_at(drive, &modelled);
        let mut spectrum = playback.analyser.spectrum(&output);
        for &alternative in &self.alternatives {
            let other = playback.amplified(alternative, drive);
            let spread = playback.analyser.spectrum(&difference(&other, &modelled)).density;
            for (sum, part) in spectrum.density.iter_mut().zip(spread) {
                *sum += part / self.alternatives.len() as f64;
            }
        }
        if let Some((doubt, captured)) = &self.doubt {
            let sent = playback.analyser.spectrum(drive);
            let scale = total(&sent) / total(captured);
            for (bin, sum) in spectrum.density.iter_mut().enumerate() {
                // A later round's capture has shown the gain for as much as was played of a frequency.
                let unseen = sent.density[bin].sqrt() - (scale * captured.density[bin]).sqrt();
                *sum += unseen.max(0.0).powi(2) * doubt.at(sent.frequency(bin));
            }
        }
        Played { modelled, output, spectrum, noise_power: self.remainder.noise_power }
    }
}

fn total(spectrum: &Spectrum) -> f64 {
    spectrum.density.iter().sum()
}
