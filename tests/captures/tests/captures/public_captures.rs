//! The public captures open with the figures that were worked out for them independently.

use dpd_capture::{Capture, CaptureOptions, Code, Finding, Severity, Splits};
use dpd_capture_tests::{assert_near, open, read_signal, shared_data};
use dpd_signal::delay::delay;
use dpd_signal::metrics::nmse_db;

/// Delay in samples, gain as a factor, linear NMSE in dB.
#[track_caller]
fn assert_figures(capture: &Capture, [delay, gain, linear]: [f64; 3]) {
    assert_near(&capture.name, capture.calibration.delay, delay, 0.02);
    assert_near(&capture.name, capture.calibration.gain.norm(), gain, 0.005 * gain);
    assert_near(&capture.name, capture.linear_nmse_db, linear, 0.15);
    let is_note = |finding: &Finding| finding.severity == Severity::Info;
    assert!(capture.findings.iter().all(is_note), "{:#?}", capture.findings);
}

#[test]
fn opendpd_training_pairs() {
    let Some(data) = shared_data() else { return };
    for (name, figures, bandwidth, carriers) in [
        ("APA_200MHz", [0.08, 1.16, -19.9], 200.0 / 983.04, 5),
        ("DPA_160MHz", [-0.03, 2.90, -19.6], 160.0 / 640.0, 4),
        ("DPA_200MHz", [-0.01, 3.17, -19.9], 200.0 / 800.0, 10),
    ] {
        let capture = data.opendpd(name);
        assert_figures(&capture, figures);
        assert_eq!(capture.plan.channels().carriers, carriers, "{name}");
        assert_eq!(capture.plan.channels().centre, 0.0, "{name}");
        assert_near(name, capture.plan.channels().bandwidth, bandwidth, 0.005 * bandwidth);
    }
}

#[test]
fn lte_10c_in_either_order() {
    let Some(data) = shared_data() else { return };
    let capture = data.lte_10c();
    assert_figures(&capture, [-0.02, 1.0, -15.9]);
    assert_eq!(capture.plan.channels().carriers, 10);
    let reversed = open(data.files("lte-10c", &[]).into_iter().rev().collect());
    assert_eq!(reversed.fingerprint, capture.fingerprint);
}

#[test]
fn complex_text() {
    let Some(data) = shared_data() else { return };
    let cells = open(data.files("complex-text", &["input.txt", "output.txt"]));
    assert_figures(&cells, [-0.06, 0.94, -19.3]);
    assert_eq!(cells.sample_rate_hz, Some(8e6));
    let parts = ["Sys_output_q.txt", "Sys_input_i.txt", "Sys_output_i.txt", "Sys_input_q.txt"];
    assert_figures(&open(data.files("complex-text", &parts)), [0.14, 1.09, -21.2]);
}

fn says(capture: &Capture, code: Code, words: &str) -> bool {
    capture.findings.iter().any(|finding| finding.code == code && finding.message.contains(words))
}

#[test]
fn an_opendpd_folder_brings_its_rate_channels_and_splits() {
    let Some(data) = shared_data() else { return };
    let capture = open(data.files("opendpd/APA_200MHz", &[]));
    assert_figures(&capture, [0.08, 1.16, -19.9]);
    assert_eq!(capture.sample_rate_hz, Some(983.04e6));
    assert_eq!(
        (capture.plan.channels().bandwidth, capture.plan.channels().carriers),
        (200.0 / 983.04, 5)
    );
    let splits = Splits { train: 0..58_980, validation: 58_980..78_642, test: 78_642..98_304 };
    assert_eq!(capture.splits, Some(splits));
}

#[test]
fn matlab_and_raw_pairs_in_either_order() {
    let Some(data) = shared_data() else { return };
    for (folder, figures) in [
        ("high-gain", [-0.22, 448.0, -22.5]),
        ("column-matrix", [-5.0, 499.0, -20.3]),
        ("raw-cf32", [-0.09, 1.0, -28.1]),
    ] {
        let capture = open(data.files(folder, &[]).into_iter().rev().collect());
        assert_figures(&capture, figures);
        assert_eq!(capture.sample_rate_hz, None);
        assert_eq!(open(data.files(folder, &[])).fingerprint, capture.fingerprint);
    }
}

