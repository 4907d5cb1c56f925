//! Random workbooks and TDMS files give what openpyxl and npTDMS read from them.

use std::process::Command;

use dpd_test_support::{repository, seed, skip};
use serde_json::Value;

use crate::{file, read};

#[test]
fn random_files_read_as_their_libraries_read_them() {
    let Some(python) = std::env::var_os("DPD_PYTHON") else {
        return skip("DPD_PYTHON is not set; run `cargo xtask test`");
    };
    let folder = tempfile::tempdir().unwrap();
    let script = repository().join("tests/python/random_files.py");
    let mut command = Command::new(python);
    let ran =
        command.arg("-B").arg(script).arg(folder.path()).arg(seed().to_string()).output().unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    let readings: Value = serde_json::from_slice(&ran.stdout).unwrap();
    assert_eq!(readings.as_object().unwrap().len(), 80);

    for (name, truth) in readings.as_object().unwrap() {
        let bytes = std::fs::read(folder.path().join(name)).unwrap();
        let signals = read(vec![file(name, bytes)]).unwrap().signals;
        // A list of settings without names may pass for a short real signal.
        assert_eq!(signals.iter().filter(|signal| !signal.is_real()).count(), 2, "{name}");
        for side in ["in", "out"] {
            let signal = signals.iter().find(|signal| signal.name.ends_with(side)).expect(name);
            assert_eq!(signal.sample_rate_hz, truth["rate"].as_f64(), "{name}");
            let [i, q] = [0, 1].map(|part| truth[side][part].as_array().unwrap());
            assert_eq!(signal.samples.len(), i.len().min(q.len()), "{name}");
            let agrees = |got: f64, right: &Value| match right.as_f64() {
                Some(right) => (got - right).abs() <= 1e-12 * right.abs(),
                None => got.is_nan(),
            };
            for (at, (sample, (i, q))) in signal.samples.iter().zip(i.iter().zip(q)).enumerate() {
                assert!(
                    agrees(sample.re, i) && agrees(sample.im, q),
                    "{name}, {side} {at}: {sample}"
                );
            }
        }
    }
}
