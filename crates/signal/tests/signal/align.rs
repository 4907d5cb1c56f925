use std::f64::consts::TAU;

use dpd_signal::Complex64;
use dpd_signal::align::{AlignError, align};
use dpd_signal::metrics::{energy, nmse_db, peak};
use dpd_signal::ofdm::Ofdm;
use proptest::prelude::*;

use crate::{assert_near, multisine, noise, scaled, seeded, sum};

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn delay_gain_and_phase_are_recovered_at_any_scale(
        delay in -3000.0..3000.0f64,
        x_decades in -100.0..100.0f64,
        gain_decades in -100.0..100.0f64,
        phase in -3.1..3.1,
        y_len in 7000..12_000usize,
    ) {
        let scale = 10f64.powf(x_decades);
        let gain = Complex64::from_polar(10f64.powf(gain_decades), phase);
        let x = scaled(&multisine(9000, 0.0), scale);
        let aligned = align(&x, &scaled(&multisine(y_len, delay), gain * scale)).unwrap();

        assert_near(aligned.calibration.delay, delay, 2e-3);
        assert_near((aligned.calibration.gain / gain - 1.0).norm(), 0.0, 1e-3);
        prop_assert!(aligned.linear_nmse_db < -55.0);
        prop_assert!(nmse_db(&aligned.output, &aligned.input) < -40.0);
        prop_assert_eq!(aligned.offset as f64, (-delay.round()).max(0.0));
        prop_assert_eq!(aligned.input[0], x[aligned.offset] / peak(&x));
    }
}

#[test]
fn the_linear_error_is_the_noise_that_was_added() {
    let x = multisine(30_000, 0.0);
    let deviation = (0.01 * energy(&x) / 30_000.0).sqrt();
    let y = sum(&multisine(30_000, 0.7), &scaled(&noise(30_000, 2), deviation));
    let aligned = align(&x, &y).unwrap();
    assert_near(aligned.linear_nmse_db, -10.0 * 101f64.log10(), 0.1);
    assert_near(aligned.calibration.delay, 0.7, 0.01);
}

#[test]
fn a_lag_of_most_of_the_signal_is_found_in_either_direction() {
    let long = Ofdm { samples: 200_000, papr_limit_db: None, ..Ofdm::default() }.generate();
    let (early, late) = (&long[..120_000], &long[100_000..]);
    assert_near(align(early, late).unwrap().calibration.delay, -100_000.0, 1e-3);
    assert_near(align(late, early).unwrap().calibration.delay, 100_000.0, 1e-3);
}

#[test]
fn a_periodic_signal_gets_the_smallest_lag() {
    let looped = noise(500, 3).repeat(40);
    assert_near(align(&looped[7..], &looped).unwrap().calibration.delay, 7.0, 1e-3);
    assert_near(align(&looped, &looped[7..]).unwrap().calibration.delay, -7.0, 1e-3);
}

#[test]
fn a_broad_peak_of_the_correlation_is_followed_to_its_top() {
    // Each is still very like itself some samples away.
    let two_tones = vec![-0.001, 0.009];
    let narrow_band: Vec<_> = (0..200).map(|k| 0.01 * (0.618_034 * f64::from(k)).fract()).collect();
    let waves = |frequencies: &[f64], len: usize, delay: f64| -> Vec<Complex64> {
        let wave = |n: usize, (k, frequency): (usize, &f64)| {
            Complex64::cis(TAU * frequency * (n as f64 - delay) + k.pow(3) as f64)
        };
        (0..len).map(|n| frequencies.iter().enumerate().map(|own| wave(n, own)).sum()).collect()
    };
    // The search begins at a lag of 0, and goes on in a new block at 12,288.
    let cases = [(&two_tones, [-4.4, 3.2, 6.0]), (&narrow_band, [-7.5, 5.3, 12_300.0])];
    for (frequencies, delays) in cases {
        let x = waves(frequencies, 8192, 0.0);
        for delay in delays {
            let y = waves(frequencies, 8192 + delay as usize, delay);
            assert_near(align(&x, &y).unwrap().calibration.delay, delay, 0.05);
        }
    }
}

#[test]
fn unusable_signals_are_named() {
    let x = noise(100, 1);
    let mut broken = x.clone();
    broken[42].im = f64::NAN;
    let error = |y: &[Complex64]| align(&x, y).unwrap_err();
    assert_eq!(error(&broken), AlignError::NotFinite { signal: "output", index: 42 });
    assert_eq!(error(&x[..5]), AlignError::TooShort { signal: "output", len: 5 });
    assert_eq!(error(&[Complex64::ZERO; 100]), AlignError::Silent { signal: "output" });
}
