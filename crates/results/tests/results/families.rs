//! Model files and links hold any family of models.

use dpd_model::polynomial::Polynomials;
use dpd_model::{AnyModel, Cascade, Init, Shape};
use dpd_results::{FitResult, Predistorter, Report, SavedModel, Task};
use dpd_signal::Complex64;
use dpd_signal::align::Calibration;
use dpd_signal::ofdm::Ofdm;

fn signal() -> Vec<Complex64> {
    Ofdm { samples: 4000, ..Ofdm::default() }.generate()
}

/// A cascade as the amplifier, behind a polynomial that is x·(1 + 0.2·|x|²).
fn mixed() -> SavedModel {
    let expanded: Vec<_> = signal().iter().map(|x| x * (1.0 + 0.2 * x.norm_sqr())).collect();
    let polynomial = Polynomials::fit(&signal(), &expanded, 100..3900, 1e-9).unwrap().memory;
    let mut cascade = Cascade::new(Shape::default(), Init::Shifted, 1);
    cascade.weights = cascade.single_precision().into_iter().map(f64::from).collect();
    let calibration = Calibration { input_peak: 1.0, gain: Complex64::ONE, delay: 0.0 };
    let mut model = SavedModel::new(Task::Linearise, calibration, cascade.into());
    model.predistorter = Some(Predistorter::new(polynomial.into(), 0.9, 2.0));
    model
}

#[test]
fn a_polynomial_is_saved_linked_and_applied() {
    let model = mixed();
    let from_file = SavedModel::from_json("m", model.to_json().as_bytes()).unwrap();
    let link = FitResult::new(Report::default(), Some(model.clone())).link("", true).unwrap();
    assert_eq!(FitResult::from_link(&link.url[1..]).unwrap().model.unwrap(), model);
    assert_eq!(from_file, model);
    assert!(matches!(from_file.predistorter.as_ref().unwrap().model, AnyModel::Polynomial(_)));
    for (u, x) in from_file.apply(&signal()).iter().zip(signal()).skip(100).take(3800) {
        assert!((u - x * (1.0 + 0.2 * x.norm_sqr())).norm() < 1e-3);
    }
}

#[test]
fn a_damaged_polynomial_is_refused_by_name() {
    for (whole, damaged, message) in [
        ("\"order\": 8", "\"order\": 13", "envelope orders must be from 0 to 12"),
        ("\"taps\": 57", "\"taps\": 56", "must be odd"),
        ("\"taps\": 57", "\"taps\": 55", "should have 222 weights, but has 226"),
        ("\"first_delay\": -16", "\"first_delay\": 2147483647", "samples of delay"),
        ("\"lag\": 0", "\"lag\": -2147483648", "samples of delay"),
    ] {
        let json = mixed().to_json().replacen(whole, damaged, 1);
        let error = SavedModel::from_json("m", json.as_bytes()).unwrap_err().0;
        assert!(error.contains(message), "{error}");
    }
}
