//! Histories cut down to what a plot and a table need. The first record at or below a level
//! survives every cut, so a table reads the same from each.

use crate::report::History;
use crate::rounded;

/// Records kept beside those that set a new best, to show how a curve wavers.
const SPREAD_RECORDS: usize = 60;

/// Keeps each record that passes a new tenth of a decibel.
pub fn fine(history: &History) -> History {
    let hundredths_up = |db: f64| (db * 100.0).ceil() / 100.0;
    let passed = |db: f64| -tenths_up(hundredths_up(db));
    let kept = keep(history, SPREAD_RECORDS, passed);
    History {
        iteration: column(&history.iteration, &kept, |count| count),
        seconds: column(&history.seconds, &kept, |seconds| three_figures(seconds, 3)),
        passes: column(&history.passes, &kept, |passes| three_figures(passes, 1)),
        train_db: column(&history.train_db, &kept, hundredths_up),
        validation_db: column(&history.validation_db, &kept, hundredths_up),
    }
}

/// From a [`fine`] history, keeps the records that pass `levels` and about `spread` others.
pub fn coarse(history: &History, levels: &[f64], spread: usize) -> History {
    let passed = |db: f64| levels.iter().filter(|&&level| db <= level).count() as f64;
    let kept = keep(history, spread, passed);
    let copy = |values: &[f64]| column(values, &kept, |value| value);
    History {
        iteration: copy(&history.iteration),
        seconds: copy(&history.seconds),
        passes: copy(&history.passes),
        train_db: column(&history.train_db, &kept, |db| tenths_up(db) / 10.0),
        validation_db: column(&history.validation_db, &kept, |db| tenths_up(db) / 10.0),
    }
}

/// In tenths, from a whole number of hundredths. Rounding up never lets an error pass a level early.
fn tenths_up(db: f64) -> f64 {
    ((db * 100.0).round() / 10.0).ceil()
}

fn three_figures(value: f64, most_decimals: i32) -> f64 {
    rounded(value, (2 - value.max(1e-9).log10().floor() as i32).clamp(0, most_decimals))
}

/// Each record that has `passed` more than any before. Unless `spread` is 0, also about that many
/// at even intervals, and the last.
fn keep(history: &History, spread: usize, passed: impl Fn(f64) -> f64) -> Vec<usize> {
    let errors = &history.validation_db;
    let (stride, mut most) = (errors.len().div_ceil(spread.max(1)), passed(f64::INFINITY));
    let wanted = |&at: &usize| {
        let (before, now) = (most, passed(errors[at]));
        most = most.max(now);
        now > before || (spread > 0 && (at % stride == 0 || at + 1 == errors.len()))
    };
    (0..errors.len()).filter(wanted).collect()
}

fn column(values: &[f64], kept: &[usize], round: impl Fn(f64) -> f64) -> Vec<f64> {
    kept.iter().filter_map(|&at| values.get(at)).map(|&value| round(value)).collect()
}
