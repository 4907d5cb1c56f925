//! One point of a power sweep.
//!
//! One predistorter serves for many powers: it is given the signal at another level, clipped where
//! that goes beyond what it has learnt.

use std::cell::Cell;

use dpd_model::reference::clip;
use dpd_results::Predistorter;
use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, evm_percent, peak, ratio_db};

use super::judge::Judge;
use super::target::back_off_db;
use crate::table_bench::Calibrated;

/// A point's output is within this of its level, after at most so many tries.
const LEVEL_TOLERANCE_DB: f64 = 0.02;
const TRIES: usize = 5;

/// What the amplifier gets for a signal with this gain in decibels.
type Drive<'a> = dyn Fn(f64) -> Vec<Complex64> + 'a;

pub struct Point {
    pub level_db: f64,
    pub untreated: Figures,
    pub predicted: Option<Figures>,
}

pub struct Figures {
    pub worst_db: f64,
    pub aclr_db: f64,
    /// That of the receiver's noise alone.
    pub noise_db: f64,
    pub evm_percent: f64,
    pub efficiency_percent: Option<f64>,
    /// Of a sweep table.
    pub input_dbm: Option<f64>,
}

/// Plays the signal through the amplifier's model at any output level.
pub struct Meter<'a> {
    judge: &'a Judge<'a>,
    table: Option<&'a Calibrated<'a>>,
    /// Before any crest-factor reduction.
    signal: Vec<Complex64>,
    /// The capture's output, over as many samples.
    reference: f64,
    /// The gain on the signal at which its peak is the capture's largest drive.
    most_gain_db: f64,
    /// The largest signal that the predistorter has learnt from.
    learnt_peak: f64,
    /// The highest level, in whole decibels, that the untreated amplifier reaches with that.
    pub top_db: f64,
    /// Gain less level at the last point, from which the next one's search starts: untreated, and then
    /// with predistortion.
    leads_db: [Cell<f64>; 2],
}

impl<'a> Meter<'a> {
    pub fn new(judge: &'a Judge<'a>, table: Option<&'a Calibrated<'a>>) -> Self {
        let measurement = judge.playback.setup.measurement;
        let (capture, signal) = (&measurement.capture, judge.playback.unreduced());
        let reference = energy(&signal) * energy(&capture.output) / energy(measurement.signal());
        let most_gain_db = 20.0 * (peak(&capture.input) / peak(measurement.signal())).log10();
        let learnt_peak = peak(judge.playback.setup.target.signal(measurement));
        let leads_db = [ratio_db(reference, energy(&signal)); 2].map(Cell::new);
        let mut meter = Self {
            judge,
            table,
            signal,
            reference,
            most_gain_db,
            learnt_peak,
            top_db: 0.0,
            leads_db,
        };
        if measurement.is_predistorted() {
            let output = judge.modelled(&scaled(&meter.signal, most_gain_db));
            meter.top_db = ratio_db(energy(&output), reference).floor();
        }
        meter
    }

    /// `None` if the adjacent channels are not sampled.
    pub fn point(&self, level_db: f64, predistorter: Option<&Predistorter>) -> Option<Point> {
        let playback = &self.judge.playback;
        let [untreated_lead, predistorted_lead] = &self.leads_db;
        let untreated = |gain_db: f64| scaled(&self.signal, gain_db.min(self.most_gain_db));
        let predistorted = |own: &Predistorter| {
            let drive = |gain_db: f64| {
                let signal = scaled(playback.waveform(), gain_db + back_off_db(own.target_gain));
                let clipped: Vec<_> =
                    signal.into_iter().map(|x| clip(x, self.learnt_peak)).collect();
                playback.ends.run(own, &clipped)
            };
            self.measure(level_db, predistorted_lead, &drive)
        };
        let predicted = predistorter.and_then(predistorted);
        let untreated = self.measure(level_db, untreated_lead, &untreated)?;
        Some(Point { level_db, untreated, predicted })
    }

    fn measure(&self, level_db: f64, lead_db: &Cell<f64>, drive: &Drive) -> Option<Figures> {
        let (drive, modelled) = self.at_level(level_db, lead_db, drive);
        let played = self.judge.play_modelled(&drive, modelled);
        let leakage = self.judge.leakage(&played)?;
        let channels = self.judge.playback.analyser.plan.channels();
        Some(Figures {
            worst_db: leakage.level_db,
            aclr_db: leakage.aclr.mean_db(),
            noise_db: self.judge.noise_floor(&played)?.mean_db(),
            evm_percent: evm_percent(&played.output, &self.signal, &channels),
            efficiency_percent: self.table.and_then(|own| own.efficiency_percent(&drive)),
            input_dbm: self.table.map(|own| own.input_dbm(&drive)),
        })
    }

    /// The drive that gives this level, by the secant method, and the model's output for it.
    fn at_level(
        &self,
        level_db: f64,
        lead_db: &Cell<f64>,
        drive: &Drive,
    ) -> (Vec<Complex64>, Vec<Complex64>) {
        let mut gain_db = level_db + lead_db.get();
        let (mut last, mut tried, mut modelled) = (None, Vec::new(), Vec::new());
        for _ in 0..TRIES {
            tried = drive(gain_db);
            modelled = self.judge.modelled(&tried);
            let excess = ratio_db(energy(&modelled), self.reference) - level_db;
            if excess.abs() < LEVEL_TOLERANCE_DB {
                lead_db.set(gain_db - excess - level_db);
                break;
            }
            let slope =
                last.map_or(1.0, |(before, then): (f64, f64)| (excess - then) / (gain_db - before));
            last = Some((gain_db, excess));
            gain_db -= excess / slope.max(0.2);
        }
        (tried, modelled)
    }
}

fn scaled(signal: &[Complex64], gain_db: f64) -> Vec<Complex64> {
    let gain = 10f64.powf(gain_db / 20.0);
    signal.iter().map(|x| x * gain).collect()
}
