//! What `dpd inspect` measures, against the truth of signals that are built here.

use std::f64::consts::FRAC_PI_2;

use dpd_signal::Complex64;
use serde_json::Value;

use crate::lab::*;

fn inspect(x: &[Complex64], flags: &str) -> (Value, Samples) {
    let y = played(x, 1);
    (Lab::new(x, &y).run("inspect", flags), y)
}

/// Carriers side by side at these amplitudes: the signal, and 3GPP's ratio some channels away.
fn mobile(
    len: usize,
    width: f64,
    fill: f64,
    levels: &[f64],
) -> (Samples, impl Fn(&[Complex64], f64) -> f64) {
    let outer = width * (levels.len() - 1) as f64 / 2.0;
    let carrier = |(k, &level): (usize, &f64)| (k as f64 * width - outer, fill * width, level);
    let worse_side = move |y: &[Complex64], away: f64| {
        let side =
            |sign: f64| ratio_db(y, sign * (outer + away * width), sign * outer, fill * width);
        side(-1.0).max(side(1.0))
    };
    (carriers(len, 1, &levels.iter().enumerate().map(carrier).collect::<Vec<_>>()), worse_side)
}

#[test]
fn nr_and_lte_are_recognised_and_measured_by_their_filters() {
    for (name, megahertz, fill, rate, levels) in [
        ("nr", 100.0, 0.9828, 983.04, &[1.0][..]),
        ("nr", 100.0, 0.9828, 983.04, &[1.0; 2]),
        ("nr", 40.0, 0.972, 983.04, &[1.0; 4]),
        ("lte", 20.0, 0.9, 122.88, &[1.0]),
        ("lte", 20.0, 0.9, 245.76, &[0.63, 1.0, 0.63]),
        ("lte", 10.0, 0.9, 245.76, &[1.0; 4]),
    ] {
        let (x, worse_side) = mobile(65_536, megahertz / rate, fill, levels);
        let (report, y) = inspect(&x, &format!("--sample-rate {rate}e6"));
        let standard = &report["standard"];
        assert_eq!((&report["carriers"], &standard["name"]), (&levels.len().into(), &name.into()));
        assert_near(&standard["worst_db"], worse_side(&y, 1.0), 0.2);
        assert_near(&standard["worst_second_db"], worse_side(&y, 2.0), 0.2);
        assert_near(&standard["limit_db"], -45.0, 0.0);
        assert_eq!(standard["passes"], false);
    }
}

#[test]
fn a_short_capture_still_shows_two_touching_nr_carriers() {
    let (x, _) = mobile(8192, 100.0 / 983.04, 0.9828, &[1.0; 2]);
    assert_eq!(inspect(&x, "--sample-rate 983.04e6").0["carriers"], 2);
}

#[test]
fn one_carrier_keeps_its_empty_middle_its_skirt_and_its_narrowness() {
    let wifi = shaped(32_768, 2, |f| f64::from((0.5..=26.5).contains(&(f.abs() * 6.0 * 64.0))));
    let skirt = |f: f64| (FRAC_PI_2 * ((8.0 * f.abs() - 0.25) / 0.5).clamp(0.0, 1.0)).cos();
    let narrow = carriers(65_536, 3, &[(0.0, 0.009, 1.0)]);
    for (x, width) in [(wifi, 1.0 / 6.0), (shaped(32_768, 4, skirt), 1.5 / 8.0), (narrow, 0.01)] {
        let (report, y) = inspect(&x, "");
        assert_eq!((&report["carriers"], &report["channels_guessed"]), (&1.into(), &true.into()));
        assert_near(&report["bandwidth"], width, 0.02 * width);
        assert_near(&report["aclr_output_db"], aclr_db(&y, width), 0.5);
        assert!(report["aclr_input_db"].as_f64().unwrap() < -65.0);
    }
}

#[test]
fn carriers_of_any_width_level_and_spacing_are_found() {
    let plan = [(-0.09, 0.072, 1.0), (0.0, 0.018, 0.5), (0.07, 0.036, 0.2)];
    let (report, _) = inspect(&carriers(32_768, 5, &plan), "");
    assert_eq!(report["carriers"], 3);
    for (found, (centre, occupied, _)) in report["channels"].as_array().unwrap().iter().zip(plan) {
        assert_near(&found["centre"], centre, 0.001);
        assert_near(&found["bandwidth"], occupied / 0.9, 0.002);
    }
}

