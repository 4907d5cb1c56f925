//! One synthetic capture, saved in every format by other people's writers, gives one result.

use dpd_capture::{Capture, CaptureOptions, Severity, Splits};
use dpd_capture_tests::{assert_near, load, octave, paths_in, python};
use dpd_formats::{WriteFormat, write};
use dpd_signal::Complex64;
use dpd_signal::amplifier::{Kind, VirtualAmplifier};
use dpd_signal::metrics::{nmse_db, peak};
use dpd_signal::ofdm::Ofdm;

/// Rounded to 16 bits, so that the formats can hold it exactly.
fn quantised(signal: &[Complex64]) -> Vec<Complex64> {
    let scale = 30_000.0 / peak(signal);
    let round = |part: f64| (part * scale).round() / 32_768.0;
    signal.iter().map(|sample| Complex64::new(round(sample.re), round(sample.im))).collect()
}

#[test]
fn one_capture_gives_one_result() {
    let Some(python) = python() else { return };
    let x = quantised(&Ofdm { samples: 2048, ..Ofdm::default() }.generate());
    let y = quantised(&VirtualAmplifier::new(Kind::Doherty).play(&x, 1));
    let folder = tempfile::tempdir().unwrap();
    let [x_path, y_path] = [("x", &x), ("y", &y)].map(|(name, signal)| {
        let file = write(WriteFormat::Npy, name, signal, None).unwrap().remove(0);
        let path = folder.path().join(file.name);
        std::fs::write(&path, file.bytes).unwrap();
        path
    });
    let cases = python.run("every_format.py", &[&x_path, &y_path, &folder.path()]);
    let cases = cases.as_object().unwrap();
    assert!(cases.len() > 60, "only {} formats were written", cases.len());

    let options = CaptureOptions::default();
    let truth = Capture::from_signals("", x, y, &options).unwrap();
    for (name, states_rate) in cases {
        let files = paths_in(&folder.path().join(name)).iter().map(|path| load(path)).collect();
        let capture = Capture::open(files, &options, &|_| {})
            .unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(capture.input.len(), truth.input.len(), "{name}");
        assert!(nmse_db(&capture.input, &truth.input) < -180.0, "{name}");
        assert!(nmse_db(&capture.output, &truth.output) < -180.0, "{name}");
        assert_near(
            name,
            (capture.calibration.gain / truth.calibration.gain - 1.0).norm(),
            0.0,
            1e-9,
        );
        assert_eq!(
            capture.sample_rate_hz,
            states_rate.as_bool().unwrap().then_some(100e6),
            "{name}"
        );
        assert!(
            capture.findings.iter().all(|f| f.severity == Severity::Info),
            "{name}: {:?}",
            capture.findings
        );
        let splits = Splits { train: 0..1024, validation: 1024..1536, test: 1536..2048 };
        assert_eq!(capture.splits, name.starts_with("opendpd").then_some(splits), "{name}");
    }
}

#[test]
fn what_octave_saves_opens_as_octave_had_it() {
    let Some(octave) = octave() else { return };
    let folder = tempfile::tempdir().unwrap();
    let script = "n = (0:99)'; x = exp(0.1i * n .^ 2); rx.y = n + 2i; rx.note = 'a'; fs = 2e6; \
        c = {'b', [n, -n .^ 2; 7, 7]}; w = int16([mod(n, 7), -n .^ 2 / 2]'); flag = true; none = []; \
        save -hdf5 c.h5 x rx fs c w flag none; \
        f = @(z) z; d = eye(3); s = sparse([1 0 2]); q = \"\\n# name: z\\n\"; t = (0:99) / 2e6; \
        clear n fs; save a.mat; save -binary b.mat; save -zip d.mat";
    let ran = std::process::Command::new(octave)
        .current_dir(&folder)
        .args(["-q", "--eval", script])
        .output();
    assert!(ran.as_ref().unwrap().status.success(), "{ran:?}");

    assert_eq!(paths_in(folder.path()).len(), 4);
    for path in paths_in(folder.path()) {
        let mut signals = dpd_formats::read(vec![load(&path)]).unwrap().signals;
        signals.sort_by(|a, b| a.name.cmp(&b.name));
        let found: Vec<_> =
            signals.iter().map(|s| (s.name.as_str(), s.samples.len(), s.sample_rate_hz)).collect();
        let rate = Some(2e6);
        assert_eq!(
            found,
            [("c{2}", 101, rate), ("rx.y", 100, rate), ("w", 100, rate), ("x", 100, rate)],
            "{path:?}"
        );
        let tenth = [
            Complex64::new(10.0, -100.0),
            Complex64::new(10.0, 2.0),
            Complex64::new(3.0, -50.0),
            Complex64::cis(10.0),
        ];
        assert!(
            signals.iter().zip(tenth).all(|(s, z)| (s.samples[10] - z).norm() < 1e-12),
            "{path:?}"
        );
    }
}
