//! The commands, their files and their errors.

use dpd_signal::Complex64;
use dpd_signal::amplifier::{Kind, VirtualAmplifier};
use dpd_signal::delay::delay;
use dpd_signal::ofdm::Ofdm;
use serde_json::Value;
use tempfile::TempDir;

use crate::{dpd, json, read, write};

/// What the bench records: the amplifier, late and scaled, for an input on a 16-bit scale.
fn measure(played: &[Complex64], seed: u64) -> Vec<Complex64> {
    let input: Vec<_> = played.iter().map(|x| x / 30_000.0).collect();
    let output = VirtualAmplifier::new(Kind::Thermal).play(&input, seed);
    delay(&output, 11.3).iter().map(|y| y * Complex64::new(0.0, 0.002)).collect()
}

/// A folder with `x.csv` and `y.csv`.
fn bench() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let x: Vec<_> = Ofdm::default().generate().iter().map(|x| x * 30_000.0).collect();
    write(folder.path(), "x", &x);
    write(folder.path(), "y", &measure(&x, 1));
    folder
}

#[test]
fn apply_reproduces_the_reported_error_in_the_captures_own_units() {
    let folder = bench();
    let folder = folder.path();
    let report = json(folder, "fit x.csv y.csv --method lbfgs --iterations 60 --save m.json");
    assert_eq!((&report["parameters"], &report["iterations"]), (&536.into(), &60.into()));
    assert_eq!(report["stop_reason"], "iterations");
    assert_eq!(report["history"][0]["iteration"], 0);
    assert!(dpd(folder, "apply m.json x.csv --out model.npy").status.success());

    let (modelled, y) = (read(folder, "model.npy"), read(folder, "y.csv"));
    let held_out = y.len() * 3 / 4..y.len() - 80;
    let error: f64 = held_out.clone().map(|n| (modelled[n] - y[n]).norm_sqr()).sum();
    let outside = 10.0 * (error / held_out.map(|n| y[n].norm_sqr()).sum::<f64>()).log10();
    assert!(outside < -35.0);
    assert!((outside - report["validation_nmse_db"].as_f64().unwrap()).abs() < 0.05, "{outside}");
}

#[test]
fn inspect_finds_the_delay_and_gain_that_were_put_in() {
    let folder = tempfile::tempdir().unwrap();
    let x = Ofdm::default().generate();
    write(folder.path(), "x", &x);
    write(folder.path(), "y", &delay(&x, 4.7).iter().map(|y| y * 10.0).collect::<Vec<_>>());
    let report = json(folder.path(), "inspect x.csv y.csv");
    assert!((report["delay_samples"].as_f64().unwrap() - 4.7).abs() < 0.01);
    assert!((report["gain_db"].as_f64().unwrap() - 20.0).abs() < 0.01);
    assert!(report["sample_rate_hz"].is_null() && report["findings"][0]["message"].is_string());
}

#[test]
fn failures_exit_non_zero_and_name_the_cause() {
    let folder = bench();
    for (line, cause) in [
        ("fit x.csv missing.csv", "cannot read missing.csv"),
        ("fit x.csv", "one signal"),
        ("fit x.csv y.csv --layers 0", "“layers” must be"),
        ("fit x.csv y.csv --save nowhere/m.json", "folder does not exist"),
        ("fit x.csv y.csv --save y.csv", "one of the inputs"),
        ("fit x.csv y.csv --method adam --step 1000", "diverged"),
        ("apply x.csv y.csv --out z.csv", "not a whole model file"),
        ("apply m.json x.csv --out z.doc", "must end in"),
    ] {
        let output = dpd(folder.path(), line);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && message.contains(cause), "{line}: {message}");
    }
}

