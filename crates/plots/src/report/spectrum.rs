//! Power against frequency, with the channels that ACLR is measured in.

use dpd_results::report::{Report, Spectrum, Trace};

use super::series;
use crate::{Axis, Band, Chart, Mark};

/// A generated input is clean far below anything an amplifier gives; that part is cut off.
const LOWEST_DB: f64 = -80.0;

pub fn chart(report: &Report) -> Chart {
    let (scale, unit) = match report.source.sample_rate_hz {
        Some(rate) if rate >= 2e6 => (rate / 1e6, "MHz"),
        Some(rate) if rate >= 2e3 => (rate / 1e3, "kHz"),
        Some(rate) => (rate, "Hz"),
        None => (1.0, "fs"),
    };
    let line = |spectrum: &Spectrum| {
        let frequency = |bin: usize| scale * ((bin as f64 + 0.5) / spectrum.db.len() as f64 - 0.5);
        let points = spectrum.db.iter().enumerate().map(|(bin, &db)| (frequency(bin), db));
        let mut line = series(report, spectrum.trace, Mark::Line, points.collect());
        if spectrum.trace == Trace::Predicted {
            line.name = "Predicted with predistortion".into();
        }
        line
    };
    let bands = report.source.channels.into_iter().flat_map(|channels| {
        let ((low, high), width) = (channels.edges(), channels.carrier_width());
        [(low - width, "lower"), (high, "upper")].map(|(from, label)| Band {
            from: from * scale,
            to: (from + width) * scale,
            label: label.into(),
        })
    });
    let levels = || report.spectra.iter().flat_map(|spectrum| spectrum.db.iter().copied());
    let (lowest, highest) = (levels().fold(-20.0, f64::min), levels().fold(0.0, f64::max));
    let series: Vec<_> = report.spectra.iter().map(line).collect();
    let names: Vec<_> = series.iter().map(|series| series.name.to_lowercase()).collect();
    let leakage = report.measured.output_aclr.map_or(String::new(), |aclr| {
        format!(
            " The output leaks {:.1} dBc into the lower adjacent channel and {:.1} dBc into the upper.",
            aclr.lower_db, aclr.upper_db
        )
    });
    Chart {
        title: "Spectrum".into(),
        summary: format!("Power against frequency of: {}.{leakage}", names.join(", ")),
        x: Axis { range: Some((-scale / 2.0, scale / 2.0)), ..Axis::new("Frequency", unit) },
        y: Axis {
            range: Some((((lowest / 10.0).floor() * 10.0).max(LOWEST_DB), highest + 5.0)),
            ..Axis::new("Relative power", "dB")
        },
        series,
        bands: bands.collect(),
        ..Chart::default()
    }
}
