//! What an export does to a waveform's level, since some instruments rescale what they are given.

use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, peak, ratio_db};

/// One sentence on the RMS and the peak of `exported`, against the `signal` that it was made from.
pub fn level_change(signal: &[Complex64], exported: &[Complex64]) -> String {
    let rms = ratio_db(energy(exported), energy(signal));
    let top = ratio_db(peak(exported).powi(2), peak(signal).powi(2));
    format!(
        "Against the original signal, the RMS level changes by {rms:+.2} dB and the peak by {top:+.2} dB."
    )
}
