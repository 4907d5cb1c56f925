//! The capture check, on a synthetic capture with faults put in.

mod budget;
mod choosing;
mod findings;
mod flaws;
mod progress;
mod repairs;

use dpd_capture::{Capture, CaptureOptions, Code, Severity};
use dpd_formats::{File, WriteFormat};
use dpd_signal::Complex64;
use dpd_signal::amplifier::{Kind, VirtualAmplifier};
use dpd_signal::ofdm::Ofdm;

type Samples = Vec<Complex64>;

const LEN: usize = 16_384;

fn input(seed: u64) -> Samples {
    Ofdm { samples: LEN, seed, ..Ofdm::default() }.generate()
}

fn amplifier() -> VirtualAmplifier {
    VirtualAmplifier { noise_db: -50.0, ..VirtualAmplifier::new(Kind::Thermal) }
}

fn clean() -> (Samples, Samples) {
    let x = input(1);
    let y = amplifier().play(&x, 1);
    (x, y)
}

fn map(signal: &[Complex64], change: impl Fn(f64, Complex64) -> Complex64) -> Samples {
    signal.iter().enumerate().map(|(n, &sample)| change(n as f64, sample)).collect()
}

fn check(x: &[Complex64], y: &[Complex64]) -> Capture {
    check_with(x, y, &CaptureOptions::default())
}

fn check_with(x: &[Complex64], y: &[Complex64], options: &CaptureOptions) -> Capture {
    Capture::from_signals("test", x.to_vec(), y.to_vec(), options).unwrap()
}

fn options(change: impl FnOnce(&mut CaptureOptions)) -> CaptureOptions {
    let mut options = CaptureOptions::default();
    change(&mut options);
    options
}

fn saved(format: WriteFormat, name: &str, samples: &[Complex64], rate: Option<f64>) -> File {
    dpd_formats::write(format, name, samples, rate).unwrap().remove(0)
}

fn open(files: Vec<File>) -> Capture {
    Capture::open(files, &CaptureOptions::default(), &|_| {}).unwrap()
}

/// The messages of all findings of this kind, of which there must be one.
#[track_caller]
fn finding(capture: &Capture, severity: Severity, code: Code) -> String {
    let found = capture.findings.iter().filter(|f| (f.severity, f.code) == (severity, code));
    let messages: String = found.map(|finding| format!("{} ", finding.message)).collect();
    assert!(!messages.is_empty(), "no {severity:?} {code:?} in {:#?}", capture.findings);
    messages
}

/// The figure that the user reads after `words`.
#[track_caller]
fn number_after(message: &str, words: &str) -> f64 {
    let (_, rest) = message.split_once(words).unwrap_or_else(|| panic!("no “{words}”: {message}"));
    let word = rest.split_whitespace().next().unwrap().replace('−', "-");
    word.trim_end_matches(|c: char| !c.is_ascii_digit()).parse().unwrap()
}

#[track_caller]
fn assert_no_warning(capture: &Capture) {
    assert!(
        capture.findings.iter().all(|f| f.severity == Severity::Info),
        "{:#?}",
        capture.findings
    );
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected} ± {tolerance}");
}
