//! A model knows where it holds, and `dpd apply` names the cause when a signal lies elsewhere.

use std::f64::consts::TAU;

use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, peak};
use serde_json::Value;

use crate::lab::*;
use crate::{json, write};

const LEN: usize = 8192;

fn scaled(signal: &[Complex64], factor: f64) -> Samples {
    signal.iter().map(|x| x * factor).collect()
}

/// As a generator's file of this many bits holds it, with its peak at full scale.
fn in_words(signal: &[Complex64], bits: i32) -> Samples {
    let words = scaled(signal, (2f64.powi(bits - 1) - 1.0) / peak(signal));
    words.iter().map(|x| Complex64::new(x.re.round(), x.im.round())).collect()
}

fn warnings(report: &Value) -> Vec<String> {
    let findings = report["findings"].as_array().unwrap().iter();
    let warnings = findings.filter(|finding| finding["severity"] == "warning");
    warnings.map(|finding| finding["code"].as_str().unwrap().to_owned()).collect()
}

impl Lab {
    /// The codes of the warnings when m.json is applied to `signal`.
    fn warns_of(&self, signal: &[Complex64], flags: &str) -> Vec<String> {
        write(self.folder(), "other", signal);
        let line = format!("apply m.json other.csv --out out.npy {flags}");
        warnings(&json(self.folder(), line.trim_end()))
    }

    /// Makes m.json a model as the releases wrote it.
    fn forget_range(&self) {
        let path = self.folder().join("m.json");
        let mut model: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        model.as_object_mut().unwrap().remove("range").unwrap();
        std::fs::write(path, model.to_string()).unwrap();
    }
}

#[test]
fn each_way_out_of_the_range_has_its_code_and_a_like_signal_has_none() {
    let x = carrier(LEN, 1);
    let lab = Lab::new(&x, &played(&x, 1));
    let (_, waveform) = lab.deploy("--sample-rate 245.76e6 --predistorter gmp");
    let like = carrier(2 * LEN, 2);
    write(lab.folder(), "like", &like);
    let like_waveform = lab.writes("apply m.json like.csv");
    let same_rms = scaled(&like, (2.0 * energy(&x) / energy(&like)).sqrt());
    let turn = |(n, x): (usize, &Complex64)| x * Complex64::cis(TAU * n as f64 / 16.0);
    let shifted: Samples = x.iter().enumerate().map(turn).collect();
    let unfiltered = shaped(LEN, 3, |f| if f.abs() < 0.09 { 1.0 } else { 0.02 });

    let cases = [
        (x.clone(), vec![]),
        (x.repeat(3), vec![]),
        (scaled(&x, 0.5), vec![]),
        (like, vec![]),
        (same_rms, vec![]),
        (unfiltered, vec![]),
        (carriers(LEN, 4, &[(0.03, 0.05, 1.0)]), vec![]),
        (scaled(&x, 2.0), vec!["beyond-capture"]),
        (in_words(&x, 16), vec!["beyond-capture"]),
        (scaled(&x, 1.0 / 32767.0), vec!["beyond-capture"]),
        (shifted, vec!["other-band"]),
        (carriers(LEN, 5, &[(0.0, 0.3, 1.0)]), vec!["other-band"]),
        (rolled(&waveform, 1000), vec!["already-predistorted"]),
        (like_waveform, vec!["already-predistorted"]),
        (in_words(&waveform, 12), vec!["already-predistorted", "beyond-capture"]),
        (waveform, vec!["already-predistorted"]),
    ];
    let check = || {
        for (number, (signal, codes)) in cases.iter().enumerate() {
            assert_eq!(&lab.warns_of(signal, ""), codes, "case {number}");
        }
        assert_eq!(lab.warns_of(&x, "--sample-rate 122.88e6"), ["other-rate"]);
        assert!(lab.warns_of(&x, "--sample-rate 245.8e6").is_empty());
    };
    check();
    assert_eq!(lab.warns_of(&scaled(&x, 1.12), ""), ["beyond-capture"]);
    lab.forget_range();
    check();
}

