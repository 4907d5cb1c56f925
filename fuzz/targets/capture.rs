//! Any bytes through the readers, the choice of a pair, the repairs and the check.

#![no_main]

use dpd_capture::{Capture, CaptureOptions, Repairs};
use dpd_formats::File;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = CaptureOptions::default();
    options.correction = bytes.len() % 5 == 4;
    options.repairs = [Repairs::On, Repairs::Basic, Repairs::Off][bytes.len() % 3];
    let files = vec![File { name: "fuzzed".to_owned(), bytes: bytes.to_vec() }];
    if let Ok(capture) = Capture::open(files, &options, &|_| {}) {
        assert_eq!(capture.input.len(), capture.output.len());
        assert!(capture.input.iter().chain(&capture.output).all(|sample| sample.is_finite()));
        assert!(capture.linear_nmse_db.is_finite());
    }
});
