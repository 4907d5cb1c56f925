//! What an export does to a waveform's level, since some instruments rescale what they are given.

use dpd_signal::Complex64;
use dpd_signal::align::Calibration;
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
    /// [`level_change`], and the output power that goes with it, if the capture's was stated and
    /// the amplifier was measured at such a drive.
    pub fn level_change(&self, signal: &[Complex64], exported: &[Complex64]) -> String {
        let change = level_change(signal, exported);
        let Some(full_scale_dbm) = self.full_scale_dbm else { return change };
        let excess = self.excess(signal);
        if excess.is_beyond() || excess.is_in_other_units() {
            return change;
        }
        let Calibration { input_peak, gain, .. } = self.calibration;
        let output_energy = match &self.predistorter {
            // Where the drive is clipped, the amplifier gives less than the target gain asks.
            Some(_) => {
                let drive: Vec<_> = exported.iter().map(|u| u / input_peak).collect();
                energy(&self.response(&drive, &(0..drive.len())))
            }
            None => energy(exported) / (gain.norm() * input_peak).powi(2),
        };
        let dbm = full_scale_dbm + ratio_db(output_energy, exported.len() as f64);
        format!("{change} The amplifier's mean output is predicted at {dbm:.1} dBm.")
    }
}