#[test]
fn what_is_stated_overrules_the_guess() {
    let x = carriers(16_384, 6, &[(0.0, 0.18, 1.0)]);
    let (report, _) = inspect(&x, "--carriers 3");
    assert_near(&report["channels"][2]["centre"], 0.06, 0.002);
    let (report, y) = inspect(&x, "--sample-rate 100e6 --channels 0:25e6");
    assert_eq!(report["channels_guessed"], false);
    assert_near(&report["aclr_output_db"], aclr_db(&y, 0.25), 0.2);
}

#[test]
fn wifi_is_held_against_its_mask() {
    let x = shaped(32_768, 7, |f| f64::from((0.5..=26.5).contains(&(f.abs() * 6.0 * 64.0))));
    // A flat floor 35 dB down breaks the outer −40 dBr by about 5 dB.
    let floor = (dpd_signal::metrics::energy(&x) / 32_768.0 / 2.0 * 6.0 * 64.0 / 52.0).sqrt();
    for (floor_db, passes) in [(-35.0, false), (-45.0, true)] {
        let y = mixed(&x, &noise(x.len(), 8), floor * 10f64.powf(floor_db / 20.0));
        let standard = &Lab::new(&x, &y).run("inspect", "--sample-rate 120e6")["standard"];
        assert_eq!((&standard["name"], &standard["passes"]), (&"wifi".into(), &passes.into()));
        assert_near(&standard["margin_db"], -40.0 - floor_db, 0.8);
    }
}

#[test]
fn two_tones_get_their_intermodulation_and_compression() {
    // Tones of 1/2 through x − c·x|x|² + d·x|x|⁴, whose products have a closed form.
    let (x, c, d) = (tones(16_384, &[100.0 / 16_384.0, 420.0 / 16_384.0]), 0.2, 0.05);
    let y: Samples =
        x.iter().map(|x| x * (1.0 - c * x.norm_sqr() + d * x.norm_sqr().powi(2))).collect();
    let report = Lab::new(&x, &y).run("inspect", "");
    let tone: f64 = 0.5 - 3.0 * c / 8.0 + 10.0 * d / 32.0;
    assert_eq!(report["carriers"], 2);
    assert_near(
        &report["imd3_output_db"],
        20.0 * ((c / 8.0 - 5.0 * d / 32.0) / tone).log10(),
        0.05,
    );
    assert_near(&report["imd5_output_db"], 20.0 * (d / 32.0 / tone).log10(), 0.05);
    assert_near(&report["compression_db"], -20.0 * (1.0 - c + d).log10(), 0.15);
}

#[test]
fn an_equaliser_removes_an_echo_and_leaves_the_noise() {
    let x = carriers(32_768, 9, &[(0.0, 0.18, 1.0)]);
    let echoed = mixed(&x, &rolled(&x, 5), 0.08);
    assert_near(&Lab::new(&x, &echoed).run("inspect", "")["evm_equalised_percent"], 0.0, 0.2);
    let other = carriers(32_768, 10, &[(0.0, 0.18, 1.0)]);
    let rms = (dpd_signal::metrics::energy(&other) / dpd_signal::metrics::energy(&echoed)).sqrt();
    let report = Lab::new(&x, &mixed(&echoed, &other, 0.03 / rms)).run("inspect", "");
    assert_near(&report["evm_equalised_percent"], 3.0, 0.15);
}

#[test]
fn a_looped_multitone_is_aligned_by_its_preamble() {
    let mut x = tones(10_000, &[0.15, 0.2, 0.25, 0.3]);
    x[..1000].iter_mut().for_each(|x| *x = -*x);
    let y = x.iter().map(|x| x * (1.0 - 0.1 * x.norm_sqr())).collect::<Samples>();
    let y = mixed(&rolled(&y, 2850), &noise(x.len(), 11), 0.001);
    assert_near(&Lab::new(&x, &y).run("inspect", "")["delay_samples"], 2850.0, 0.2);
}

#[test]
fn a_receivers_image_is_removed_and_a_transmitters_is_named() {
    let x = carriers(8192, 12, &[(0.0, 0.18, 1.0)]);
    let mirrored = |s: &[Complex64]| s.iter().map(|z| z + 0.03 * z.conj()).collect::<Samples>();

    let received = Lab::new(&x, &mirrored(&played(&x, 1)));
    assert_near(&received.run("inspect", "")["image_db"], -30.5, 0.5);
    assert!(received.run("fit", "")["validation_nmse_db"].as_f64().unwrap() < -50.0);

    let sent = Lab::new(&x, &played(&mirrored(&x), 1)).run("inspect", "");
    assert_near(&sent["image_db"], -30.5, 1.0);
    assert!(has_finding(&sent, "image"));
    assert!(!has_finding(&inspect(&x, "").0, "image"));
}
