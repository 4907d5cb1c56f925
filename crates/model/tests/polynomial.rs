//! The polynomials, on signals whose model is known.

use dpd_model::check::relative_error;
use dpd_model::polynomial::{Polynomial, Polynomials};
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

fn noise(seed: u64) -> Vec<Complex64> {
    let rng = &mut Pcg64::seed_from_u64(seed);
    (0..4000)
        .map(|_| Complex64::from_polar(rng.random(), rng.random_range(0.0..std::f64::consts::TAU)))
        .collect()
}

/// Written in powers of the amplitude, as in the textbooks; `cross` weights a lagging envelope.
fn system(x: &[Complex64], cross: f64) -> Vec<Complex64> {
    let at = |n: usize, delay: usize| n.checked_sub(delay).map_or(Complex64::ZERO, |n| x[n]);
    let output = |n| {
        at(n, 0) * Complex64::new(0.9, 0.2) + at(n, 9) * Complex64::new(0.0, -0.1)
            - at(n, 2) * at(n, 2).norm().powi(4) * Complex64::new(0.2, 0.3)
            + at(n, 1) * at(n, 3).norm_sqr() * Complex64::new(0.0, cross)
    };
    (0..x.len()).map(output).collect()
}

fn error_on_new_noise(polynomial: &Polynomial, cross: f64) -> f64 {
    let parts = |z: Vec<Complex64>| z.iter().flat_map(|z| [z.re, z.im]).collect::<Vec<_>>();
    relative_error(&parts(polynomial.apply(&noise(2))), &parts(system(&noise(2), cross)))
}

#[test]
fn each_polynomial_recovers_a_system_of_its_own_family() {
    let fit =
        |cross| Polynomials::fit(&noise(1), &system(&noise(1), cross), 0..4000, 1e-9).unwrap();
    assert!(error_on_new_noise(&fit(0.0).memory, 0.0) < 1e-5);
    assert!(error_on_new_noise(&fit(0.3).generalised, 0.3) < 1e-5);
    assert!(error_on_new_noise(&fit(0.3).memory, 0.3) > 0.05);
}

#[test]
fn a_heavy_ridge_leaves_a_wire_and_silence_gives_nothing() {
    let x = noise(1);
    let wire = Polynomials::fit(&x, &system(&x, 0.3), 0..4000, 1e9).unwrap().generalised;
    assert!(wire.apply(&x).iter().zip(&x).all(|(y, x)| (y - x).norm() < 1e-6));
    let silence = [Complex64::ZERO; 100];
    assert!(Polynomials::fit(&silence, &silence, 0..100, 1e-6).is_none());
}

#[test]
fn a_narrowband_signal_is_fitted_though_its_equations_are_all_but_singular() {
    let tone = |n: usize, frequency: f64| Complex64::from_polar(0.45, frequency * n as f64);
    let x: Vec<_> = (0..8000).map(|n| tone(n, 0.011) + tone(n, -0.0173)).collect();
    let fitted = Polynomials::fit(&x, &system(&x, 0.3), 100..7900, 1e-9).unwrap();
    assert!(fitted.noise < 1e-5, "{}", fitted.noise);
}

#[test]
fn a_long_capture_is_fitted_from_runs_that_hold_its_one_peak() {
    let mut x: Vec<_> = (1..=25).flat_map(noise).map(|x| x * 0.5).collect();
    x[61_234] = Complex64::ONE;
    let y = system(&x, 0.3);
    let fitted = Polynomials::fit(&x, &y, 3..x.len() - 1, 1e-9).unwrap();
    let errors =
        fitted.generalised.apply(&x).into_iter().zip(y).map(|(found, y)| (found - y).norm());
    assert!(errors.fold(0.0, f64::max) < 1e-3);
    assert_eq!((fitted.memory.parameters(), fitted.generalised.multiplications()), (226, 813));
}
