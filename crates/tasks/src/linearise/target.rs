//! What the linearised amplifier is to put out, and the drive that it may use.

use dpd_capture::Capture;
use dpd_signal::Complex64;
use dpd_signal::metrics::peak;

use crate::prepared::Reduced;
use crate::{FitConfig, Measurement};

/// The amplifier's highest output is the mean over this many of the largest inputs.
const PEAKS: usize = 12;

/// Room for the predistorter to undo memory effects at the peaks too.
const HEADROOM_DB: f64 = 0.3;

pub struct Target {
    /// Against the capture's least-squares gain.
    pub gain: f64,
    /// The largest input that the amplifier was measured at.
    pub limit: f64,
    /// The least back-off at which the signal's peak is an output that the amplifier has given.
    pub needed_db: f64,
    pub reduced: Option<Reduced>,
}

impl Target {
    /// The back-off that was asked for, else the last round's, else what the peaks need.
    pub fn choose(measurement: &Measurement, config: &FitConfig) -> Self {
        let reduced =
            config.papr_db.and_then(|papr_db| Reduced::new(&measurement.waveform(), papr_db));
        let saved_db = reduced.as_ref().map_or(0.0, |reduced| reduced.figures.saved_db);
        let top = peak(reduced.as_ref().map_or(measurement.signal(), |reduced| &reduced.waveform));
        let needed_db = 20.0 * (top / highest_output(measurement)).log10();

        let previous = measurement.previous().and_then(|model| model.predistorter.as_ref());
        let gain_of = |back_off_db: f64| 10f64.powf(-back_off_db / 20.0);
        let gain = config.back_off_db.map(gain_of);
        let gain = gain.or(previous.map(|previous| previous.target_gain));
        Self {
            gain: gain.unwrap_or(gain_of((needed_db + HEADROOM_DB).max(-saved_db))),
            limit: previous
                .map_or(0.0, |previous| previous.limit)
                .max(peak(&measurement.capture.input)),
            needed_db,
            reduced,
        }
    }

    /// What the predistorter is given, in the capture's timing.
    pub fn signal<'a>(&'a self, measurement: &'a Measurement) -> &'a [Complex64] {
        let signal = measurement.signal();
        let first = measurement.capture.margins[0].len();
        self.reduced.as_ref().map_or(signal, |reduced| &reduced.waveform[first..][..signal.len()])
    }
}

pub fn back_off_db(gain: f64) -> f64 {
    20.0 * gain.recip().log10()
}

/// What the amplifier gives at the peak of its input.
pub fn highest_output(measurement: &Measurement) -> f64 {
    let Capture { input, output, .. } = &measurement.capture;
    let mut order: Vec<usize> = (0..input.len()).collect();
    let peaks = PEAKS.min(input.len() - 1);
    order.select_nth_unstable_by(peaks, |&a, &b| {
        input[b].norm_sqr().total_cmp(&input[a].norm_sqr())
    });
    let highest = order[..peaks].iter().map(|&at| output[at].norm()).sum::<f64>() / peaks as f64;
    let level = order[..peaks].iter().map(|&at| input[at].norm()).sum::<f64>() / peaks as f64;
    // In saturation the output rises no further; short of it, it follows the input. The
    // geometric mean of the two is wrong by at most half of the step to the peak.
    highest * (peak(input) / level).sqrt()
}
