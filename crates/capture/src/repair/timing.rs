//! Finds which samples of the output belong to which of the input.

use std::borrow::Cow;
use std::f64::consts::TAU;
use std::ops::Range;

use dpd_signal::Complex64;
use dpd_signal::align::{facing, overlap};
use dpd_signal::carrier::coarse_offset;
use dpd_signal::faults::envelope_correlation;
use dpd_signal::lag::{self, Feature};
use dpd_signal::seam::is_seamless;

use super::Log;
use crate::{Code, Finding};

/// A stretch whose lag differs by more than this is a break itself.
const MOST_RETIMING: u64 = 16;

/// How the output follows the input, before any fine estimate.
#[derive(Default)]
pub(super) struct Relation {
    pub lag: i64,
    pub is_mirrored: bool,
    /// In cycles per sample, after mirroring.
    pub frequency: f64,
    /// The waveforms resemble each other enough for a fractional delay to mean something.
    pub is_linear: bool,
    /// They resemble each other as an amplifier's input and output do.
    pub is_firm: bool,
}

impl Relation {
    pub fn firm(lag: i64) -> Self {
        Self { lag, is_linear: true, is_firm: true, ..Self::default() }
    }

    pub fn weak(lag: i64) -> Self {
        Self { lag, ..Self::default() }
    }

    /// `y` without its mirroring and its frequency offset.
    pub fn restored<'a>(&self, y: &'a [Complex64]) -> Cow<'a, [Complex64]> {
        if !self.is_mirrored && self.frequency == 0.0 {
            return y.into();
        }
        let restored = |(n, y): (usize, &Complex64)| {
            let upright = if self.is_mirrored { y.conj() } else { *y };
            let turn = -TAU * self.frequency * n as f64;
            if turn == 0.0 { upright } else { upright * Complex64::cis(turn) }
        };
        y.iter().enumerate().map(restored).collect()
    }

    pub fn find(x: &[Complex64], y: &[Complex64]) -> Self {
        let waveform = lag::find(x, y, Feature::Waveform);
        if waveform.correlation > 0.9 {
            return Self::firm(waveform.lag);
        }
        // The envelope gives the lag whatever the carrier does; a constant one leaves only zero.
        let envelope = lag::find(x, y, Feature::Envelope);
        let (mut best, mut likeness) = (Self::firm(waveform.lag), waveform.correlation);
        for lag in [envelope.lag, 0] {
            let (x, y) = facing(x, y, lag);
            let mirrored: Vec<_> = y.iter().take(1 << 14).map(Complex64::conj).collect();
            for (is_mirrored, y) in [(false, y), (true, &mirrored[..])] {
                let (frequency, correlation) = coarse_offset(x, y);
                if correlation > 1.05 * likeness && correlation > 0.3 {
                    (best, likeness) =
                        (Self { is_mirrored, frequency, ..Self::firm(lag) }, correlation);
                }
            }
        }
        match () {
            () if likeness > 0.7 || envelope.correlation > 0.85 && likeness > 0.3 => best,
            () if waveform.correlation > 0.3 => {
                Self { is_linear: true, ..Self::weak(waveform.lag) }
            }
            () if envelope.correlation > 0.3 => Self::weak(envelope.lag),
            () => Self::weak(0),
        }
    }
}

/// Equally long signals in which `y[n]` is the response to `x[n]`.
pub(super) struct Facing {
    pub x: Vec<Complex64>,
    pub y: Vec<Complex64>,
    /// The index of `y[0]` in the whole output.
    pub y_start: usize,
    pub lag: i64,
    /// The input's length, if it was played in a loop and `x` repeats it.
    period: Option<usize>,
}