#[test]
fn feedback_recorded_off_centre() {
    let Some(data) = shared_data() else { return };
    let mut options = CaptureOptions::default();
    options.sample_rate_hz = Some(491.52e6);
    let capture =
        Capture::open(data.files("offset-feedback", &["data.mat"]), &options, &|_| {}).unwrap();
    assert_figures(&capture, [1.34, 1.72, -18.5]);
    assert!(says(&capture, Code::Repair, "frequency offset of 157.44 MHz"));

    let capture = open(data.files("offset-feedback", &["ZTE_DPD.mat"]));
    assert!(says(&capture, Code::ChosenPair, "The input is x and the output is y_all"));
    assert_near("y_all", capture.linear_nmse_db, -18.5, 0.15);
}

#[test]
fn a_correction_in_place_of_an_output() {
    let Some(data) = shared_data() else { return };
    let mistaken = open(data.files("correction-target", &[]));
    assert_near("as an output", mistaken.linear_nmse_db, -1.4, 0.1);
    assert!(says(&mistaken, Code::WrongTask, "error of −15.3 dB"));

    let mut options = CaptureOptions::default();
    options.correction = true;
    let capture = Capture::open(data.files("correction-target", &[]), &options, &|_| {}).unwrap();
    assert_figures(&capture, [0.0, 1.0, -15.3]);
}

/// An error 19.4 dB below −45 dB moves that figure by 0.05 dB.
#[test]
fn applying_and_undoing_the_delay_is_harmless() {
    let Some(data) = shared_data() else { return };
    for capture in [data.opendpd("APA_200MHz"), data.opendpd("DPA_200MHz"), data.lte_10c()] {
        let (y, samples) = (&capture.output, capture.calibration.delay);
        let inner = 20..y.len() - 20;
        let error = nmse_db(&delay(&delay(y, samples), -samples)[inner.clone()], &y[inner]);
        assert!(error < -64.4, "{}: {error} dB", capture.name);
    }
}

#[test]
fn exchanged_signals_are_noticed_whether_the_amplifier_compresses_or_expands() {
    let Some(data) = shared_data() else { return };
    let pairs = ["high-gain", "raw-cf32"].map(|folder| open(data.files(folder, &[])));
    for Capture { name, input, output, .. } in pairs.into_iter().chain([data.opendpd("APA_200MHz")])
    {
        let exchanged =
            Capture::from_signals(name, output, input, &CaptureOptions::default()).unwrap();
        assert!(
            exchanged.findings.iter().any(|found| found.code == Code::Direction),
            "{:#?}",
            exchanged.findings
        );
    }
}

#[test]
fn a_data_sets_test_split_is_scored_but_not_fitted() {
    let Some(data) = shared_data() else { return };
    let capture = open(data.files("opendpd/DPA_200MHz", &[]));
    let settings = "task=amplifier&method=lbfgs&layers=1&iterations=20";
    let fitted = crate::fits::fit(&capture, settings);
    let [x, y] = ["test_input.csv", "test_output.csv"]
        .map(|name| read_signal(data.files("opendpd/DPA_200MHz", &[name])).samples);
    let outside = nmse_db(&fitted.model.unwrap().apply(&x), &y);
    assert_near("test NMSE", fitted.report.fit.unwrap().test_nmse_db.unwrap(), outside, 0.05);
    assert!(!fitted.report.settings.to_string().contains("train-share"));

    let shared = crate::fits::fit(&capture, &format!("{settings}&train-share=0.5"));
    assert_eq!(shared.report.fit.unwrap().test_nmse_db, None);
}

#[test]
fn the_longer_of_two_named_pairs_is_opened() {
    let Some(data) = shared_data() else { return };
    let capture = open(data.files("two-pairs", &[]));
    assert!(says(
        &capture,
        Code::ChosenPair,
        "in_extraction and the output is out_extraction, the longest of 2"
    ));
    assert_eq!(capture.input.len(), 26_180);
    assert_near("two-pairs", capture.linear_nmse_db, -27.0, 0.15);
}

#[test]
fn a_recording_with_a_time_stamp_is_one_signal() {
    let Some(data) = shared_data() else { return };
    let files = data.files("keysight-recording", &[]);
    let refusal =
        Capture::open(files.clone(), &CaptureOptions::default(), &|_| {}).unwrap_err().to_string();
    assert!(refusal.contains("only one signal (10510 samples)"), "{refusal}");
    let signal = read_signal(files);
    assert_eq!((signal.samples.len(), signal.sample_rate_hz), (10_510, Some(80e6)));
}
