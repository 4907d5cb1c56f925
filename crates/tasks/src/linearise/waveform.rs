//! The samples that are predicted, and how they are played.

use std::borrow::Cow;

use dpd_capture::Capture;
use dpd_model::Model;
use dpd_results::Ends;
use dpd_signal::Complex64;

use super::target::Target;
use crate::analyser::Analyser;
use crate::reporter::Reporter;

pub struct Waveform<'a> {
    /// What the predistorter is given, after any crest-factor reduction.
    pub samples: Cow<'a, [Complex64]>,
    ends: Ends,
    /// Where the capture's first sample lies among them; negative for an excerpt.
    pub capture_at: isize,
}

impl<'a> Waveform<'a> {
    /// What is exported, if the reporter has the whole capture; or else its excerpt.
    pub fn new(
        Reporter { measurement, config, window, .. }: &Reporter<'a>,
        target: &'a Target,
    ) -> Self {
        if window.len() == measurement.capture.input.len() {
            let reduced = target.reduced.as_ref().map(|reduced| reduced.waveform[..].into());
            return Self {
                samples: reduced.unwrap_or_else(|| measurement.waveform()),
                ends: config.ends,
                capture_at: measurement.capture.margins[0].len() as isize,
            };
        }
        Self {
            samples: target.signal(measurement)[window.clone()].into(),
            ends: Ends::Zero,
            capture_at: -(window.start as isize),
        }
    }

    pub fn run(&self, model: &dyn Model, signal: &[Complex64]) -> Vec<Complex64> {
        self.ends.run(model, signal)
    }

    pub fn analyser<'b>(&'b self, capture: &'b Capture) -> Analyser<'b> {
        Analyser::new(&self.samples, &capture.plan, capture.sample_rate_hz, self.ends == Ends::Loop)
    }
}