impl Facing {
    pub fn new(mut x: Vec<Complex64>, mut y: Vec<Complex64>, lag: i64, log: &mut Log) -> Self {
        let (x_len, y_len) = (x.len(), y.len());
        if is_looped(&x, &y, lag) {
            let start = (-lag).rem_euclid(x_len as i64) as usize;
            log.repairs.push((
                format!("The input was played in a loop, and recorded from its sample {start} on."),
                "The output was put in the input's order.",
            ));
            let x = x.iter().cycle().skip(start).take(y_len).copied().collect();
            return Self { x, y, y_start: 0, lag, period: Some(x_len) };
        }
        let range = overlap(x_len, y_len, lag);
        if x_len != y_len {
            log.findings.push(Finding::info(Code::Lengths, format!(
                "The lengths differ: {x_len} samples of input and {y_len} of output. The {} that \
                 overlap are used.",
                range.len()
            )));
        }
        let y_start = (range.start as i64 + lag).clamp(0, y_len as i64) as usize;
        keep(&mut y, y_start..y_start + range.len());
        keep(&mut x, range);
        Self { x, y, y_start, lag, period: None }
    }

    /// The index in the whole input of `x[n]`.
    pub fn input_index(&self, n: usize) -> usize {
        let index = (self.y_start + n) as i64 - self.lag;
        self.period.map_or(index, |period| index.rem_euclid(period as i64)) as usize
    }

    pub fn is_looped(&self) -> bool {
        self.period.is_some()
    }

    pub fn keep(&mut self, range: Range<usize>) {
        self.y_start += range.start;
        keep(&mut self.x, range.clone());
        keep(&mut self.y, range);
    }

    /// A stretch beyond a break may have another lag than the whole had.
    pub fn retime(&mut self, relation: &Relation) {
        let lag = lag::find(&self.x, &relation.restored(&self.y), Feature::Waveform).lag;
        if !(2..=MOST_RETIMING).contains(&lag.unsigned_abs()) {
            return;
        }
        let range = overlap(self.x.len(), self.y.len(), lag);
        let first = (range.start as i64 + lag) as usize;
        keep(&mut self.y, first..first + range.len());
        keep(&mut self.x, range);
        self.y_start += first;
        self.lag += lag;
    }

    /// Both signals, at most one period long, and the index in the whole input of their start.
    pub fn into_input_order(mut self) -> (Vec<Complex64>, Vec<Complex64>, usize) {
        let len = self.x.len();
        if let Some(period) = self.period {
            let restart = (period - self.input_index(0)) % period;
            if len >= period && len < restart + period {
                self.keep(0..period);
                self.x.rotate_left(restart);
                self.y.rotate_left(restart);
                return (self.x, self.y, 0);
            }
            // Less than a period stays as it was recorded, and may go round the input's end.
            if len >= period {
                self.keep(restart..restart + period);
            }
        }
        let first = self.input_index(0);
        (self.x, self.y, first)
    }
}

fn keep(signal: &mut Vec<Complex64>, range: Range<usize>) {
    signal.truncate(range.end);
    signal.drain(..range.start);
}

/// Whether the output goes on to match the input one whole length earlier or later.
fn is_looped(x: &[Complex64], y: &[Complex64], lag: i64) -> bool {
    const SHORTEST: usize = 100;
    let likeness = |lag| {
        let (x, y) = facing(x, y, lag);
        if x.len() < SHORTEST { 0.0 } else { envelope_correlation(x, y) }
    };
    let period = x.len() as i64;
    let is_short = (1..SHORTEST as u64).contains(&lag.unsigned_abs()) && x.len() == y.len();
    // So few samples prove nothing by their envelope, but a recording that is no loop has a seam.
    match is_short {
        true => is_seamless(x) && is_seamless(y),
        false => likeness(lag - period).max(likeness(lag + period)) > 0.8,
    }
}

/// How many whole periods of a looped input the output holds.
pub(crate) fn periods(x: &[Complex64], y: &[Complex64]) -> usize {
    let count = y.len() / x.len().max(1);
    let is_clean = |signal: &[Complex64]| signal.iter().all(|sample| sample.is_finite());
    let loops = || is_looped(x, y, lag::find(x, y, Feature::Envelope).lag);
    if count >= 2 && is_clean(x) && is_clean(y) && loops() { count } else { 1 }
}
