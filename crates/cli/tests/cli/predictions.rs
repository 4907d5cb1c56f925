//! What `dpd fit` predicts, against what the exported waveform does when it is played.

use dpd_signal::Complex64;

use crate::lab::*;

#[test]
fn noise_is_told_from_the_amplifiers_own_leakage() {
    let x = carrier(16_384, 1);
    let noisy = |drive: &Samples, seed| mixed(&amplified(drive), &noise(x.len(), seed), 2e-3);
    let (report, drive) = Lab::new(&x, &noisy(&x, 2)).linearise("--ends loop");
    assert_near(&report["aclr_predicted_db"], aclr_db(&noisy(&drive, 3), WIDTH), 1.0);
    let linear: Samples =
        x.iter().map(|x| x * dpd_signal::metrics::peak(&amplified(&drive))).collect();
    assert_near(
        &report["aclr_noise_db"],
        aclr_db(&mixed(&linear, &noise(x.len(), 3), 2e-3), WIDTH),
        1.0,
    );
    let [alone, floor] =
        ["aclr_amplifier_alone_db", "aclr_noise_db"].map(|key| report[key].as_f64().unwrap());
    assert!(alone < floor - 5.0 && aclr_db(&amplified(&drive), WIDTH) < floor - 5.0);
}

#[test]
fn splices_stay_in_the_prediction() {
    let lengths = [1500, 1500, 1500, 1500, 1500, 1500, 1500, 5884];
    let x: Samples = lengths
        .into_iter()
        .zip(0..)
        .flat_map(|(len, seed)| carrier(len, seed))
        .map(|x| 0.7 * x)
        .collect();
    let (report, drive) = Lab::new(&x, &played(&x, 1)).linearise("--ends loop");
    assert_near(&report["aclr_predicted_db"], aclr_db(&played(&drive, 2), WIDTH), 2.0);
    assert!(has_finding(&report, "input-leakage"));
}

#[test]
fn a_seam_counts_only_in_a_loop() {
    let whole = carrier(16_384, 2);
    // Cut at a peak, so that the seam is a large step.
    let peak = (4096..12_288).max_by(|&a, &b| whole[a].norm().total_cmp(&whole[b].norm())).unwrap();
    let lab = Lab::new(&whole[..peak], &played(&whole, 1)[..peak]);
    let (looped, drive) = lab.linearise("--ends loop");
    assert_near(&looped["aclr_predicted_db"], aclr_db(&played(&drive, 2), WIDTH), 2.0);
    assert!(has_finding(&looped, "seam"));
    let (once, _) = lab.linearise("--ends zero");
    assert!(once["aclr_predicted_db"].as_f64().unwrap() < aclr_db(&played(&drive, 2), WIDTH) - 6.0);
    assert!(has_finding(&once, "seam"));
}

#[test]
fn idle_time_neither_trains_nor_validates() {
    let (burst, idle) = (carrier(8192, 3), vec![0.0.into(); 3500]);
    let frames = burst.chunks(2048).flat_map(|slot| [slot, &idle].concat()).collect();
    for x in [[&burst[..], &idle].concat(), [&idle[..], &idle, &idle, &burst].concat(), frames] {
        let report = Lab::new(&x, &played(&x, 1)).run("fit", "");
        assert!(
            report["validation_nmse_db"].as_f64().unwrap() < -48.0,
            "{}",
            report["validation_nmse_db"]
        );
    }
}

#[test]
fn a_burst_that_is_cut_off_at_its_peak_validates_as_well_as_it_trains() {
    let burst = carrier(8192, 3);
    let top = (0..burst.len()).max_by(|&a, &b| burst[a].norm().total_cmp(&burst[b].norm()));
    let x = [rolled(&burst, burst.len() - top.unwrap()), vec![0.0.into(); 3500]].concat();
    let report = Lab::new(&x, &played(&x, 1)).run("fit", "");
    assert_near(&report["validation_nmse_db"], report["train_nmse_db"].as_f64().unwrap(), 2.0);
}

#[test]
fn tones_that_show_no_memory_are_predicted_near_their_noise() {
    let (lower, upper) = (-411.0 / 16_384.0, 411.0 / 16_384.0);
    let x = tones(16_384, &[lower, upper]);
    let curve =
        |x: &Complex64| x * Complex64::cis(0.3 * x.norm_sqr()) / (1.0 + 0.27 * x.norm_sqr());
    let play = |drive: &[Complex64], seed| {
        mixed(&drive.iter().map(curve).collect::<Samples>(), &noise(drive.len(), seed), 2e-3)
    };
    let (report, drive) = Lab::new(&x, &play(&x, 1)).linearise("--ends loop");
    let imd3 = ratio_db(&play(&drive, 2), 2.0 * upper - lower, upper, 1e-3);
    let floor =
        ratio_db(&mixed(&x, &noise(x.len(), 2), 2e-3 / 0.79), 2.0 * upper - lower, upper, 1e-3);
    assert!(imd3 < floor + 2.0, "{imd3} above {floor}");
    assert_near(&report["imd3_predicted_db"], imd3 + 1.0, 4.0);
}

#[test]
fn two_tones_are_linearised() {
    let (lower, upper) = (-100.0 / 16_384.0, 220.0 / 16_384.0);
    let x = tones(16_384, &[lower, upper]);
    let (report, drive) = Lab::new(&x, &played(&x, 1)).linearise("--ends loop");
    let imd3 = |y: &Samples| ratio_db(y, 2.0 * upper - lower, upper, 1e-4);
    assert!(imd3(&amplified(&drive)) < imd3(&amplified(&x)) - 30.0);
    assert!(
        report["imd3_predicted_db"].as_f64().unwrap()
            < report["imd3_before_db"].as_f64().unwrap() - 30.0
    );
}

#[test]
fn leakage_that_no_model_explains_gets_no_prediction() {
    let x = carrier(16_384, 4);
    let interference = carriers(x.len(), 5, &[(-WIDTH, 0.15, 1.0), (WIDTH, 0.15, 1.0)]);
    let (report, _) =
        Lab::new(&x, &mixed(&played(&x, 1), &interference, 0.1)).linearise("--ends loop");
    assert!(report["aclr_predicted_db"].is_null() && has_finding(&report, "no-prediction"));
}

#[test]
fn an_amplifier_that_changes_late_in_the_capture_is_a_finding() {
    let x = carrier(16_384, 6);
    let mut y = played(&x, 1);
    assert!(!has_finding(&Lab::new(&x, &y).run("fit", ""), "generalisation"));
    y[12_500..].iter_mut().for_each(|y| *y *= 1.03 - 0.15 * y.norm_sqr());
    assert!(has_finding(&Lab::new(&x, &y).run("fit", ""), "generalisation"));
}
