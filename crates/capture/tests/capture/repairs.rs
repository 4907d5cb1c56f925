use std::f64::consts::TAU;
use std::sync::LazyLock;

use dpd_capture::Repairs;
use dpd_capture::Severity::{Info, Warning};
use dpd_model::Model;
use dpd_model::polynomial::Polynomials;
use dpd_signal::delay::delay;
use dpd_signal::metrics::{energy, nmse_db};
use dpd_signal::resample::resample;

use super::*;

static CLEAN: LazyLock<Capture> = LazyLock::new(|| check(&clean().0, &clean().1));
static CLEAN_FIT_DB: LazyLock<f64> = LazyLock::new(|| fit_db(&CLEAN));

/// A polynomial's error on the last quarter. Least squares has no luck to enter the comparison.
fn fit_db(Capture { input, output, .. }: &Capture) -> f64 {
    let border = input.len() * 3 / 4;
    let polynomial = Polynomials::fit(input, output, 64..border, 1e-6).unwrap().generalised;
    let held_out = border..input.len() - 64;
    nmse_db(&polynomial.apply_within(input, &held_out), &output[held_out])
}

/// The capture has no warning, indexes its input's file, and fits as the clean one does.
#[track_caller]
fn assert_repaired(capture: &Capture, late_by: f64) {
    assert_no_warning(capture);
    assert_near(capture.calibration.delay, CLEAN.calibration.delay + late_by, 0.02);
    let original = input(1)[capture.offset + 99];
    assert_near((capture.input[99] * capture.calibration.input_peak - original).norm(), 0.0, 1e-6);
    assert!(*CLEAN_FIT_DB < -45.0, "a fit of {} dB would hide faults", *CLEAN_FIT_DB);
    assert_near(fit_db(capture), *CLEAN_FIT_DB, 0.5);
}

fn shifted(y: &[Complex64], frequency: f64) -> Samples {
    map(y, |n, sample| sample * Complex64::cis(TAU * frequency * n))
}

/// A phase that swings by ± `amplitude`, with no trend over the capture.
fn drifting(y: &[Complex64], amplitude: f64) -> Samples {
    map(y, |n, sample| sample * Complex64::cis(amplitude * (2.0 * TAU * n / LEN as f64).cos()))
}

fn with_dc(y: &[Complex64], level_db: f64) -> Samples {
    let level = (energy(y) / y.len() as f64).sqrt() * 10f64.powf(level_db / 20.0);
    map(y, |_, sample| sample + Complex64::from_polar(level, 2.0))
}

fn swapped(y: &[Complex64]) -> Samples {
    map(y, |_, sample| Complex64::new(sample.im, sample.re))
}

/// The output while the input plays in a loop, recorded from its sample `start` on.
fn looped(start: usize, len: usize) -> Samples {
    amplifier().play(&input(1).repeat(4), 1)[LEN + start..][..len].to_vec()
}

#[test]
fn a_clean_capture_gets_no_warning_and_no_repair() {
    for kind in Kind::ALL {
        for (seed, samples) in [(1, 3000), (2, 10_000), (3, 40_000)] {
            let x = Ofdm { samples, seed, ..Ofdm::default() }.generate();
            let capture = check(&x, &VirtualAmplifier::new(kind).play(&x, seed));
            assert_eq!(capture.findings.len(), 2, "{kind:?}: {:#?}", capture.findings);
            finding(&capture, Info, Code::Alignment);
        }
    }
}

#[test]
fn delay_of_any_size_and_sign() {
    let (x, y) = clean();
    assert_repaired(&check(&x, &delay(&y, 0.7)), 0.7);
    assert_repaired(&check(&x, &delay(&y, -311.4)), -311.4);
    let after_silence = [vec![Complex64::ZERO; 70_000], y].concat();
    assert_repaired(&check(&x, &after_silence), 70_000.0);
}

#[test]
fn unequal_lengths_gain_and_phase() {
    let (x, y) = clean();
    let capture = check(&x, &map(&y[..LEN - 200], |_, y| y * Complex64::from_polar(1e4, 2.5)));
    assert_eq!(
        number_after(&finding(&capture, Info, Code::Lengths), "of output. The"),
        (LEN - 200) as f64
    );
    let change = capture.calibration.gain / CLEAN.calibration.gain;
    assert_near((change / Complex64::from_polar(1e4, 2.5) - 1.0).norm(), 0.0, 1e-3);
    assert_repaired(&capture, 0.0);
}

#[test]
fn padding_at_an_end_is_no_dropout() {
    let (mut x, y) = clean();
    x[LEN - 50..].fill(Complex64::ZERO);
    let capture = check(&x, &y);
    assert!(finding(&capture, Info, Code::Repair).contains("last 50 samples are only padding"));
    assert_repaired(&capture, 0.0);
}

