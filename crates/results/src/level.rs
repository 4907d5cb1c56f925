//! What an export does to a waveform's level, since some instruments rescale what they are given.

use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, peak, ratio_db};

use crate::SavedModel;

/// One sentence on the RMS and the peak of `exported`, against the `signal` that it was made from.
pub fn level_change(signal: &[Complex64], exported: &[Complex64]) -> String {
    let rms = ratio_db(energy(exported), energy(signal));
    let top = ratio_db(peak(exported).powi(2), peak(signal).powi(2));
    format!(
        "Against the original signal, the RMS level changes by {rms:+.2} dB and the peak by {top:+.2} dB."
    )
}

impl SavedModel {
    /// [`level_change`], and the output power that goes with it if the capture's was stated.
    pub fn level_change(&self, signal: &[Complex64], exported: &[Complex64]) -> String {
        let change = level_change(signal, exported);
        let Some(full_scale_dbm) = self.full_scale_dbm else { return change };
        let (output, gain) = match &self.predistorter {
            Some(predistorter) => (signal, predistorter.target_gain),
            None => (exported, self.calibration.gain.norm().recip()),
        };
        let scale = (gain / self.calibration.input_peak).powi(2);
        let dbm = full_scale_dbm + ratio_db(scale * energy(output), output.len() as f64);
        format!("{change} The amplifier's mean output is predicted at {dbm:.1} dBm.")
    }
}
