use dpd_capture::Repairs;
use dpd_capture::Severity::{Error, Info, Warning};
use dpd_formats::RawType;
use dpd_signal::delay::delay;

use super::*;

fn clipped(y: &[Complex64], limit: f64) -> Samples {
    map(y, |_, z| Complex64::new(z.re.clamp(-limit, limit), z.im.clamp(-limit, limit)))
}

fn raw(name: &str, samples: &[Complex64], bytes_of: fn(f64) -> Vec<u8>) -> File {
    let parts = samples.iter().flat_map(|sample| [sample.re, sample.im]);
    File { name: name.to_owned(), bytes: parts.flat_map(bytes_of).collect() }
}

#[test]
fn clipping_is_counted() {
    let (x, y) = clean();
    let count = y.iter().flat_map(|z| [z.re, z.im]).filter(|part| part.abs() > 2.8).count();
    assert_eq!(
        number_after(&finding(&check(&x, &clipped(&y, 2.8)), Warning, Code::Clipping), "clipping:"),
        count as f64
    );

    let count = y.iter().filter(|z| z.norm() > 3.0).count();
    let limited = map(&y, |_, z| z / (z.norm() / 3.0).max(1.0));
    assert_eq!(
        number_after(&finding(&check(&x, &limited), Warning, Code::Clipping), "clipping:"),
        count as f64
    );
}

#[test]
fn coarse_or_repeating_samples_are_not_clipping() {
    let x = input(1)[..2048].repeat(10);
    let y = VirtualAmplifier { noise_db: -300.0, ..amplifier() }.play(&x, 1);
    assert_no_warning(&check(&x, &y));
    let (x, y) = clean();
    assert_no_warning(&check(
        &x,
        &map(&y, |_, z| Complex64::new((z.re * 32.0).round(), (z.im * 32.0).round())),
    ));
}

#[test]
fn nan_is_located_and_avoided() {
    let (x, mut y) = clean();
    y[3000..3005].fill(f64::NAN.into());
    y[4000].im = f64::INFINITY;
    let capture = check(&x, &y);
    assert!(
        finding(&capture, Warning, Code::Gaps)
            .contains("output has NaN or infinite values: 6 in all, the first at sample 3000.")
    );
    assert!((4001..4020).contains(&capture.offset) && capture.input.len() > LEN - 4020);
    assert_near(capture.linear_nmse_db, check(&x, &clean().1).linear_nmse_db, 0.2);

    let off = options(|options| options.repairs = Repairs::Off);
    assert!(finding(&check_with(&x, &y, &off), Error, Code::Gaps).contains("sample 3000"));
    y.iter_mut().step_by(100).for_each(|sample| sample.re = f64::NAN);
    finding(&check(&x, &y), Error, Code::Gaps);
}

#[test]
fn dropouts_are_located_and_avoided() {
    let (x, y) = clean();
    let faults: [&dyn Fn(usize) -> Complex64; 3] =
        [&|_| Complex64::ZERO, &|_| y[11_999], &|n| y[n - 5000] * 1e-3];
    for fault in faults {
        let mut broken = y.clone();
        (12_000..12_200).for_each(|n| broken[n] = fault(n));
        let capture = check(&x, &broken);
        assert_near(number_after(&finding(&capture, Warning, Code::Gaps), "dropouts:"), 200.0, 3.0);
        assert_near(
            number_after(&finding(&capture, Warning, Code::Gaps), "the first at sample"),
            12_000.0,
            2.0,
        );
        assert!((11_980..12_000).contains(&capture.input.len()));
    }
}

#[test]
fn a_pause_in_both_signals_is_no_dropout() {
    let x = map(&input(1), |n, z| if (5000.0..9000.0).contains(&n) { Complex64::ZERO } else { z });
    assert_eq!(check(&x, &amplifier().play(&x, 1)).findings.len(), 2);
}

#[test]
fn lost_samples_are_located() {
    let (x, y) = clean();
    for lost in [1, 500] {
        let capture = check(&x, &[&y[..10_000], &y[10_000 + lost..]].concat());
        let from = number_after(&finding(&capture, Warning, Code::Slip), "Between input samples");
        assert!((8000.0..=10_000.0).contains(&from), "{from}");
    }
}

#[test]
fn a_stretch_beyond_lost_samples_is_aligned_although_a_nan_made_it_the_longest() {
    let (x, y) = clean();
    let mut broken = [&y[..9000], &y[9007..]].concat();
    broken[4500] = f64::NAN.into();
    let capture = check(&x, &broken);
    finding(&capture, Warning, Code::Gaps);
    assert_near(capture.linear_nmse_db, check(&x, &y).linear_nmse_db, 1.5);
    assert_near(capture.calibration.delay, check(&x, &y).calibration.delay - 7.0, 0.1);
}

#[test]
fn too_little_oversampling() {
    let x = Ofdm { bandwidth: 0.625, samples: LEN, ..Ofdm::default() }.generate();
    let capture = check(&x, &VirtualAmplifier::new(Kind::Rapp).play(&x, 1));
    assert_eq!(
        number_after(&finding(&capture, Warning, Code::Oversampling), "The sample rate is"),
        1.6
    );
}

