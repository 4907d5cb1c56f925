//! Spectra and ACLR against SciPy.

use dpd_capture_tests::{Python, assert_near, python, shared_data};
use dpd_formats::{WriteFormat, write};
use dpd_signal::Complex64;
use dpd_signal::amplifier::{Kind, VirtualAmplifier};
use dpd_signal::channels::Channels;
use dpd_signal::metrics::aclr;
use dpd_signal::ofdm::Ofdm;
use dpd_signal::spectrum::{segment_for, welch};

const TOLERANCE_DB: f64 = 0.001;

/// Returns the mean ACLR.
fn compare_with_scipy(python: &Python, signal: &[Complex64], channels: Channels) -> f64 {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &write(WriteFormat::Npy, "x", signal, None).unwrap()[0].bytes).unwrap();
    let segment = segment_for(signal.len());
    let [segment_text, bandwidth, carriers] =
        [segment as f64, channels.bandwidth, channels.carriers as f64].map(|n| n.to_string());
    let scipy = python.run("welch.py", &[&file.path(), &segment_text, &bandwidth, &carriers]);

    let spectrum = welch(signal, segment);
    let expected = scipy["density_db"].as_array().unwrap();
    assert_eq!(spectrum.density.len(), expected.len());
    for (density, expected) in spectrum.density.iter().zip(expected) {
        assert_near("density", 10.0 * density.log10(), expected.as_f64().unwrap(), TOLERANCE_DB);
    }
    let leakage = aclr(&spectrum, &channels).unwrap();
    assert_near("lower", leakage.lower_db, scipy["lower_db"].as_f64().unwrap(), TOLERANCE_DB);
    assert_near("upper", leakage.upper_db, scipy["upper_db"].as_f64().unwrap(), TOLERANCE_DB);
    leakage.mean_db()
}

#[test]
fn synthetic_signals() {
    let Some(python) = python() else { return };
    let ofdm = Ofdm { samples: 10_001, ..Ofdm::default() };
    let output = VirtualAmplifier::new(Kind::Doherty).play(&ofdm.generate(), 1);
    compare_with_scipy(&python, &output, ofdm.channels());
}

#[test]
fn a_measured_amplifier() {
    let (Some(python), Some(data)) = (python(), shared_data()) else { return };
    let capture = data.opendpd("APA_200MHz");
    compare_with_scipy(&python, &capture.input, capture.plan.channels());
    let untreated = compare_with_scipy(&python, &capture.output, capture.plan.channels());
    assert_near("untreated ACLR", untreated, -27.0, 1.0);
}
