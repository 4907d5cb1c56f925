//! What a model that is fitted to a measurement records of it.

use dpd_capture::Finding;
use dpd_results::MeasuredRange;
use dpd_signal::Complex64;
use dpd_signal::fingerprint::Fingerprint;
use dpd_signal::metrics::{energy, peak};

use super::{outside_db, partial_capture};
use crate::Measurement;
use crate::analyser::Analyser;

/// So many rounds are remembered, which keeps a model that is carried on for ever small.
const MOST_ROUNDS: usize = 8;

impl Measurement {
    /// With all that the rounds before have met, and as yet no waveform of its own.
    pub(crate) fn new_range(&self) -> MeasuredRange {
        let signal = self.signal();
        let mut range = MeasuredRange::up_to(self.measured_peak());
        range.rms = Some((energy(signal) / signal.len() as f64).sqrt()).filter(|&rms| rms > 0.0);
        let spectrum = Analyser::new(signal, &self.capture.plan, None, false).input_spectrum;
        range.outside_db = Some(outside_db(&spectrum, &self.capture.plan));
        range.signal = self.whole_signal().map(|(print, _)| print.clone());
        if let Some(last) = self.previous().and_then(|model| model.range.clone()) {
            range.earlier_waveforms = latest(last.earlier_waveforms, last.waveform);
            range.captures = last.captures;
        }
        range.captures = latest(range.captures, self.capture.fingerprints.clone());
        range
    }

    /// Of `drive`, which is in the timing of [`Self::waveform`], as it would be exported.
    pub(crate) fn fingerprint_of(&self, drive: &[Complex64]) -> Option<Fingerprint> {
        let (whole, first) = self.whole_signal()?;
        Fingerprint::of_period(drive, first, whole.samples)
    }

    /// What there is to say if the signal has peaks that no capture has covered.
    pub(crate) fn lacking_peaks(&self) -> Option<Finding> {
        partial_capture(&MeasuredRange::up_to(self.measured_peak()).excess(&self.waveform(), 1.0))
    }

    fn measured_peak(&self) -> f64 {
        let earlier = self.previous().map_or(0.0, |model| model.measured_range().peak);
        peak(self.signal()).max(earlier).max(f64::MIN_POSITIVE)
    }

    /// The fingerprint of the signal's file, and where in that file [`Self::waveform`] begins.
    fn whole_signal(&self) -> Option<(&Fingerprint, usize)> {
        let capture = &self.capture;
        let first = capture.offset.saturating_sub(capture.margins[0].len());
        match self.continuation.as_ref().and_then(|own| own.original.as_ref()) {
            Some(original) => Some((&original.fingerprint, original.first + first)),
            None => Some((&capture.fingerprints.as_ref()?.input, first)),
        }
    }
}

fn latest<T>(mut all: Vec<T>, last: Option<T>) -> Vec<T> {
    all.extend(last);
    all.split_off(all.len().saturating_sub(MOST_ROUNDS))
}