#[test]
fn a_single_tone() {
    let x = map(&input(1), |n, _| Complex64::from_polar(0.7, 0.3 * n));
    finding(&check(&x, &amplifier().play(&x, 1)), Warning, Code::SteadyInput);
}

#[test]
fn unrelated_and_identical_signals() {
    let (x, y) = clean();
    finding(&check(&input(2), &y), Error, Code::Unrelated);
    finding(&check(&input(2)[..1000], &y[..1000]), Error, Code::Unrelated);
    finding(&check(&x, &x), Error, Code::Identical);
    finding(&check(&x, &map(&x[5..], |_, z| z * Complex64::new(0.0, 7.0))), Error, Code::Identical);
}

#[test]
fn exchanged_signals_are_told_from_a_predistorted_input() {
    let (x, y) = clean();
    assert!(
        finding(&check(&y, &x), Warning, Code::Direction)
            .contains("flatter peaks: input and output seem exchanged")
    );

    // The exact inverse of Rapp's curve, for a signal backed off by 3 dB.
    let expand = |z: Complex64| z / (1.0 - z.norm().powf(2.6)).powf(1.0 / 2.6);
    let played = map(&x, |_, z| expand(0.7 * z));
    let capture = check(&played, &VirtualAmplifier::new(Kind::Rapp).play(&played, 1));
    assert!(finding(&capture, Warning, Code::Direction).contains("Unless it was predistorted"));
}

#[test]
fn a_correction_is_told_from_an_output() {
    let clean = check(&clean().0, &clean().1);
    let e: Samples = clean.input.iter().zip(&clean.output).map(|(x, y)| 0.02 * x + x - y).collect();
    let mistaken = check(&clean.input, &e);
    assert_near(
        number_after(&finding(&mistaken, Warning, Code::WrongTask), "a linear error of"),
        clean.linear_nmse_db,
        0.1,
    );

    let options = options(|options| options.correction = true);
    let late = check_with(&clean.input, &delay(&e, 12.0), &options);
    assert_no_warning(&late);
    assert_eq!((late.calibration.delay, late.calibration.gain), (12.0, Complex64::ONE));
    assert_eq!(late.output[50], e[50] / late.calibration.input_peak);
    finding(&check_with(&clean.input, &clean.output, &options), Warning, Code::WrongTask);
}

#[test]
fn an_amplifier_that_is_already_linear() {
    let x = input(1);
    for noise_db in [-90.0, -55.0] {
        let gentle = VirtualAmplifier { drive_db: -25.0, noise_db, ..amplifier() };
        finding(&check(&x, &gentle.play(&x, 1)), Warning, Code::AlreadyLinear);
    }
}

#[test]
fn a_real_signal() {
    let (x, y) = clean();
    finding(&check(&x, &map(&y, |_, z| z.re.into())), Warning, Code::RealSignal);
    let real = map(&x, |_, z| z.re.into());
    finding(&check(&real, &y), Warning, Code::RealSignal);
    let of_am = check(&real, &amplifier().play(&real, 1));
    assert!(of_am.findings.iter().all(|own| own.code != Code::RealSignal));
}

#[test]
fn several_faults_are_all_told() {
    let (x, y) = clean();
    let mut y = clipped(&map(&delay(&y, 40.7), |n, z| z.conj() * Complex64::cis(0.02 * n)), 2.8);
    y[500].re = f64::NAN;
    y[15_000..15_100].fill(Complex64::ZERO);
    let capture = check(&x, &y);
    finding(&capture, Warning, Code::Clipping);
    let gaps = finding(&capture, Warning, Code::Gaps);
    assert!(gaps.contains("first at sample 500.") && gaps.contains("first at sample 15000."));
    assert!(finding(&capture, Info, Code::Repair).contains("swapped"));
    assert!(finding(&capture, Info, Code::Repair).contains("frequency offset"));
    assert_near(capture.calibration.delay, check(&x, &clean().1).calibration.delay + 40.7, 0.02);
}

#[test]
fn raw_files_of_two_types_open_with_no_sample_rate() {
    let (x, y) = clean();
    let integers = raw("x.bin", &x, |part| ((part * 30_000.0).round() as i16).to_le_bytes().into());
    let capture = open(vec![integers, raw("y.bin", &y, |part| (part as f32).to_le_bytes().into())]);
    assert_no_warning(&capture);
    assert_eq!(capture.sample_rate_hz, None);
    assert_near(capture.linear_nmse_db, check(&x, &y).linear_nmse_db, 0.001);
}

#[test]
fn float64_opened_as_float32_is_noticed() {
    let (x, y) = clean();
    let files =
        [("x", x), ("y", y)].map(|(name, s)| raw(name, &s, |part| part.to_le_bytes().into()));
    let options = options(|options| options.reading.raw_type = RawType::named("cf32_le"));
    let capture = Capture::open(files.into(), &options, &|_| {}).unwrap();
    assert!(finding(&capture, Warning, Code::Reading).contains("its bytes look like float64"));
    assert!(capture.findings.iter().any(|finding| finding.severity == Error));
}
