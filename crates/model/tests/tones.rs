//! The model of an amplifier that is measured with two tones, on a curve that is known.

use std::f64::consts::TAU;

use dpd_model::{Model, ToneModel};
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const SAMPLES: usize = 8192;

/// Two tones with a peak of 1, and `third` of their third-order products, as a predistorter adds them.
fn tones(third: Complex64, delay: f64) -> Vec<Complex64> {
    let sample = |n: usize| {
        let envelope = (TAU * 0.01 * (n as f64 - delay)).cos();
        envelope * (1.0 - third.re + third * envelope * envelope)
    };
    (0..SAMPLES).map(sample).collect()
}

fn amplified(input: &[Complex64]) -> Vec<Complex64> {
    let gain = |power: f64| Complex64::cis(0.3 * power) / (1.0 + 0.27 * power);
    input.iter().map(|x| x * gain(x.norm_sqr())).collect()
}

fn error_db(output: &[Complex64], wanted: &[Complex64]) -> f64 {
    let inner = || output.iter().zip(wanted).take(SAMPLES - 200).skip(200);
    let error: f64 = inner().map(|(y, wanted)| (y - wanted).norm_sqr()).sum();
    10.0 * (error / inner().map(|(_, wanted)| wanted.norm_sqr()).sum::<f64>()).log10()
}

#[test]
fn a_delay_that_the_alignment_left_is_not_taken_for_memory() {
    let rng = &mut Pcg64::seed_from_u64(1);
    let mut noise = || Complex64::from_polar(1e-3, rng.random_range(0.0..TAU));
    let (captured, predistorted) = (Complex64::ZERO, Complex64::new(0.25, -0.25));
    for delay in [0.0, 0.2, -0.3] {
        let output: Vec<_> =
            amplified(&tones(captured, delay)).iter().map(|y| y + noise()).collect();
        let models = ToneModel::fit(&tones(captured, 0.0), &output, 0..SAMPLES, 8).unwrap();

        let drive: Vec<_> = tones(predistorted, 0.0).iter().map(|x| 0.9 * x).collect();
        let late: Vec<_> = tones(predistorted, delay).iter().map(|x| 0.9 * x).collect();
        let errors = models.iter().map(|model| error_db(&model.apply(&drive), &amplified(&late)));
        let worst_db = errors.fold(f64::MIN, f64::max);
        assert!(worst_db < -70.0, "{worst_db} dB with a delay of {delay}");
    }
}
