//! A data set's test split is scored as its publishers would score a model: whole, and as recorded.

use dpd_formats::{File, WriteFormat};
use dpd_signal::metrics::nmse_db;

use super::*;

const TEST: usize = 24_000;

/// Fits a data set whose output is `spoilt`, and returns the error of `apply` on its test files.
fn fit_spoilt(spoilt: impl Fn(usize, Complex64) -> Complex64) -> (FitResult, f64) {
    let x = Ofdm::default().generate();
    let y = VirtualAmplifier::new(Kind::Thermal).play(&x, 1).into_iter().enumerate();
    let y: Vec<_> = y.map(|(n, y)| spoilt(n, y)).collect();
    let mut files =
        vec![File { name: "spec.json".into(), bytes: br#"{"input_signal_fs": 1e8}"#.into() }];
    for (split, part) in [("train", 0..18_000), ("val", 18_000..TEST), ("test", TEST..x.len())] {
        for (side, signal) in [("input", &x), ("output", &y)] {
            let name = format!("{split}_{side}");
            files.extend(
                dpd_formats::write(WriteFormat::Csv, &name, &signal[part.clone()], None).unwrap(),
            );
        }
    }
    let measurement = Measurement::try_open(files, &SourceConfig::default(), &|_| {}).unwrap();
    let fitted = fit(&measurement, &brief(Task::Amplifier, 1, 60));
    let outside = nmse_db(&fitted.model.as_ref().unwrap().apply(&x[TEST..]), &y[TEST..]);
    (fitted, outside)
}

fn test_db(fitted: &FitResult) -> Option<f64> {
    fitted.report.fit.as_ref().unwrap().test_nmse_db
}

#[test]
fn a_drift_in_the_test_split_counts_in_its_error() {
    let (clean, outside) = fit_spoilt(|_, y| y);
    assert!(
        (test_db(&clean).unwrap() - outside).abs() < 0.3 && outside < -44.0,
        "{outside}, said {:?}",
        test_db(&clean)
    );

    let turn = |n: usize| Complex64::cis(1e-5 * n.saturating_sub(TEST) as f64);
    let (drifting, outside) = fit_spoilt(|n, y| y * turn(n));
    // The phase rises evenly to 0.088 rad, which leaves a third of its square.
    assert!((outside + 25.9).abs() < 0.5, "{outside}");
    assert!((test_db(&drifting).unwrap() - outside).abs() < 0.05);
    assert!(validation_db(&drifting) < -44.0);
}

#[test]
fn a_test_split_that_needs_repairs_gets_no_figure() {
    let (off_centre, _) = fit_spoilt(|n, y| y * Complex64::cis(0.01 * n as f64));
    assert_eq!(test_db(&off_centre), None);
    assert!(validation_db(&off_centre) < -45.0);
}
