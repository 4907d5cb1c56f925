//! Signals that are not a base station's OFDM.

use std::f64::consts::{FRAC_PI_2, TAU};

use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, peak};
use serde_json::Value;

use crate::lab::*;

fn inspect(x: &[Complex64], flags: &str) -> Value {
    Lab::new(x, &played(x, 1)).run("inspect", flags)
}

fn widths(report: &Value, rate: f64) -> Vec<f64> {
    let channels = report["channels"].as_array().unwrap();
    channels.iter().map(|channel| (channel["bandwidth"].as_f64().unwrap() * rate).round()).collect()
}

#[test]
fn wcdma_carriers_with_a_gap_have_channels_of_five_megahertz() {
    let slope = |offset: f64| ((offset.abs() / 0.0384 - 0.39) / 0.22).clamp(0.0, 1.0);
    for seed in 1..=20 {
        let x = shaped(20_000, seed, |f| (FRAC_PI_2 * slope(f.abs() - 0.05)).cos());
        assert_eq!(widths(&inspect(&x, "--sample-rate 100e6"), 100e6), [5e6, 5e6], "{seed}");
    }
}

#[test]
fn a_handsets_contiguous_carriers_are_measured_as_one_channel() {
    let share = |megahertz: f64| megahertz / 245.76;
    let x = carriers(65_536, 2, &[-9.9, 9.9].map(|centre| (share(centre), share(18.0), 1.0)));
    let side = |sign: f64| ratio_db(&played(&x, 1), sign * share(39.8), 0.0, share(37.8));
    let report = inspect(&x, "--sample-rate 245.76e6 --standard lte-ue");
    assert_near(&report["standard"]["worst_db"], side(-1.0).max(side(1.0)), 0.3);
}

#[test]
fn a_mask_that_is_not_all_sampled_can_fail_but_not_pass() {
    let x: Samples = carriers(16_384, 3, &[(0.0, 0.445, 1.0)]).iter().map(|x| 0.3 * x).collect();
    let flags = "--sample-rate 40e6 --standard wifi";
    let report = inspect(&x, flags);
    assert!(report["standard"].is_null() && has_finding(&report, "channel-plan"));
    let noisy = mixed(&played(&x, 1), &noise(x.len(), 4), 0.02);
    assert_eq!(Lab::new(&x, &noisy).run("inspect", flags)["standard"]["passes"], false);
}

/// A second of syllables at 48 kS/s, from 200 to 2,900 Hz above the centre.
fn speech(pitch_hz: f64) -> Samples {
    let voiced = |n: usize| {
        let time = n as f64 / 48e3;
        let phase = TAU * pitch_hz * time + 12.0 * (7.0 * time).sin();
        let harmonic = |k: u32| {
            Complex64::cis(f64::from(k) * (phase + f64::from(k))) / (2.0 + f64::from(k)).sqrt()
        };
        (1..30).map(harmonic).sum::<Complex64>() * (20.0 * time).sin().max(0.0)
    };
    let whole = mixed(&(0..48_000).map(voiced).collect::<Samples>(), &noise(48_000, 5), 0.02);
    let voice = filtered(&whole, |f| f64::from(u8::from((200.0..2900.0).contains(&(48e3 * f)))));
    let top = peak(&voice);
    voice.iter().map(|x| x / top).collect()
}

#[test]
fn speech_is_one_channel_on_a_sideband_and_on_a_carrier() {
    for pitch_hz in [110.0, 210.0] {
        let sideband = speech(pitch_hz);
        let modulated =
            sideband.iter().map(|x| Complex64::from_polar(0.5 + 0.47 * x.re, 0.7)).collect();
        for (x, width) in [(sideband, 3000.0), (modulated, 6400.0)] {
            let lab = Lab::new(&x, &played(&x, 1));
            let found = widths(&lab.run("inspect", "--sample-rate 48e3"), 48e3);
            assert!(found.len() == 1 && (found[0] / width - 1.0).abs() < 0.12, "{found:?}");
            let printed = crate::dpd(lab.folder(), "inspect x.csv y.csv --sample-rate 48e3").stdout;
            assert!(String::from_utf8(printed).unwrap().contains(" kHz (guessed)"));
        }
    }
}

#[test]
fn a_predistorter_from_two_tones_works_on_speech() {
    let x = tones(9600, &[700.0 / 48e3, 1900.0 / 48e3]);
    let lab = Lab::new(&x, &played(&x, 1));
    lab.deploy("--layers 2");
    let (centre, width) = (1550.0 / 48e3, 3000.0 / 48e3);
    let voice = carriers(48_000, 6, &[(centre, 0.9 * width, 1.0)]);
    crate::write(lab.folder(), "voice", &voice);
    let leakage = |drive: &[Complex64]| ratio_db(&amplified(drive), centre + width, centre, width);
    let treated = leakage(&lab.writes("apply m.json voice.csv --ends loop"));
    assert!(treated < leakage(&voice) - 15.0, "{treated} from {}", leakage(&voice));
}

#[test]
fn a_real_signal_has_even_order_distortion_and_no_modulator() {
    let x: Samples = carriers(16_384, 7, &[(0.12, 0.2, 1.0)]).iter().map(|x| x.re.into()).collect();
    let bent = |drive: &[Complex64]| -> Samples {
        drive.iter().map(|x| (x.re + 0.03 * x.re.powi(2) - 0.12 * x.re.powi(3)).into()).collect()
    };
    let hiss: Samples = noise(x.len(), 8).iter().map(|z| z.re.into()).collect();
    let (report, drive) = Lab::new(&x, &mixed(&bent(&x), &hiss, 2e-4)).deploy("--layers 2");
    assert!(
        !has_finding(&report, "image") && report["findings"].to_string().contains("even-order")
    );
    let output = bent(&drive);
    let mean = output.iter().sum::<Complex64>() / output.len() as f64;
    let error = error_db(&output.iter().map(|y| y - mean).collect::<Samples>(), &x);
    assert!(error < -50.0, "{error}");
    assert!(drive.iter().map(|u| u.im * u.im).sum::<f64>() < 1e-4 * energy(&drive));
}

#[test]
fn a_capture_made_with_another_predistorter_takes_its_original() {
    let x: Samples = carrier(16_384, 9).iter().map(|x| 0.7 * x).collect();
    let expanded =
        |x: &Complex64| x * Complex64::from_polar(1.0 + 0.1 * x.norm_sqr(), -0.15 * x.norm_sqr());
    let theirs = rolled(&x.iter().map(expanded).collect::<Samples>(), 3);
    let lab = Lab::new(&theirs, &played(&theirs, 1));
    crate::write(lab.folder(), "original", &x);
    let report = lab.run("fit", "--task linearise --ends loop --signal original.csv --save m.json");
    let level = aclr_db(&played(&lab.writes("apply m.json original.csv --ends loop"), 2), WIDTH);
    assert!(level < -55.5, "{level}");
    assert_near(&report["aclr_predicted_db"], level, 2.0);
    assert_near(&report["aclr_before_db"], aclr_db(&played(&theirs, 1), WIDTH), 0.5);

    crate::write(lab.folder(), "other", &carrier(16_384, 10));
    lab.refuses("fit x.csv y.csv --signal other.csv", "does not resemble");
}
