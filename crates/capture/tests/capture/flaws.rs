//! The receiver's flaws, each put in by its formula at a seeded size.

use std::f64::consts::TAU;

use dpd_capture::{Cause, Repairs, SlowMemory};
use dpd_signal::Fft;
use dpd_signal::metrics::{energy, inner_product, nmse_db};

use super::*;

/// A number from `low` to `high` that jumps about with the seed.
fn drawn(seed: u64, low: f64, high: f64) -> f64 {
    low + (high - low) * (seed as f64 * 0.618_034).fract()
}

fn frequency(bin: usize) -> f64 {
    (bin as f64 / LEN as f64 + 0.5).fract() - 0.5
}

fn filtered(signal: &[Complex64], gain: impl Fn(f64) -> Complex64) -> Samples {
    let (mut bins, mut fft) = (signal.to_vec(), Fft::new(LEN));
    fft.forward(&mut bins);
    bins.iter_mut().enumerate().for_each(|(bin, z)| *z *= gain(frequency(bin)));
    fft.inverse(&mut bins);
    bins
}

/// A soft limiter with strong AM/PM, which is no phase noise.
fn amplified(x: &[Complex64]) -> Samples {
    map(x, |_, x| x / (1.0 + x.norm_sqr().powi(2)).powf(0.25) * Complex64::cis(0.5 * x.norm_sqr()))
}

/// At −55 dB.
fn noisy(y: &[Complex64], seed: u64) -> Samples {
    let noise = VirtualAmplifier::new(Kind::Rapp).play(&vec![Complex64::ZERO; LEN], seed);
    let size = (10f64.powf(-5.5) * energy(y) / energy(&noise)).sqrt();
    y.iter().zip(noise).map(|(y, noise)| y + size * noise).collect()
}

/// The gain follows the power through one pole for each time constant, in a loop.
fn with_slow_memory(x: &[Complex64], lags: &[f64]) -> Samples {
    let pole = |f: f64, lag: f64| (lag + 1.0 - lag * Complex64::cis(-TAU * f)).inv();
    let response =
        |f: f64| if f == 0.0 { 0.0.into() } else { lags.iter().map(|&lag| pole(f, lag)).sum() };
    let swing = filtered(&map(x, |_, x| x.norm_sqr().into()), response);
    x.iter().zip(swing).map(|(x, swing)| x * (1.0 - Complex64::new(0.5, 0.3) * swing.re)).collect()
}

/// `y` with a flaw, of which `x` is the input.
fn flawed(cause: Cause, x: &[Complex64], y: &[Complex64], seed: u64) -> Samples {
    let size = drawn(seed, 0.5, 1.5);
    let wave = |n: f64, cycles: f64| Complex64::cis(TAU * cycles * n / LEN as f64 + seed as f64);
    match cause {
        Cause::ReceiverBand => {
            let edge = drawn(seed, 0.125, 0.15);
            filtered(y, |f| (1.0 + (f / edge).powi(80)).powf(-0.5).into())
        }
        // The input is a sum of waves, so it is known between its samples.
        Cause::ClockOffset => {
            let slope = |signal: &[Complex64]| filtered(signal, |f| Complex64::I * TAU * f);
            let (mut term, mut sum) = (x.to_vec(), x.to_vec());
            for order in 1..9 {
                term = map(&slope(&term), |_, z| z / f64::from(order));
                let shifted = map(&term, |n, z| z * (size * n / LEN as f64).powi(order));
                sum.iter_mut().zip(shifted).for_each(|(sum, z)| *sum += z);
            }
            amplified(&sum)
        }
        Cause::PhaseNoise => {
            let phase =
                |n| [3.1, 7.7, 13.4, 21.9].map(|cycles| wave(n, cycles).re).iter().sum::<f64>();
            map(y, |n, y| y * Complex64::cis(0.03 * size * phase(n)))
        }
        Cause::GainDrift => map(y, |n, y| y * (1.0 + 0.04 * size * wave(n, 0.7).re)),
        _ => map(y, |n, y| y + 0.01 * size * wave(n, 2500.3 * size) + 0.004 * wave(n, -700.6)),
    }
}

