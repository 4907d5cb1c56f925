//! Text that is safe to print, and the tables and figures that several commands share.

use std::io::Write;

use dpd_capture::{Notice, Severity};
use dpd_results::Report;
use dpd_settings::Settings;
use dpd_tasks::Measurement;

/// Names come from files, and must not steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\n', "\u{fffd}")
}

/// Prints to standard output. A reader that has gone, such as `head`, is no error.
pub fn say(text: impl std::fmt::Display) {
    let _ = writeln!(std::io::stdout(), "{}", printable(&text.to_string()));
}

pub fn describe(finding: impl Into<Notice>) -> String {
    let finding = finding.into();
    let word = match finding.severity {
        Severity::Info => "note",
        Severity::Warning => "warning",
        Severity::Error => "error",
    };
    printable(&format!("{word}: {}", finding.message))
}

/// Prints to standard error.
pub fn warn(finding: impl Into<Notice>) {
    eprintln!("{}", describe(finding));
}

/// Prints what is wrong with a capture.
pub fn warn_of(measurement: &Measurement, settings: &Settings) {
    let findings = measurement.findings(&settings.config(measurement));
    findings.into_iter().filter(|finding| finding.severity == Severity::Warning).for_each(warn);
}

/// Prints rows in columns, the first flush left and the rest flush right.
pub fn print_table(rows: &[Vec<String>]) {
    let width = |at: usize| rows.iter().filter_map(|row| Some(row.get(at)?.chars().count())).max();
    for row in rows {
        let cells = row.iter().enumerate().map(|(at, cell)| match width(at).unwrap_or(0) {
            width if at == 0 => format!("{cell:<width$}"),
            width => format!("{cell:>width$}"),
        });
        say(cells.collect::<Vec<_>>().join("  "));
    }
}

/// The main figures that have a value.
pub fn print_figures(report: &Report) {
    dpd_script::figures::lines(report).for_each(say);
}

/// The error budget's sentence, and a line for each cause.
pub fn print_budget(report: &Report) {
    let Some(budget) = report.budget() else { return };
    say(budget.sentence);
    for row in budget.rows {
        let state = if row.is_removed { row.remedy } else { "" };
        say(format!("{:<20}{:>6} dB  {state:<11}{}", row.label, row.level, row.advice));
    }
}
