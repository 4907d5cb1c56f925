//! What one block has learnt: its gain curve and its filters.

use std::f64::consts::TAU;

use dpd_model::Cascade;
use dpd_model::reference::basis;
use num_complex::Complex64;

use crate::{Axis, Chart, Series};

const POINTS: usize = 120;

fn curve(name: String, colour: usize, from: f64, value: impl Fn(f64) -> f64) -> Series {
    let points = (0..=POINTS).map(|at| from + at as f64 / POINTS as f64).map(|x| (x, value(x)));
    Series { name, colour, points: points.collect(), ..Series::default() }
}

/// One block's lookup table against amplitude.
pub fn gain(cascade: &Cascade, block: usize) -> Chart {
    let weights = cascade.block(block);
    let gain = |amplitude: f64| {
        let mut gain = Complex64::ZERO;
        basis(&cascade.shape, amplitude, |p, value, _| gain += weights[p] * value);
        gain
    };
    Chart {
        title: "Table gain".into(),
        summary: format!(
            "The block's gain goes from {:.3} for a small input to {:.3} at the peak.",
            gain(0.0),
            gain(1.0)
        ),
        x: Axis::new("Input amplitude", "of peak"),
        y: Axis::new("Gain", "linear"),
        series: vec![
            curve("Real".into(), 5, 0.0, |amplitude| gain(amplitude).re),
            curve("Imaginary".into(), 6, 0.0, |amplitude| gain(amplitude).im),
        ],
        ..Chart::default()
    }
}

/// The frequency responses of one block's filters.
pub fn filters(cascade: &Cascade, block: usize) -> Chart {
    let (weights, layout) = (cascade.block(block), cascade.shape.layout());
    let branches = weights[layout.branch_filters].chunks(cascade.shape.branch_taps).enumerate();
    let filters = [("Table", layout.table_filter), ("Shaping", layout.shaping_filter)]
        .map(|(name, taps)| (name.to_owned(), &weights[taps]))
        .into_iter()
        .chain(branches.map(|(l, taps)| (format!("Branch {l}"), taps)));
    let response = |(at, (name, taps)): (usize, (String, &[Complex64]))| {
        curve(name, 5 + at, -0.5, |frequency| {
            let turned =
                |(k, tap): (usize, &Complex64)| tap * Complex64::cis(-TAU * frequency * k as f64);
            20.0 * taps.iter().enumerate().map(turned).sum::<Complex64>().norm().max(1e-4).log10()
        })
    };
    Chart {
        title: "Filters".into(),
        summary: "The magnitude response of each of the block's filters.".into(),
        x: Axis::new("Frequency", "fs"),
        y: Axis::new("Magnitude", "dB"),
        series: filters.enumerate().map(response).collect(),
        ..Chart::default()
    }
}
