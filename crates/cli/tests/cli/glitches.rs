//! Glitches of a receiver, each against the same capture without it.

use dpd_signal::Complex64;
use dpd_signal::align::align;
use serde_json::Value;

use crate::lab::*;

const LEN: usize = 32_768;

fn pair(seed: u64) -> (Samples, Samples) {
    let x = carrier(LEN, seed);
    let y = played(&x, seed);
    (x, y)
}

fn changed(signal: &[Complex64], change: impl Fn(usize, Complex64) -> Complex64) -> Samples {
    signal.iter().enumerate().map(|(n, &sample)| change(n, sample)).collect()
}

fn said(report: &Value) -> String {
    report["findings"].to_string()
}

/// The model is as good as the noise of about −55 dB allows. Returns what `inspect` says.
#[track_caller]
fn assert_mended(x: &[Complex64], y: &[Complex64]) -> Value {
    let lab = Lab::new(x, y);
    let (report, error) =
        (lab.run("inspect", ""), &lab.run("fit", "--layers 2")["validation_nmse_db"]);
    assert!(error.as_f64().unwrap() < -52.0, "{error}: {}", said(&report));
    assert_near(&report["aclr_output_db"], aclr_db(&amplified(x), WIDTH), 1.0);
    report
}

fn late_q(signal: &[Complex64]) -> Samples {
    signal
        .iter()
        .zip(rolled(signal, 1))
        .map(|(now, then)| Complex64::new(now.re, then.im))
        .collect()
}

#[test]
fn a_late_q_is_laid_to_whoever_made_it() {
    let (x, y) = pair(1);
    let turned = |signal: &[Complex64]| changed(signal, |_, y| y * Complex64::cis(0.9));
    let received = late_q(&turned(&y));
    assert!(
        said(&assert_mended(&x, &received)).contains("receiver's Q lags its I by 1.00 samples")
    );
    let sent_error = |drive: &[Complex64]| align(&x, &played(drive, 2)).unwrap().linear_nmse_db;
    let lab = Lab::new(&x, &received);
    assert!(sent_error(&lab.deploy("--layers 2").1) < -45.0);
    assert!(!has_finding(&lab.deploy("--layers 1 --keep image").0, "image"));

    let lab = Lab::new(&x, &turned(&played(&late_q(&x), 1)));
    assert!(said(&lab.run("inspect", "")).contains("transmitter adds an I/Q image"));
    assert!(has_finding(&lab.deploy("--layers 2").0, "image"));
}

#[test]
fn inspect_and_fit_agree_on_an_image_that_changes_across_the_band() {
    let (x, y) = pair(9);
    let with_image = |signal: &[Complex64]| {
        let slope = mixed(&rolled(signal, 1), &rolled(signal, LEN - 1), -1.0);
        changed(signal, |n, own| own + Complex64::new(0.02, 0.03) * slope[n].conj())
    };
    for (received, is_sent) in [(with_image(&y), false), (played(&with_image(&x), 9), true)] {
        let lab = Lab::new(&x, &received);
        let (report, drive) = lab.deploy("--layers 2");
        assert_eq!(
            [&lab.run("inspect", ""), &report].map(|own| has_finding(own, "image")),
            [is_sent; 2]
        );
        let sent = if is_sent { with_image(&drive) } else { drive };
        assert!(align(&x, &played(&sent, 2)).unwrap().linear_nmse_db < -48.0, "{is_sent}");
    }
}

#[test]
fn only_the_longest_stretch_between_lost_or_stale_samples_is_used() {
    let ((x, y), (_, earlier)) = (pair(2), pair(3));
    let without = |from: usize, count: usize| [&y[..from], &y[from + count..]].concat();
    let stale = |part: std::ops::Range<usize>| {
        changed(&y, |n, y| if part.contains(&n) { earlier[n] } else { y })
    };
    for (received, intact) in [
        (without(19_000, 364), 19_000),
        (without(9000, 1), LEN - 9000),
        (stale(0..2000), LEN - 2000),
        (stale(0..15_000), LEN - 15_000),
        (stale(21_000..22_500), 21_000),
    ] {
        let report = assert_mended(&x, &received);
        assert!(has_finding(&report, "slip"), "{}", said(&report));
        assert_near(&report["samples"], intact as f64 - 700.0, 700.0);
    }
}

#[test]
fn corrupt_samples_are_counted_and_filled_in() {
    let (x, y) = pair(4);
    let in_each_packet = changed(&y, |n, y| if n % 504 == 250 { -y + 0.2 } else { y });
    assert!(said(&assert_mended(&x, &in_each_packet)).contains("corrupt samples: 65 in all"));
    let wild = changed(&y, |n, y| if n == 30_001 { 1e9 * y } else { y });
    assert!(said(&assert_mended(&x, &wild)).contains("corrupt samples: 1 in all"));
    let run = changed(&y, |n, y| if (27_000..27_012).contains(&n) { y.conj() + 0.3 } else { y });
    assert!(has_finding(&assert_mended(&x, &run), "gaps"));
    assert_mended(&x, &changed(&y, |n, own| if n % 256 < 4 { y[LEN - 1 - n] } else { own }));
}

#[test]
fn steps_of_the_receivers_gain_are_undone() {
    let (x, y) = pair(5);
    let gain = |n: usize| match n {
        ..14_000 => Complex64::ONE,
        14_000..28_000 => 0.708.into(),
        _ => Complex64::from_polar(0.9, 0.2),
    };
    let said = said(&assert_mended(&x, &changed(&y, |n, y| y * gain(n))));
    assert!(said.contains("jumps by −3.00 dB") && said.contains("after 14000 samples"), "{said}");
    assert!(said.contains("2.08 dB and 11.5°") && !said.contains("drift"), "{said}");
}

