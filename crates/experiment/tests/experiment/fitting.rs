use dpd_experiment::Subject;
use dpd_experiment::capture::Capture;
use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, inner_product, nmse_db, ratio_db};

use crate::{example, fit, own, try_fit, validation_db};

const QUICK: &str = "task=amplifier&method=lbfgs&iterations=40&layers=2";

#[test]
fn a_memoryless_amplifier_is_modelled_down_to_its_noise() {
    let fitted = fit("example=rapp&noise=-45&task=amplifier&method=lbfgs&iterations=150&layers=1");
    assert!((validation_db(&fitted) + 45.0).abs() < 0.5, "{}", validation_db(&fitted));
}

#[test]
fn scale_does_not_matter() {
    let capture = example("example=saleh").capture;
    let scaled = |by: f64, turned: Complex64| {
        let x = capture.input.iter().map(|x| x * by).collect();
        let subject = own(x, capture.output.iter().map(|y| y * turned).collect());
        validation_db(&try_fit(&subject, QUICK).unwrap())
    };
    let plain = scaled(1.0, Complex64::ONE);
    assert!((scaled(3e-9, Complex64::new(-4e11, 2e11)) - plain).abs() < 0.05);
}

#[test]
fn training_reads_no_validation_target() {
    let mut subject = example("example=thermal");
    let training = |subject: &Subject| try_fit(subject, QUICK).unwrap().report.fit.unwrap().history;
    let before = training(&subject);
    let border = subject.capture.output.len() * 3 / 4;
    subject.capture.output[border..].iter_mut().for_each(|y| *y = -*y);
    let after = training(&subject);
    assert_eq!(before.train_db, after.train_db);
    assert!(after.validation_db.iter().all(|&db| db > 5.0));
}

#[test]
fn the_model_returned_has_the_best_validation_error() {
    // So few samples train that the fit overfits.
    let query =
        "example=thermal&task=amplifier&method=lbfgs&iterations=1500&train-share=0.02&noise=-30";
    let (subject, fitted) = (example(query), fit(query));
    let history = &fitted.report.fit.as_ref().unwrap().history.validation_db;
    let best = history.iter().copied().fold(0.0, f64::min);
    assert!(best < *history.last().unwrap() && best == validation_db(&fitted));
    let Capture { input, output, .. } = &subject.capture;
    let held_out = (input.len() as f64 * 0.02).round() as usize..input.len() - 68;
    let modelled = fitted.model.unwrap().cascade.apply(input);
    assert!((nmse_db(&modelled[held_out.clone()], &output[held_out]) - best).abs() < 0.01);
}

#[test]
fn a_correction_is_measured_against_the_input_under_every_wiring() {
    for skip in ["all", "inner", "none"] {
        let query = format!("{QUICK}&example=saleh&task=correction&skip={skip}&iterations=80");
        let (capture, fitted) = (example(&query).capture, fit(&query));
        let peak = capture.calibration.input_peak;
        let x: Vec<_> = capture.input.iter().map(|x| x * peak).collect();
        let applied = fitted.model.as_ref().unwrap().apply(&x);
        let held_out = x.len() * 3 / 4..x.len() - 34;
        let errors: Vec<_> =
            held_out.clone().map(|n| applied[n] - capture.output[n] * peak).collect();
        let outside = ratio_db(energy(&errors), energy(&x[held_out]));
        assert!((outside - validation_db(&fitted)).abs() < 0.02, "{skip}");
        assert!(outside < capture.linear_nmse_db - 5.0, "{skip}: {outside}");
    }
}

#[test]
fn what_cannot_be_fitted_is_refused_with_the_cause() {
    let capture = example("example=rapp").capture;
    let short = own(capture.input[2000..2150].to_vec(), capture.output[2000..2150].to_vec());
    assert!(try_fit(&short, "task=amplifier").unwrap_err().0.contains("Use a longer capture"));
    let refusal = |query| try_fit(&example("example=rapp"), query).unwrap_err().0;
    assert!(refusal("table-taps=4").contains("must be odd"));
    assert!(refusal("task=amplifier&init=he&layers=24&blocks=4").contains("overflows"));
    assert!(refusal("task=amplifier&method=ssm&layers=8&blocks=16").contains("GB"));
}

