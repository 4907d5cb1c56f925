//! A flaw takes one route whatever its size and the signal, so it is in the budget and obeys `keep`.

use std::f64::consts::TAU;

use dpd_capture::Cause;
use dpd_signal::faults::correlation;
use dpd_signal::metrics::{energy, nmse_db, ratio_db};

use super::*;

fn two_tones() -> Samples {
    let tone = |n: f64, cycles: f64| 0.5 * Complex64::cis(TAU * cycles * n / LEN as f64);
    (0..LEN).map(|n| tone(n as f64, 300.0) + tone(n as f64, 530.0)).collect()
}

/// A carrier, tones, and too few samples for the finer flaws.
fn inputs() -> [Samples; 3] {
    [input(1), two_tones(), input(2)[..900].to_vec()]
}

fn played(x: &[Complex64]) -> Samples {
    VirtualAmplifier { noise_db: -55.0, ..VirtualAmplifier::new(Kind::Rapp) }.play(x, 1)
}

fn amplitude(level_db: f64) -> f64 {
    10f64.powf(level_db / 20.0)
}

fn late_q(signal: &[Complex64]) -> Samples {
    map(signal, |n, own| Complex64::new(own.re, signal[(n as usize + LEN - 1) % LEN].im))
}

/// `flawed` is the output for `x` with one flaw of this cause and level.
#[track_caller]
fn assert_budgeted(x: &[Complex64], flawed: &[Complex64], cause: Cause, level_db: f64) {
    let clean = check(x, &played(x));
    let capture = check(x, flawed);
    let [entry] = capture.flaws[..] else { panic!("{level_db} dB: {:?}", capture.findings) };
    assert_eq!((entry.code, entry.removed), (cause, true));
    assert_near(entry.level_db, level_db, 0.7);
    let inner = 64..x.len() - 64;
    let left_db = dpd_signal::align::align(&clean.output[inner.clone()], &capture.output[inner]);
    assert!(left_db.as_ref().unwrap().linear_nmse_db < -48.0, "{cause:?} of {level_db} dB");

    let kept = check_with(x, flawed, &options(|options| options.keep = vec![cause]));
    assert_eq!((kept.flaws[0].code, kept.flaws[0].removed), (cause, false));
    assert!(kept.linear_nmse_db > level_db.min(-1.0) - 1.0, "{cause:?} of {level_db} dB is gone");
    assert!(nmse_db(&kept.output, &capture.output) > level_db - 3.0);
}

#[test]
fn a_dc_offset_of_any_size() {
    for (x, level_db) in inputs().iter().flat_map(|x| [-35.0, -20.0, -8.0].map(|db| (x, db))) {
        let y = played(x);
        let rms = (energy(&y) / y.len() as f64).sqrt();
        let offset = Complex64::from_polar(rms * amplitude(level_db), 2.0);
        assert_budgeted(x, &map(&y, |_, y| y + offset), Cause::DcOffset, level_db);
    }
}

#[test]
fn a_frequency_offset_of_any_size() {
    for (x, radians) in inputs().iter().flat_map(|x| [0.2, 3.0, 40.0].map(|turn| (x, turn))) {
        let steady = played(x);
        let y = map(&steady, |n, y| y * Complex64::cis(radians * n / x.len() as f64));
        let inner = 64..x.len() - 64;
        let coherent = correlation(&steady[inner.clone()], &y[inner]).powi(2);
        let level_db = ratio_db(1.0 - coherent, 1.0);
        assert_budgeted(x, &y, Cause::FrequencyOffset, level_db);
    }
}

#[test]
fn a_phase_that_wanders_by_radians() {
    let x = input(1);
    let wander = |n: f64| 3.0 * (2.0 * TAU * n / LEN as f64).cos();
    let y = map(&played(&x), |n, y| y * Complex64::cis(wander(n)));
    assert_budgeted(&x, &y, Cause::PhaseNoise, 0.0);
}

#[test]
fn a_receivers_image_of_any_size() {
    for (x, level_db) in inputs().iter().flat_map(|x| [-35.0, -20.0].map(|db| (x, db))) {
        let beta = Complex64::from_polar(amplitude(level_db), 1.0);
        assert_budgeted(x, &map(&played(x), |_, y| y + beta * y.conj()), Cause::Image, level_db);
    }
}