#[test]
fn the_units_are_named_and_no_power_is_claimed_beyond_the_capture() {
    let x = carrier(LEN, 1);
    let y = amplified(&x);
    let lab = Lab::new(&x, &played(&x, 1));
    let said_dbm = |text: &str, before: &str| -> Option<f64> {
        text.split_once(before)?.1.split_once(" dBm")?.0.parse().ok()
    };
    // The second back-off asks for 43 dBm, which the amplifier has never given.
    for flags in ["--output-dbm 40", "--output-dbm 40 --back-off=-3"] {
        let (_, waveform) = lab.deploy(flags);
        let right = 40.0 + 10.0 * (energy(&amplified(&waveform)) / energy(&y)).log10();
        let applied = lab.does("apply m.json x.csv --out out.npy");
        let fit = crate::dpd(lab.folder(), &format!("fit x.csv y.csv --task linearise {flags}"));
        let verdict = String::from_utf8(fit.stdout).unwrap();
        for said in [said_dbm(&applied, "predicted at "), said_dbm(&verdict, ", at ")] {
            assert!((said.unwrap() - right).abs() < 0.11, "{said:?} for {right}: {verdict}");
        }
    }
    for (factor, cause) in [(32767.0, "other units"), (2.0, "6.0 dB beyond")] {
        write(lab.folder(), "other", &scaled(&x, factor));
        // A cascade may overflow, and then nothing is written.
        let said = crate::dpd(lab.folder(), "apply m.json other.csv --out out.npy").stderr;
        let said = String::from_utf8(said).unwrap();
        assert!(said.contains(cause) && !said.contains("dBm"), "{said}");
    }
}

#[test]
fn a_capture_that_lacks_the_peaks_is_named_when_it_is_fitted_and_when_it_is_applied() {
    let len = 4 * LEN;
    let level = |n: usize| 0.75 - 0.25 * (TAU * (n as f64 / len as f64 - 0.125)).cos();
    let x: Samples = carrier(len, 1).iter().enumerate().map(|(n, x)| x * level(n)).collect();
    let y = played(&x, 1);
    let lab = Lab::new(&x, &y[..LEN]);
    let (report, _) = lab.deploy("--iterations 20");
    assert!(has_finding(&report, "partial-capture"));
    assert_eq!(lab.warns_of(&x, ""), ["partial-capture"]);

    // A short capture that holds the highest peak lacks nothing.
    let highest = (0..len).max_by(|&a, &b| x[a].norm().total_cmp(&x[b].norm())).unwrap();
    let lab = Lab::new(&x, &rolled(&y, (len + LEN / 2 - highest) % len)[..LEN]);
    assert!(!has_finding(&lab.deploy("--iterations 20").0, "partial-capture"));
    assert!(lab.warns_of(&x, "").is_empty());
}

#[test]
fn a_later_round_is_held_against_the_range_too() {
    let x = carrier(LEN, 1);
    let lab = Lab::new(&x, &played(&x, 1));
    lab.deploy("--sample-rate 245.76e6");
    let wide = carriers(LEN, 2, &[(0.0, 0.28, 1.0)]);
    for (x, flags, code) in [
        (carrier(LEN, 2), "--sample-rate 122.88e6", "other-rate"),
        (wide, "--sample-rate 245.76e6", "other-band"),
        (scaled(&x, 1.3), "--sample-rate 245.76e6", "beyond-capture"),
    ] {
        write(lab.folder(), "x", &x);
        write(lab.folder(), "y", &played(&x, 2));
        let report = lab.run("fit", &format!("--from m.json --iterations 0 {flags}"));
        assert!(has_finding(&report, code), "{code}: {}", report["findings"]);
        // The channels are this signal's, and so none of its power counts as leakage.
        assert!(report["aclr_before_db"].as_f64().unwrap() < -25.0, "{code}: {report}");
    }
}
