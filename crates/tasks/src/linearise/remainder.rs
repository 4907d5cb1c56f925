//! What a model of the amplifier failed to explain of the measurement, at any drive.
//!
//! The receiver's noise stays as it is. The rest is what the model lacks, and falls with the drive.

use dpd_signal::Complex64;
use dpd_signal::fingerprint::split_mix;
use dpd_signal::metrics::peak;

/// At the usual back-off a drive's peak is about this share of the capture's. It also reaches
/// frequencies that the capture hardly holds, so no less is left unexplained of it.
const USUAL_PEAK: f64 = 0.9;

pub struct Remainder {
    /// In the waveform's timing.
    pub samples: Vec<Complex64>,
    pub noise_power: f64,
    /// That of the capture's drive.
    pub peak: f64,
}

impl Remainder {
    /// What the receiver would record of `modelled`, the model's output for `drive`.
    pub fn added_at(&self, drive: &[Complex64], modelled: &[Complex64]) -> Vec<Complex64> {
        // Distortion falls faster than the drive, but a model's error at low drives does not.
        let share = (peak(drive) / (USUAL_PEAK * self.peak)).min(1.0).powi(2);
        // The noise cannot be taken out of the samples, so what they lose of it is made up.
        let noise = ((1.0 - share) * self.noise_power).sqrt();
        let mut output = self.added(modelled, share.sqrt());
        for (at, y) in output.iter_mut().enumerate() {
            *y += noise * white(at);
        }
        output
    }

    /// With so many times all of it, as from a receiver that is ranged to its signal.
    pub fn added(&self, modelled: &[Complex64], scale: f64) -> Vec<Complex64> {
        modelled.iter().zip(&self.samples).map(|(y, rest)| y + rest * scale).collect()
    }
}

/// A sample of white noise with a power of 1, the same in every prediction.
fn white(at: usize) -> Complex64 {
    let quarter_turns = [Complex64::ONE, Complex64::I, -Complex64::ONE, -Complex64::I];
    quarter_turns[(split_mix(at as u64) % 4) as usize]
}