const FLAWS: [Cause; 5] =
    [Cause::ClockOffset, Cause::PhaseNoise, Cause::GainDrift, Cause::Spur, Cause::ReceiverBand];

fn causes(capture: &Capture) -> Vec<Cause> {
    capture.flaws.iter().map(|flaw| flaw.code).collect()
}

/// How far the capture's output is from what the amplifier emitted, but for a gain and a delay.
fn error_db(capture: &Capture, emitted: &[Complex64]) -> f64 {
    let emitted = &emitted[capture.offset..][..capture.output.len()];
    let (emitted, output) = (&emitted[100..emitted.len() - 100], &capture.output[100..]);
    dpd_signal::align::align(emitted, output).unwrap().linear_nmse_db
}

#[track_caller]
fn assert_untouched(Capture { output, calibration, .. }: &Capture, y: &[Complex64]) {
    let restored = map(output, |_, z| z * calibration.gain * calibration.input_peak);
    assert!(nmse_db(&restored, y) < -140.0, "{calibration:?}");
}

#[test]
fn each_flaw_is_named_and_taken_out_down_to_the_noise() {
    for (seed, cause) in (1..=15).zip(FLAWS.into_iter().cycle()) {
        let x = input(seed);
        let emitted = amplified(&x);
        let received = flawed(cause, &x, &emitted, seed);
        let capture = check(&x, &noisy(&received, seed));
        assert_eq!(causes(&capture), [cause], "seed {seed}");
        assert!(
            error_db(&capture, &emitted) < -54.0,
            "{cause:?}: {}",
            error_db(&capture, &emitted)
        );
        let added_db = dpd_signal::align::align(&emitted, &received).unwrap().linear_nmse_db;
        assert_near(capture.flaws[0].level_db, added_db, 0.7);
    }
}

