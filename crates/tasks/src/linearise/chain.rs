//! Follows a waveform from the generator to the receiver.

use std::ops::Range;

use dpd_results::chain::{Chain, Stage};
use dpd_results::report::Trace;
use dpd_results::rounded;
use dpd_signal::Complex64;
use dpd_signal::metrics::peak;

use super::target::highest_output;
use crate::analyser::Analyser;
use crate::reporter::Reporter;
use crate::{FitConfig, Measurement};

/// The envelope is shown over this many independent values, within these many samples.
const VALUES: f64 = 28.0;
const SAMPLES: (f64, f64) = (64.0, 2000.0);
/// The samples that the spectra are of.
pub const TRACED: usize = 32_768;

/// Shows signals that are as long as a reporter's window.
pub struct Probe<'a> {
    analyser: &'a Analyser<'a>,
    stretch: Range<usize>,
}

impl<'a> Probe<'a> {
    pub fn new(analyser: &'a Analyser<'a>, signal: &[Complex64]) -> Self {
        let len = ((VALUES / analyser.plan.channels().bandwidth).clamp(SAMPLES.0, SAMPLES.1)
            as usize)
            .min(signal.len());
        let higher = |&a: &usize, &b: &usize| signal[a].norm_sqr().total_cmp(&signal[b].norm_sqr());
        let top = (len / 2..signal.len() - len.div_ceil(2)).max_by(higher).unwrap_or(len / 2);
        Self { analyser, stretch: top - len / 2..top - len / 2 + len }
    }

    pub fn stages(&self, signals: [&[Complex64]; 5]) -> Vec<Stage> {
        let stage = |signal: &[Complex64]| {
            let (mut stage, plotted) = (
                Stage::default(),
                self.analyser.plotted(Trace::Output, &self.analyser.spectrum(signal)),
            );
            stage.spectrum_db = plotted
                .close_up
                .unwrap_or(plotted.whole)
                .db
                .iter()
                .map(|&db| rounded(db, 2))
                .collect();
            stage.envelope =
                signal[self.stretch.clone()].iter().map(|x| rounded(x.norm(), 4)).collect();
            stage
        };
        signals.into_iter().map(stage).collect()
    }
}

/// With the levels that were measured, and no stages yet.
pub fn empty(measurement: &Measurement) -> Chain {
    let mut chain = Chain::default();
    (chain.largest_input, chain.highest_output) =
        (peak(&measurement.capture.input), highest_output(measurement));
    chain
}

impl Measurement {
    /// The capture as it was made. Without a model, the amplifier cannot be told from the receiver.
    pub fn chain(&self, config: &FitConfig) -> Chain {
        let reporter = Reporter::at_most(self, config, TRACED);
        let [signal, drive, output] = [self.signal(), &self.capture.input, &self.capture.output]
            .map(|own| &own[reporter.window.clone()]);
        let mut chain = empty(self);
        chain.bypassed =
            Probe::new(&reporter.analyser, signal).stages([signal, signal, drive, output, output]);
        chain
    }
}