#[test]
fn a_loop_recorded_from_mid_period() {
    let scaled_as = |capture: &Capture, signal: &[Complex64]| -> Vec<_> {
        signal.iter().map(|x| x / capture.calibration.input_peak).collect()
    };
    let unaveraged = options(|options| options.is_single = true);
    for len in [LEN, 2 * LEN + 900] {
        let capture = check_with(&input(1), &looped(7000, len), &unaveraged);
        assert_eq!(number_after(&finding(&capture, Info, Code::Repair), "from its sample"), 7000.0);
        assert_eq!((capture.offset, capture.input.len()), (0, LEN));
        assert_repaired(&capture, -7000.0);
    }
    let part = check(&input(1), &looped(LEN - 1000, 6000));
    assert_eq!((part.offset, part.input.len()), (LEN - 1000, 6000));
    assert!(nmse_db(&part.whole_input(), &scaled_as(&part, &input(1))) < -150.0);
    assert_near(part.linear_nmse_db, CLEAN.linear_nmse_db, 0.5);
}

#[test]
fn frequency_offset() {
    let (x, y) = clean();
    for frequency in [2e-7, -3e-5, 0.0123, -0.41] {
        let capture = check(&x, &shifted(&y, frequency));
        assert_near(
            number_after(&finding(&capture, Info, Code::Repair), "frequency offset of"),
            frequency,
            3e-8,
        );
        assert_repaired(&capture, 0.0);
    }
}

#[test]
fn slow_phase_drift() {
    let (x, y) = clean();
    for amplitude in [0.02, 0.5f64] {
        let capture = check(&x, &drifting(&y, amplitude));
        let swing = 2.0 * amplitude.to_degrees();
        assert_near(
            number_after(&finding(&capture, Info, Code::Repair), "phase drift of"),
            swing,
            0.15 * swing,
        );
        assert_repaired(&capture, 0.0);
    }
}

#[test]
fn dc_offset() {
    let (x, y) = clean();
    for level in [-45.0, -6.0] {
        let capture = check(&x, &with_dc(&y, level));
        assert_near(
            number_after(&finding(&capture, Info, Code::Repair), "DC offset of"),
            level,
            0.7,
        );
        assert_repaired(&capture, 0.0);
    }
}

#[test]
fn swapped_or_conjugated_parts() {
    let (x, y) = clean();
    for y in [swapped(&y), map(&y, |_, sample| sample.conj())] {
        let capture = check(&x, &y);
        assert!(finding(&capture, Info, Code::Repair).contains("I and Q are swapped"));
        assert_repaired(&capture, 0.0);
    }
}

#[test]
fn different_sample_rates() {
    let (x, y) = clean();
    let faster = resample(&y, 1.5625, usize::MAX);
    let file =
        |name, samples: &[Complex64], rate| saved(WriteFormat::Mat, name, samples, Some(rate));
    let capture = open(vec![file("a", &x, 128e6), file("b", &faster, 200e6)]);
    assert!(
        finding(&capture, Info, Code::Repair)
            .contains("128 MS/s for the input, 200 MS/s for the output")
    );
    assert_eq!(capture.sample_rate_hz, Some(128e6));
    assert_repaired(&capture, 0.0);

    let mislabelled = open(vec![file("a", &x, 128e6), file("b", &y, 200e6)]);
    finding(&mislabelled, Warning, Code::SampleRate);
    assert_near(mislabelled.linear_nmse_db, CLEAN.linear_nmse_db, 0.01);
}

#[test]
fn everything_at_once() {
    let y = with_dc(&delay(&looped(3000, LEN + 5000), 0.7), -30.0);
    let y = with_dc(&swapped(&shifted(&drifting(&y, 0.2), 0.003)), -25.0);
    let capture = check(&input(1), &map(&y, |_, sample| sample * 448.0));
    for words in ["in a loop", "swapped", "frequency offset", "phase drift", "DC offset"] {
        assert!(finding(&capture, Info, Code::Repair).contains(words), "{words}");
    }
    assert_repaired(&capture, 0.7 - 3000.0);
}

#[test]
fn repairs_can_be_switched_off_and_the_faults_are_still_told() {
    let (x, y) = clean();
    let y = with_dc(&delay(&y, 3.0), -20.0);
    let with = |repairs| check_with(&x, &y, &options(|options| options.repairs = repairs));

    let basic = with(Repairs::Basic);
    assert_near(number_after(&finding(&basic, Warning, Code::Repair), "DC offset of"), -20.0, 0.3);
    assert_near(basic.calibration.delay, CLEAN.calibration.delay + 3.0, 0.02);
    let error = 10f64.powf(CLEAN.linear_nmse_db / 10.0) + 0.01;
    assert_near(basic.linear_nmse_db, 10.0 * error.log10(), 0.2);

    let off = with(Repairs::Off);
    assert_near(
        number_after(&finding(&off, Warning, Code::Repair), "delayed by"),
        CLEAN.calibration.delay + 3.0,
        0.02,
    );
    let Complex64 { re: gain, im: 0.0 } = off.calibration.gain else {
        panic!("the phase was changed")
    };
    assert!(off.output.iter().zip(&y).all(|(kept, raw)| (kept * gain - raw).norm() < 1e-12));
}