#[test]
fn any_two_flaws_are_told_apart() {
    let pairs = (0..FLAWS.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    for (seed, pair) in (20..).zip(pairs) {
        let (x, [first, second]) = (input(seed), pair.map(|at| FLAWS[at]));
        let emitted = amplified(&x);
        let received = flawed(second, &x, &flawed(first, &x, &emitted, seed), seed);
        let capture = check(&x, &noisy(&received, seed));
        let found = causes(&capture);
        assert!(found.len() == 2 && found.contains(&first) && found.contains(&second), "{found:?}");
        assert!(
            error_db(&capture, &emitted) < -53.0,
            "{found:?}: {}",
            error_db(&capture, &emitted)
        );
    }
}

#[test]
fn the_findings_give_each_flaw_its_size() {
    let x = input(1);
    let said = |cause| {
        let capture = check(&x, &noisy(&flawed(cause, &x, &amplified(&x), 1), 1));
        finding(&capture, Severity::Info, Code::Repair)
    };
    let size = drawn(1, 0.5, 1.5);
    assert_near(number_after(&said(Cause::ClockOffset), "off by"), -1e6 * size / LEN as f64, 0.1);
    assert_near(
        number_after(&said(Cause::PhaseNoise), "noise of"),
        (0.03 * size * 2f64.sqrt()).to_degrees(),
        0.1,
    );
    let spurs = said(Cause::Spur);
    assert_near(number_after(&spurs, "dBc at"), 2500.3 * size / LEN as f64, 2e-6);
    assert_eq!(spurs.matches("a spur").count(), 2);
    assert_near(
        number_after(&said(Cause::ReceiverBand), "fs to"),
        1.014 * drawn(1, 0.125, 0.15),
        0.002,
    );
}

#[test]
fn what_is_the_amplifiers_stays_sample_for_sample() {
    for (seed, lags) in (1..).zip([&[][..], &[40.0], &[1500.0], &[15.0, 400.0]]) {
        let x = input(seed);
        let y = noisy(&amplified(&with_slow_memory(&x, lags)), seed);
        let capture = check(&x, &y);
        assert_eq!(causes(&capture), [], "{lags:?}");
        assert_untouched(&capture, &y);
    }
}

#[test]
fn an_amplifier_that_heats_from_cold_has_no_drift() {
    let (x, mut heat) = (input(3), 0.0);
    let heated = x.iter().map(|x| {
        heat += (x.norm_sqr() - heat) / 1200.0;
        x * (1.0 - Complex64::new(0.6, 0.2) * heat)
    });
    let capture = check(&x, &noisy(&amplified(&heated.collect::<Samples>()), 3));
    assert_eq!(causes(&capture), []);
    let slow = SlowMemory::find(&capture.input, &capture.output, &capture.input).unwrap();
    assert_near(slow.terms.time_constants()[0] as f64, 1200.0, 120.0);
}

#[test]
fn time_constants_are_found_and_none_is_made_up() {
    for (seed, lags) in (1..).zip([&[][..], &[25.0], &[300.0], &[15.0, 400.0]]) {
        let x = input(seed);
        let sent = with_slow_memory(&x, lags);
        let slow = SlowMemory::find(&x, &noisy(&amplified(&sent), seed), &x);
        let mut found = slow.as_ref().map_or(Vec::new(), |slow| slow.terms.time_constants());
        found.sort_unstable();
        assert_eq!(found.len(), lags.len(), "{found:?}");
        found.iter().zip(lags).for_each(|(&found, lag)| assert_near(found as f64, *lag, 0.1 * lag));
        assert!(slow.is_none_or(|slow| nmse_db(&slow.sent, &sent) < -55.0));
    }
}

#[test]
fn a_flaw_that_is_kept_is_still_named_and_the_others_go() {
    let x = input(1);
    let with_spurs = flawed(Cause::Spur, &x, &amplified(&x), 1);
    let y = noisy(&flawed(Cause::ReceiverBand, &x, &with_spurs, 1), 1);
    let keep =
        |causes: &[Cause]| check_with(&x, &y, &options(|options| options.keep = causes.to_vec()));
    let states =
        |capture: &Capture| capture.flaws.iter().map(|flaw| flaw.removed).collect::<Vec<_>>();

    let capture = keep(&[Cause::Spur]);
    assert_eq!(states(&capture), [false, true]);
    let span = capture.offset..capture.offset + capture.output.len();
    let tone: Samples =
        span.map(|n| Complex64::cis(TAU * -700.6 * n as f64 / LEN as f64)).collect();
    let inside = |signal: &[Complex64]| inner_product(&tone, signal).norm() / tone.len() as f64;
    assert!(inside(&capture.output) > 0.003);
    assert!(finding(&capture, Severity::Info, Code::Repair).contains("It was left in"));

    let basic = check_with(&x, &y, &options(|options| options.repairs = Repairs::Basic));
    assert_eq!(states(&basic), [false, false]);
    assert_untouched(&keep(Cause::REMOVABLE), &y);
}

#[test]
fn a_band_that_is_given_is_believed() {
    let x = input(1);
    let emitted = amplified(&x);
    let y = noisy(&flawed(Cause::ReceiverBand, &x, &emitted, 1), 1);
    let given =
        |width, rate| options(|own| (own.receiver_band, own.sample_rate_hz) = (Some(width), rate));
    let capture = check_with(&x, &y, &given(25e6, Some(100e6)));
    assert_eq!((capture.seen_band, capture.usable_width()), (Some([-0.125, 0.125]), Some(0.25)));
    assert!(error_db(&capture, &emitted) < -54.0);
    assert_eq!(causes(&check_with(&x, &y, &given(1.0, None))), []);
    let too_narrow = Capture::from_signals("", x.clone(), y.clone(), &given(25.0, Some(100e6)));
    assert!(too_narrow.unwrap_err().to_string().contains("of the signal itself"));
    let refusal = Capture::from_signals("", x, y, &given(25e6, None)).unwrap_err().to_string();
    assert!(refusal.contains("`receiver-band`") && refusal.contains("sample rate"), "{refusal}");
}