#[test]
fn a_model_of_a_warming_amplifier_has_its_latest_gain() {
    let mut subject = example("example=rapp");
    let samples = subject.capture.output.len() as f64;
    let warming = |n: usize| 1.0 + 0.02 * (n as f64 / samples - 0.5);
    subject.capture.output.iter_mut().enumerate().for_each(|(n, y)| *y *= warming(n));
    let fitted = try_fit(&subject, "task=amplifier&layers=1&iterations=60").unwrap();
    let steady = example("example=rapp").capture;
    let model = fitted.model.as_ref().unwrap();
    let modelled = model.cascade.apply(&steady.input);
    let gain = inner_product(&steady.output, &modelled) / energy(&steady.output);
    let gain = gain * model.calibration.gain / steady.calibration.gain;
    // The middle of the training part's last quarter is at 0.656 of the capture.
    assert!((gain - warming((0.656 * samples) as usize)).norm() < 5e-4, "{gain}");
    assert!(fitted.report.notes[0].message.contains("drifts"));
}

#[test]
fn the_polynomials_follow_a_warming_amplifier_as_the_cascade_does() {
    let mut subject = example("example=rapp");
    let samples = subject.capture.output.len() as f64;
    subject
        .capture
        .output
        .iter_mut()
        .enumerate()
        .for_each(|(n, y)| *y *= 1.0 + 0.04 * n as f64 / samples);
    let fitted = try_fit(&subject, "task=amplifier&layers=1&iterations=60").unwrap();
    // The gain is off by 0.04·(0.875 − 0.656) on average, where the mean gain is off by 0.02.
    let expected = ratio_db(0.00875f64.powi(2) + 0.01f64.powi(2) / 12.0, 1.035f64.powi(2));
    for found in fitted.report.baselines.iter().map(|baseline| baseline.validation_nmse_db) {
        assert!(
            (found - expected).abs() < 1.0 && (found - validation_db(&fitted)).abs() < 0.3,
            "{found}"
        );
    }
    assert_eq!(fitted.report.baselines.len(), 2);
}

#[test]
fn a_grown_model_spends_its_budget_and_reports_the_model_that_it_returns() {
    let shapes =
        ["layers=1", "layers=3&blocks=2", "layers=5&basis=chebyshev&gains=6", "table-taps=1"];
    for (shape, iterations) in shapes.into_iter().cycle().zip([0, 1, 7, 50, 130, 170, 20, 200]) {
        let query = format!("example=thermal&task=amplifier&{shape}&iterations={iterations}");
        let (Capture { input, output, calibration, .. }, fitted) =
            (example(&query).capture, fit(&query));
        let (fit, model) = (fitted.report.fit.unwrap(), fitted.model.unwrap());
        let (gain, cascade) = (model.calibration.gain / calibration.gain, model.cascade);
        let modelled: Vec<_> = cascade.apply(&input).iter().map(|y| y * gain).collect();
        assert_eq!((fit.iterations, fit.stop_reason.as_deref()), (iterations, Some("iterations")));
        assert!(fit.history.iteration.is_sorted() && fit.history.passes.is_sorted(), "{query}");

        let (border, reach) = (input.len() * 3 / 4, cascade.shape.reach());
        let error = |part: std::ops::Range<usize>| nmse_db(&modelled[part.clone()], &output[part]);
        assert!(
            (error(reach..border - reach) - fit.train_nmse_db.unwrap()).abs() < 0.01,
            "{query}"
        );
        let held_out = error(border..input.len() - reach);
        assert!((held_out - fit.validation_nmse_db.unwrap()).abs() < 0.01, "{query}");
    }
    let history = fit("example=thermal&task=amplifier&passes=12").report.fit.unwrap().history;
    assert!((12.0..13.5).contains(history.passes.last().unwrap()), "{:?}", history.passes);
}