#[test]
fn the_receivers_own_flaws_do_not_turn_with_a_signal_that_is_off_centre() {
    let x = input(1);
    let y = played(&x);
    let rms = (energy(&y) / LEN as f64).sqrt();
    let turned = map(&y, |n, y| y * Complex64::cis(0.3 * n));
    let spur = |n: f64| 0.01 * rms * Complex64::cis(-1.7 * n);
    let capture = check(&x, &map(&turned, |n, y| y + 0.03 * y.conj() + 0.1 * rms + spur(n)));
    let level = |cause| capture.flaws.iter().find(|own| own.code == cause).unwrap().level_db;
    assert_near(level(Cause::DcOffset), -20.0, 0.2);
    assert_near(level(Cause::Image), -30.5, 0.2);
    assert_near(level(Cause::Spur), -40.0, 0.2);
    assert_near(capture.residual.unwrap().log10(), -5.5, 0.1);
    let said = finding(&capture, Severity::Info, Code::Repair);
    assert_near(number_after(&said, "dBc at"), -1.7 / TAU, 1e-5);
}

#[test]
fn a_carrier_that_turns_with_the_signal_is_no_spur() {
    let x = input(1);
    let y = played(&x);
    let rms = (energy(&y) / LEN as f64).sqrt();
    let capture = check(&x, &map(&y, |n, y| (y + 0.1 * rms) * Complex64::cis(0.08 * n)));
    let [turn, carrier] = capture.flaws[..] else { panic!("{:?}", capture.flaws) };
    assert_eq!((turn.code, carrier.code), (Cause::FrequencyOffset, Cause::DcOffset));
    assert_near(carrier.level_db, -20.0, 0.2);
}

#[test]
fn a_corrupt_sample_in_idle_time_is_no_dropout_of_the_input() {
    let fade = |n: f64| ((10_000.0 - n) / 500.0).clamp(0.0, 1.0).powi(2);
    let x = map(&input(1), |n, x| x * fade(n));
    let mut y = played(&x);
    y[13_000] = (3.0 * (energy(&y) / LEN as f64).sqrt()).into();
    let capture = check(&x, &y);
    assert!(capture.input.len() > LEN - 64, "{:?}", capture.findings);
    assert_eq!(number_after(&finding(&capture, Severity::Warning, Code::Gaps), "samples:"), 1.0);
}

#[test]
fn a_late_q_has_the_same_image_on_either_side_of_the_amplifier() {
    let x = input(1);
    // Half of the step from one sample to the next is the image, and their mean is the signal.
    let power =
        |sign: f64| x.windows(2).map(|two| (two[1] + sign * two[0]).norm_sqr()).sum::<f64>();
    let image_db = ratio_db(power(-1.0), power(1.0));

    let sent = check(&x, &played(&late_q(&x)));
    assert_near(sent.image_db.unwrap(), image_db, 0.5);
    assert!(sent.flaws.is_empty(), "{:?}", sent.flaws);
    let said = finding(&sent, Severity::Warning, Code::Image);
    assert_near(number_after(&said, "image of"), image_db, 0.5);

    let received = check(&x, &late_q(&played(&x)));
    assert_near(received.image_db.unwrap(), image_db, 0.5);
    assert_eq!(received.flaws[0].code, Cause::Image);
    assert!(received.sent_image().is_none());
}

#[test]
fn a_sent_image_is_handed_on_whatever_the_receivers_phase_and_delay() {
    let x = input(1);
    let alpha = Complex64::new(0.02, -0.03);
    let image = |n: usize| alpha * x[(n + LEN - 1) % LEN].conj();
    let sent = map(&x, |n, x| x + image(n as usize));
    let y = map(&dpd_signal::delay::delay(&played(&sent), 5.3), |_, y| y * Complex64::cis(1.1));
    let stage = check(&x, &y).sent_image().unwrap().clone();
    assert!(nmse_db(&stage.added_to(&x)[64..], &sent[64..]) < -55.0);
}
