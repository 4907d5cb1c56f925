//! A result's main figures as text.

use dpd_results::Report;
use dpd_results::summary::Figure;

/// A line for each that has a value.
pub fn lines(report: &Report) -> impl Iterator<Item = String> + use<> {
    let line = |Figure { label, before, value, unit, basis, .. }| {
        let before = before.map_or(String::new(), |value| format!("{value} → "));
        format!("{label:<19} {before}{value} {unit} ({basis})")
    };
    report.summary().figures.into_iter().filter(|own| own.value.parse::<f64>().is_ok()).map(line)
}
