//! Figures that stand side by side are of one measure and one limit, and come from one judge.

use dpd_signal::Complex64;
use serde_json::Value;

use crate::lab::*;

/// One NR carrier of 100 MHz.
const NR: &str = "--sample-rate 491.52e6 --bandwidth 100e6 --carriers 1 --standard nr";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// All that a linearisation prints.
fn printed(lab: &Lab, flags: &str) -> String {
    let line = format!("fit x.csv y.csv --task linearise --ends loop {flags}");
    let output = crate::dpd(lab.folder(), line.trim_end());
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

/// The first number after `words`.
#[track_caller]
fn after(text: &str, words: &str) -> f64 {
    let (_, rest) = text.split_once(words).unwrap_or_else(|| panic!("no {words} in {text}"));
    rest.split_whitespace().next().unwrap().trim_end_matches([',', '.']).parse().unwrap()
}

fn usual_lab() -> Lab {
    let x = carrier(16_384, 1);
    Lab::new(&x, &played(&x, 1))
}

/// A main path, and a peaking path that opens at high amplitudes, each behind a tilt of its own.
fn doherty(drive: &[Complex64]) -> Samples {
    let amplify = |(x, before): (&Complex64, Complex64)| {
        let [main, peaking] = [(0.06, -0.05), (-0.15, 0.2)]
            .map(|(re, im)| 1.2 * (x + Complex64::new(re, im) * (before - x)));
        let opened = 1.0 / (1.0 + ((0.55 - peaking.norm()) / 0.15).exp());
        main / (1.0 + (main.norm() / 0.55).powi(3)).cbrt() + 0.4 * opened * peaking
    };
    drive.iter().zip(rolled(drive, 1)).map(amplify).collect()
}

#[test]
fn the_card_the_sentence_and_the_table_are_of_the_same_side() {
    let text = printed(&usual_lab(), &format!("{NR} --predistorter cascade"));
    let (before, predicted) = (after(&text, "worse side"), after(&text, " → "));
    assert!((after(&text, "ACLR by") - (before - predicted)).abs() < 0.11, "{text}");
    let row = text.lines().find(|line| line.starts_with("Cascade")).unwrap();
    let cells: Vec<_> = row.split_whitespace().collect();
    assert_eq!((cells[4].parse(), cells[5]), (Ok(predicted), "passes"), "{text}");
}

#[test]
fn a_stated_limit_judges_the_card_the_table_and_deploy() {
    let text = printed(&usual_lab(), &format!("{NR} --limit -65 --trade-off"));
    assert!(text.contains("limit -65: fails → fails"), "{text}");
    assert!(text.contains("None is predicted to pass the limit of -65 dBc"), "{text}");
    assert!(!text.contains("passes"), "{text}");
    let text = printed(&usual_lab(), "--limit -45");
    assert!(text.contains("limit -45: fails → passes"), "{text}");
}

#[test]
fn a_limit_that_a_mask_displaces_is_said_to_be_unused() {
    let wifi = "--sample-rate 100e6 --bandwidth 20e6 --standard wifi --task linearise --layers 1";
    assert!(has_finding(&usual_lab().run("fit", &format!("{wifi} --limit -65")), "unused-limit"));
    assert!(!has_finding(&usual_lab().run("fit", wifi), "unused-limit"));
}

#[test]
fn the_inputs_own_leakage_is_given_as_the_card_measures_it() {
    let x = shaped(16_384, 1, |f| if f.abs() < 0.095 { 1.0 } else { 0.1 * (-8.0 * f.abs()).exp() });
    let text = printed(&Lab::new(&x, &played(&x, 1)), NR);
    assert!((after(&text, "own ACLR is") - after(&text, " → ")).abs() < 0.3, "{text}");
}

#[test]
fn a_leakage_that_the_noise_hides_is_called_a_bound() {
    let x = carrier(16_384, 1);
    let text = printed(&Lab::new(&x, &mixed(&amplified(&x), &noise(x.len(), 2), 4e-3)), "");
    let (_, drive) = usual_lab().deploy("");
    assert!(aclr_db(&amplified(&drive), WIDTH) < after(&text, "would be below"), "{text}");
}

#[test]
fn the_peak_is_of_the_largest_input_where_the_output_folds_over() {
    let x = carrier(16_384, 1);
    let folded: Samples = x.iter().map(|x| x / (1.0 + 2.5 * x.norm_sqr())).collect();
    let lab = Lab::new(&x, &mixed(&folded, &noise(x.len(), 2), 1e-4));
    let text = printed(&lab, "--save m.json");
    let drive = lab.writes("apply m.json x.csv --ends loop");
    let percent = 100.0 * dpd_signal::metrics::peak(&drive);
    assert!(percent < 70.0 && (after(&text, "· peak") - percent).abs() < 0.6, "{percent}: {text}");
}

#[test]
fn a_point_of_the_sweep_is_predicted_as_it_was_plotted() {
    let x = carrier(16_384, 1);
    let lab = Lab::new(&x, &mixed(&amplified(&x), &noise(x.len(), 2), 2e-3));
    let report = lab.run("fit", "--power-sweep --ends loop");
    let points = report["power_sweep"].as_array().unwrap();
    for point in points.iter().filter(|own| [4.0, 12.0].contains(&number(&own["back_off_db"]))) {
        let (chosen, _) = lab.deploy(&format!("--back-off {}", point["back_off_db"]));
        assert_near(&chosen["aclr_predicted_db"], number(&point["aclr_predicted_db"]), 0.5);
    }
    assert!(points.iter().any(|own| own["back_off_db"] == 12.0));
}

#[test]
fn a_capture_with_next_to_no_noise_is_predicted_at_any_back_off() {
    let x = carrier(32_768, 3);
    let lab = Lab::new(&x, &mixed(&doherty(&x), &noise(x.len(), 2), 1e-5));
    for back_off_db in [3, 10] {
        let (report, drive) = lab.deploy(&format!("--back-off {back_off_db}"));
        assert_near(&report["aclr_predicted_db"], aclr_db(&doherty(&drive), WIDTH) + 1.5, 4.0);
    }
}

#[test]
fn a_spur_that_is_kept_does_not_fall_with_the_drive() {
    let x = carrier(16_384, 1);
    let spurred =
        |drive: &Samples, seed| mixed(&played(drive, seed), &tones(x.len(), &[0.21]), 3e-3);
    let (report, drive) = Lab::new(&x, &spurred(&x, 1)).deploy("--keep spur --back-off 10");
    assert_near(&report["aclr_predicted_db"], aclr_db(&spurred(&drive, 2), WIDTH), 1.0);
}

#[test]
fn each_baseline_is_exported_as_it_was_compared_and_no_smaller_polynomial_beats_it() {
    let lab = usual_lab();
    let (report, _) = lab.deploy("");
    for (at, kind) in ["mp", "gmp"].into_iter().enumerate() {
        let compared = number(&report["baselines"][at]["aclr_predicted_db"]);
        let (own, drive) = lab.deploy(&format!("--predistorter {kind} --term-list baseline"));
        assert_near(&own["aclr_predicted_db"], compared, 0.01);
        assert_near(&own["aclr_predicted_db"], aclr_db(&played(&drive, 2), WIDTH), 1.5);
        let (small, _) = lab.deploy(&format!("--predistorter {kind} --terms 8"));
        assert!(compared < number(&small["aclr_predicted_db"]) + 0.2);
    }
}

#[test]
fn exported_coefficients_stand_for_their_terms() {
    let lab = usual_lab();
    let terms = |name: &str| {
        lab.does(&format!("export m.json --out {name}"));
        let text = std::fs::read_to_string(lab.folder().join(name)).unwrap();
        let term = |line: &str| line.split(',').take(4).collect::<Vec<_>>().join(",");
        text.lines().map(term).collect::<std::collections::BTreeSet<_>>()
    };
    for (kind, size) in [("gmp", 12), ("lut", 3)] {
        let (first, _) = lab.deploy(&format!("--layers 2 --predistorter {kind} --terms {size}"));
        let chosen = terms("first.csv");
        let (again, _) = lab.deploy("--layers 2 --term-list first.csv");
        assert_eq!((terms("again.csv"), &again["predistorter"]["kind"]), (chosen, &kind.into()));
        assert_near(&again["aclr_predicted_db"], number(&first["aclr_predicted_db"]), 0.5);
    }
    lab.refuses("fit x.csv y.csv --term-list x.csv", "needs the columns delay and order");
    lab.refuses("fit x.csv y.csv --term-list 0..3/0", "groups of delays/lags/powers");
    lab.refuses("fit x.csv y.csv --term-list -1/1/2 --predistorter mp", "has no lags");
}

#[test]
fn a_late_echo_is_named_and_the_advice_removes_it() {
    let x = carrier(16_384, 1);
    let output = amplified(&x);
    let echoed = mixed(&output, &rolled(&output, 38), 0.01);
    let lab = Lab::new(&x, &mixed(&echoed, &noise(x.len(), 2), 1e-3));
    let [short, long] =
        ["", " --table-taps 63"].map(|own| lab.run("fit", &format!("--layers 2{own}")));
    assert!(has_finding(&short, "long-echo") && !has_finding(&long, "long-echo"));
    assert!(number(&long["validation_nmse_db"]) < number(&short["validation_nmse_db"]) - 3.0);
}

#[test]
fn the_default_model_is_level_with_the_baselines_wherever_an_echo_lies() {
    let x = carrier(16_384, 1);
    let output = amplified(&x);
    for delay in [24, 30, 38, 50] {
        let echoed = mixed(&output, &rolled(&output, delay), 0.04);
        let fit = Lab::new(&x, &mixed(&echoed, &noise(x.len(), 2), 1e-3)).run("fit", "");
        let gmp_db = number(&fit["baselines"][1]["validation_nmse_db"]);
        let error_db = number(&fit["validation_nmse_db"]);
        assert!(error_db < gmp_db + 0.5, "{delay} samples late: {error_db} against {gmp_db}");
        assert_eq!(has_finding(&fit, "long-echo"), fit["parameters"] != 536, "{delay}");
    }
}

#[test]
fn a_cascade_that_is_small_or_hardly_trained_is_not_blamed_on_an_echo() {
    let x = tones(16_384, &[-100.0 / 16_384.0, 220.0 / 16_384.0]);
    for lab in [usual_lab(), Lab::new(&x, &played(&x, 1))] {
        for flags in ["--layers 1", "--iterations 1", "--iterations 3"] {
            assert!(!has_finding(&lab.run("fit", flags), "long-echo"), "{flags}");
        }
    }
}

#[test]
fn a_model_that_is_tested_on_another_capture_says_that_the_baselines_are_fitted_there() {
    let lab = usual_lab();
    lab.run("fit", "--layers 2 --save m.json");
    let x = carrier(16_384, 7);
    crate::write(lab.folder(), "x", &x);
    crate::write(lab.folder(), "y", &played(&x, 7));
    let output = crate::dpd(lab.folder(), "fit x.csv y.csv --from m.json --iterations 0");
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.contains("Cascade, not trained here"), "{text}");
    assert!(text.contains("Memory polynomial, fitted here"), "{text}");
}