#[test]
fn a_second_round_goes_on_from_the_first() {
    let folder = bench();
    let folder = folder.path();
    let first =
        json(folder, "fit x.csv y.csv --task linearise --layers 2 --iterations 90 --save m.json");
    assert!(dpd(folder, "apply m.json x.csv --out played.csv").status.success());
    write(folder, "measured", &measure(&read(folder, "played.csv"), 2));
    let line = "fit played.csv measured.csv --task linearise --from m.json --signal x.csv";
    let second = json(folder, &format!("{line} --iterations 30"));

    let db = |report: &Value, name: &str| report[name].as_f64().unwrap();
    assert!(db(&first, "aclr_own_model_db") < db(&first, "aclr_predicted_db"));
    assert!(db(&second, "aclr_before_db") < db(&first, "aclr_before_db") - 20.0);
    assert!(db(&second, "aclr_before_db") < db(&first, "aclr_predicted_db") + 3.0);
    assert_eq!(
        (&second["parameters"], &second["back_off_db"]),
        (&268.into(), &first["back_off_db"])
    );
    assert_eq!(second["rounds"][0]["measured_db"], first["aclr_before_db"]);
    assert!(second["history"][0]["validation_nmse_db"].as_f64().unwrap() < -45.0);

    let reshaped = dpd(folder, &format!("{line} --layers 3"));
    assert!(String::from_utf8_lossy(&reshaped.stderr).contains("has layers = 2"));
    assert!(dpd(folder, "export m.json --out dpd_model.m").status.success());
    let code = std::fs::read_to_string(folder.join("dpd_model.m")).unwrap();
    assert!(code.starts_with("function y = dpd_model(x)") && !code.contains('@'));
}

#[test]
fn compare_and_study_print_json_and_write_their_table_and_plot() {
    let folder = bench();
    let (path, small) = (folder.path(), "x.csv y.csv --layers 1 --passes 20");
    let race = "--methods lbfgs:3,cg:prp+ --levels -30,-90 --by iterations --csv t.csv --svg p.svg";
    let race = json(path, &format!("compare {small} {race}"));
    assert_eq!(race["fits"][1]["label"], "CG(prp+)");
    let reached = &race["fits"][0]["reached"];
    assert!(reached[0].as_f64().unwrap() >= 1.0 && reached[1].is_null());
    let text = |name: &str| std::fs::read_to_string(path.join(name)).unwrap();
    assert!(text("t.csv").contains(&format!("L-BFGS(3),{},,", reached[0].as_f64().unwrap())));
    assert!(text("p.svg").contains("CG(prp+)"));

    let study = json(path, &format!("study init {small} --method lbfgs --memory 5"));
    assert!(study["sentence"].as_str().unwrap().starts_with("Shifted: "));
    let refusal = dpd(path, &format!("study shape {small}"));
    assert!(
        !refusal.status.success() && String::from_utf8_lossy(&refusal.stderr).contains("depth")
    );
}

#[test]
fn a_raw_waveform_is_written_in_the_type_that_is_asked_for() {
    let folder = bench();
    let folder = folder.path();
    json(folder, "fit x.csv y.csv --task linearise --layers 1 --iterations 5 --save m.json");
    let said = |line: &str| String::from_utf8(dpd(folder, line).stderr).unwrap();
    let told = said("apply m.json x.csv --out exact.npy");
    let (x, exact) = (read(folder, "x.csv"), read(folder, "exact.npy"));
    let change =
        10.0 * (dpd_signal::metrics::energy(&exact) / dpd_signal::metrics::energy(&x)).log10();
    assert!(
        told.contains(&format!("RMS level changes by {change:+.2} dB and the peak by")),
        "{told}"
    );

    said("apply m.json x.csv --out wave.bin --out-type ci16_be");
    let bytes = std::fs::read(folder.join("wave.bin")).unwrap();
    let words = bytes.as_chunks().0.iter().map(|&word| f64::from(i16::from_be_bytes(word)));
    assert!(words.eq(exact.iter().flat_map(|z| [z.re.round(), z.im.round()])));

    assert!(said("apply m.json wave.bin --out other.bin").contains("--out-type ci16_be"));
    assert_eq!(std::fs::read(folder.join("other.bin")).unwrap().len(), 2 * bytes.len());
}
