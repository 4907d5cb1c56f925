//! The readers and writers, on files made here.

mod binary;
mod dumps;
mod libraries;
mod limits;
mod notes;
mod npy;
mod properties;
mod raw;
mod text;
mod words;
mod workbooks;
mod writing;

use dpd_formats::{Contents, File, FormatError, Signal};
use num_complex::Complex64;

fn file(name: &str, bytes: impl AsRef<[u8]>) -> File {
    File { name: name.to_owned(), bytes: bytes.as_ref().to_vec() }
}

fn read(files: Vec<File>) -> Result<Contents, FormatError> {
    dpd_formats::read(files)
}

#[track_caller]
fn signals(bytes: impl AsRef<[u8]>) -> Vec<Signal> {
    read(vec![file("capture", bytes)]).unwrap().signals
}

#[track_caller]
fn only_signal(bytes: impl AsRef<[u8]>) -> Signal {
    let [signal] = signals(bytes).try_into().expect("one signal");
    signal
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, cause: &str) {
    let message = read(vec![file("capture", bytes)]).unwrap_err().to_string();
    assert!(message.starts_with("capture") && message.contains(cause), "{message}");
}

fn complex<const N: usize>(pairs: [(f64, f64); N]) -> [Complex64; N] {
    pairs.map(|(re, im)| Complex64::new(re, im))
}
