//! Slow memory and fold-over from the capture to the played waveform, and the error budget.

use std::f64::consts::{FRAC_PI_2, TAU};

use dpd_signal::Complex64;
use dpd_signal::align::align;
use dpd_signal::metrics::{energy, peak, ratio_db};
use serde_json::Value;

use crate::lab::*;

fn entry<'a>(report: &'a Value, code: &str) -> &'a Value {
    let budget = report["error_budget"].as_array().unwrap();
    budget.iter().find(|entry| entry["code"] == code).unwrap_or(&Value::Null)
}

#[test]
fn every_kind_of_predistorter_undoes_slow_memory_round_after_round() {
    let x = carrier(16_384, 1);
    let lab = Lab::new(&x, &played(&biased(&x), 1));
    let level = |drive: &[Complex64]| aclr_db(&played(&biased(drive), 2), WIDTH);
    let error = |drive: &[Complex64]| align(&x, &played(&biased(drive), 2)).unwrap().linear_nmse_db;
    let (report, drive) = lab.deploy("--layers 2 --keep slow-memory");
    assert!(error(&drive) > -45.0 && entry(&report, "slow-memory")["removed"] == false);

    for kind in ["cascade", "lut --terms 8", "mp", "gmp"] {
        let (report, drive) = lab.deploy(&format!("--layers 2 --predistorter {kind}"));
        assert!(
            level(&drive) < -56.0 && error(&drive) < -47.0,
            "{kind}: {} {}",
            level(&drive),
            error(&drive)
        );
        assert_near(&report["aclr_predicted_db"], level(&drive) + 1.0, 3.0);
        assert_eq!(entry(&report, "slow-memory")["removed"], true);
    }
    let drive = lab.writes("apply m.json x.csv --ends loop");
    crate::write(lab.folder(), "u", &drive);
    crate::write(lab.folder(), "v", &played(&biased(&drive), 3));
    lab.does("fit u.csv v.csv --from m.json --signal x.csv --ends loop --save n.json");
    assert!(level(&lab.writes("apply n.json x.csv --ends loop")) < -57.5);
}

#[test]
fn slow_memory_is_modelled_wherever_the_highest_peak_lies() {
    let mut x: Samples = carrier(8192, 5).iter().map(|x| 0.6 * x).collect();
    let pulse = filtered(&[&[Complex64::ONE][..], &[Complex64::ZERO; 8191]].concat(), |f| {
        f64::from(f.abs() < 0.09) / 0.18
    });
    x = mixed(&x, &pulse, 1.0 - x[0].re);
    for place in (0..4).map(|stretch| 2400 + 512 * stretch) {
        let (x, mut power) = (rolled(&x, place), 0.0);
        // The bias matters most to small signals, as in class AB.
        let shifted = x.iter().chain(&x).map(|x| {
            power += (x.norm_sqr() - power) / 9.0;
            x * (1.0 - 1.5 * power * (1.0 - x.norm()).powi(2))
        });
        let y = played(&shifted.collect::<Samples>()[x.len()..], 1);
        let report = Lab::new(&x, &y).run("fit", "--layers 2");
        assert!(
            report["validation_nmse_db"].as_f64().unwrap() < -47.0,
            "{place}: {}",
            report["validation_nmse_db"]
        );
    }
}

#[test]
fn an_amplifier_that_folds_over_is_driven_to_its_largest_output() {
    let (x, top) = (carrier(16_384, 2), 0.6);
    let folded = |drive: &[Complex64], seed| {
        let fold =
            |x: &Complex64| Complex64::from_polar((FRAC_PI_2 * x.norm() / top).sin(), x.arg());
        mixed(&drive.iter().map(fold).collect::<Samples>(), &noise(drive.len(), seed), 5e-4)
    };
    let (report, drive) = Lab::new(&x, &folded(&x, 1)).deploy("--layers 2");
    let output = folded(&drive, 2);
    assert!(has_finding(&report, "fold-over") && peak(&drive) < top + 0.02);
    assert!(peak(&output) > 0.93 && aclr_db(&output, WIDTH) < -55.0);
    assert!(!has_finding(&Lab::new(&x, &played(&x, 1)).deploy("--layers 1").0, "fold-over"));
}

#[test]
fn the_budget_holds_what_was_put_in() {
    let x = carrier(16_384, 3);
    let (clean, y) = (amplified(&x), played(&x, 1));
    let spur: Samples =
        (0..x.len()).map(|n| 0.006 * Complex64::cis(TAU * 0.1713 * n as f64)).collect();
    let level_db = |part: &[Complex64]| ratio_db(energy(part), energy(&clean));
    let lab = Lab::new(&x, &mixed(&y, &spur, 1.0));
    for (flags, removed) in [("", true), ("--keep spur", false)] {
        let report = lab.run("fit", flags);
        assert_near(&entry(&report, "spur")["level_db"], level_db(&spur), 0.1);
        assert_near(&entry(&report, "noise")["level_db"], level_db(&mixed(&y, &clean, -1.0)), 1.0);
        assert_eq!(entry(&report, "spur")["removed"], removed);
        assert_eq!(report["error_budget"].as_array().unwrap().len(), 3);
    }
    assert_eq!(entry(&lab.run("inspect", ""), "spur")["removed"], true);
    let printed = crate::dpd(lab.folder(), "fit x.csv y.csv --keep spur").stdout;
    assert!(String::from_utf8(printed).unwrap().contains("This capture is limited by a spur at"));
    lab.refuses("fit x.csv y.csv --keep spurs", "but not “spurs”");
}

#[test]
fn a_narrow_receiver_is_remembered_in_the_next_round() {
    let x = carrier(16_384, 4);
    let received = |drive: &[Complex64], seed| {
        let narrow = filtered(&amplified(drive), |f| (1.0 + (f / 0.19).powi(80)).powf(-0.5));
        mixed(&narrow, &noise(drive.len(), seed), 4.5e-4)
    };
    let lab = Lab::new(&x, &received(&x, 1));
    let (report, drive) = lab.deploy("--layers 2");
    assert!(has_finding(&report, "unseen-band") && aclr_db(&played(&drive, 2), WIDTH) < -57.0);

    crate::write(lab.folder(), "u", &drive);
    crate::write(lab.folder(), "v", &received(&drive, 3));
    let line = "fit u.csv v.csv --from m.json --signal x.csv --ends loop --save n.json";
    assert!(has_finding(&crate::json(lab.folder(), line), "unseen-band"));
    let level = aclr_db(&played(&lab.writes("apply n.json x.csv --ends loop"), 4), WIDTH);
    assert!(level < -57.0, "{level}");
}
