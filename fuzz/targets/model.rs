//! Any bytes as a model file, which is then applied, exported and saved again.

#![no_main]

use dpd_results::{Ends, SavedModel};
use dpd_signal::Complex64;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(saved) = SavedModel::from_json("fuzzed", bytes) else { return };
    let sample = |n: u8| Complex64::from_polar(f64::from(n) / 16.0, n.into());
    let signal: Vec<_> = (0..24).map(sample).collect();
    let ends = [Ends::Zero, Ends::Loop][bytes.len() % 2];
    assert_eq!(saved.apply_with(&signal, ends).len(), signal.len());
    let _ = saved.export(["py", "m", "c", "csv"][bytes.len() / 2 % 4], None);
    assert!(SavedModel::from_json("saved", saved.to_json().as_bytes()).is_ok());
});