#[test]
fn real_samples_at_an_intermediate_frequency_are_made_complex() {
    let x = carriers(LEN, 6, &[(0.0, 0.072, 1.0)]);
    let y = played(&x, 1);
    let real = |step: Complex64| changed(&y, |n, y| (y * step.powu(n as u32 % 4)).re.into());
    for step in [Complex64::I, -Complex64::I] {
        let report = Lab::new(&x, &real(step)).run("inspect", "");
        assert_near(&report["aclr_output_db"], aclr_db(&y, 0.08), 0.5);
        assert!(!has_finding(&report, "image") && !has_finding(&report, "real-signal"));
    }
    assert!(has_finding(&Lab::new(&x, &real(Complex64::ONE)).run("inspect", ""), "real-signal"));
}

#[test]
fn distortion_by_a_band_that_was_not_captured_is_not_called_noise() {
    let [x, other] = [7, 8].map(|seed| carriers(16_384, seed, &[(0.0, 0.144, 1.0)]));
    let pressed = changed(&x, |n, x| x / (1.0 + x.norm_sqr() + 2.0 * other[n].norm_sqr()).sqrt());
    let size =
        (dpd_signal::metrics::energy(&pressed) / 16_384.0 / 2.0).sqrt() * 10f64.powf(-55.0 / 20.0);
    let y = mixed(&pressed, &noise(16_384, 9), size);
    let lab = Lab::new(&x, &y);
    // In the second width, a bin at each edge lies mostly in the adjacent channel.
    for width in [0.16f64, 0.1583] {
        let flags = format!("--task linearise --back-off 2 --carriers 1 --bandwidth {width}");
        let floor_db = -55.0 + 10.0 * width.log10() + 2.0;
        assert_near(&lab.run("fit", &flags)["aclr_noise_db"], floor_db, 0.7);
    }
    let report = lab.run("fit", "--layers 1");
    let budget = report["error_budget"].as_array().unwrap();
    let level =
        |code: &str| &budget.iter().find(|entry| entry["code"] == code).unwrap()["level_db"];
    assert_near(level("noise"), -55.0, 1.5);
    assert_near(level("unexplained"), report["validation_nmse_db"].as_f64().unwrap(), 0.1);
}

fn narrow(seed: u64) -> Samples {
    carriers(2 * LEN, seed, &[(0.01, 0.011, 1.0)])
}

#[test]
fn the_distortion_of_a_narrow_signal_is_no_slip() {
    for seed in 1..=4 {
        let x = narrow(seed);
        let report = Lab::new(&x, &played(&x, seed)).run("inspect", "");
        assert!(!has_finding(&report, "slip"), "{}", said(&report));
    }
}

#[test]
fn an_early_loss_leaves_the_longer_part() {
    for x in [narrow(1), carrier(2 * LEN, 2)] {
        let y = played(&x, 1);
        let report = Lab::new(&x, &[&y[..14_000], &y[14_300..]].concat()).run("inspect", "");
        assert_near(&report["delay_samples"], -300.0, 0.5);
        assert!(has_finding(&report, "slip") && report["samples"].as_u64() > Some(30_000));
    }
}

#[test]
fn a_burst_that_loses_samples_keeps_a_part_of_itself_and_not_its_idle_time() {
    let x = [carrier(LEN / 2, 1), vec![Complex64::ZERO; LEN]].concat();
    let y = played(&x, 1);
    for (at, lost) in [(5000, 64), (11_000, 64), (7800, 7), (8600, 7)] {
        let lab = Lab::new(&x, &[&y[..at], &y[at + lost..]].concat());
        let (report, fitted) = (lab.run("inspect", ""), lab.run("fit", "--layers 2"));
        assert!(fitted["validation_nmse_db"].as_f64().unwrap() < -50.0, "{fitted}");
        assert!(has_finding(&report, "slip"), "{}", said(&report));
    }
}

#[test]
fn wild_samples_among_tones_are_replaced_and_counted() {
    let x = tones(LEN, &[-100.0 / 16_384.0, 220.0 / 16_384.0]);
    let y = played(&x, 1);
    let spiked = changed(&y, |n, y| if n % 9000 == 500 { 100.0.into() } else { y });
    let [clean, report] = [&y, &spiked].map(|y| Lab::new(&x, y).run("inspect", ""));
    assert_near(&report["linear_nmse_db"], clean["linear_nmse_db"].as_f64().unwrap(), 0.1);
    assert!(
        has_finding(&report, "gaps") && said(&report).contains("4 in all"),
        "{}",
        said(&report)
    );
}

#[test]
fn carriers_with_a_gap_show_a_loss_although_they_resemble_themselves_at_other_lags() {
    for (len, at, lost) in [(8192, 3550, 1), (8192, 4200, 1), (16_384, 4300, 16)] {
        let x = carriers(len, 3, &[(-0.07, 0.036, 1.0), (0.07, 0.036, 1.0)]);
        let y = played(&x, 1);
        let report = Lab::new(&x, &[&y[..at], &y[at + lost..]].concat()).run("inspect", "");
        assert!(has_finding(&report, "slip"), "{}", said(&report));
        assert!(report["evm_equalised_percent"].as_f64().unwrap() < 5.0, "{report}");
    }
}
