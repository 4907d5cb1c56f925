//! The tasks `amplifier` and `correction`.

use dpd_model::{Basis, Init, Model, Shape, Skip};
use dpd_results::StopReason;
use dpd_signal::metrics::{energy, inner_product, nmse_db, ratio_db};

use super::*;

fn quick() -> FitConfig {
    by("lbfgs", brief(Task::Amplifier, 2, 40))
}

/// Rapp's amplifier, with a gain that changes over the share of the capture that has passed.
fn warming(gain: impl Fn(f64) -> f64) -> Measurement {
    let mut measurement = example(Kind::Rapp);
    let output = &mut measurement.capture.output;
    let samples = output.len() as f64;
    output.iter_mut().enumerate().for_each(|(n, y)| *y *= gain(n as f64 / samples));
    measurement
}

#[test]
fn a_memoryless_amplifier_is_modelled_down_to_its_noise() {
    let fitted = fit(&noisy(Kind::Rapp, -45.0), &by("lbfgs", brief(Task::Amplifier, 1, 150)));
    assert!((validation_db(&fitted) + 45.0).abs() < 0.5, "{}", validation_db(&fitted));
}

#[test]
fn scale_does_not_matter() {
    let capture = example(Kind::Saleh).capture;
    let scaled = |by: f64, turned: Complex64| {
        let x = capture.input.iter().map(|x| x * by).collect();
        let y = capture.output.iter().map(|y| y * turned).collect();
        validation_db(&fit(&own(x, y), &quick()))
    };
    let plain = scaled(1.0, Complex64::ONE);
    assert!((scaled(3e-9, Complex64::new(-4e11, 2e11)) - plain).abs() < 0.05);
}

#[test]
fn training_reads_no_validation_target() {
    let mut measurement = example(Kind::Thermal);
    let history =
        |measurement: &Measurement| fit(measurement, &quick()).report.fit.unwrap().history;
    let before = history(&measurement);
    let border = measurement.capture.output.len() * 3 / 4;
    measurement.capture.output[border..].iter_mut().for_each(|y| *y = -*y);
    let after = history(&measurement);
    assert_eq!(before.train_db, after.train_db);
    assert!(after.validation_db.iter().all(|&db| db > 5.0));
}

#[test]
fn the_model_returned_has_the_best_validation_error() {
    let measurement = noisy(Kind::Thermal, -30.0);
    let mut config = by("lbfgs", brief(Task::Amplifier, 4, 1500));
    // So few samples train that the fit overfits.
    config.train_share = Some(0.02);
    let fitted = fit(&measurement, &config);
    let history = &fitted.report.fit.as_ref().unwrap().history.validation_db;
    let best = history.iter().copied().fold(0.0, f64::min);
    assert!(best < *history.last().unwrap() && best == validation_db(&fitted));
    let Capture { input, output, .. } = &measurement.capture;
    let held_out = (input.len() as f64 * 0.02).round() as usize..input.len() - 68;
    let modelled = fitted.model.unwrap().model.apply(input);
    assert!((nmse_db(&modelled[held_out.clone()], &output[held_out]) - best).abs() < 0.01);
}

#[test]
fn a_correction_is_measured_against_the_input_under_every_wiring() {
    let mut source = source(Ofdm::default(), VirtualAmplifier::new(Kind::Saleh));
    source.options.correction = true;
    let measurement = open(&source);
    let capture = &measurement.capture;
    let peak = capture.calibration.input_peak;
    let x: Vec<_> = capture.input.iter().map(|x| x * peak).collect();
    for skip in [Skip::All, Skip::Inner, Skip::None] {
        let mut config = by("lbfgs", brief(Task::Correction, 2, 80));
        config.recipe.shape.skip = skip;
        let fitted = fit(&measurement, &config);
        let applied = fitted.model.as_ref().unwrap().apply(&x);
        let held_out = x.len() * 3 / 4..x.len() - 34;
        let errors: Vec<_> =
            held_out.clone().map(|n| applied[n] - capture.output[n] * peak).collect();
        let outside = ratio_db(energy(&errors), energy(&x[held_out]));
        assert!((outside - validation_db(&fitted)).abs() < 0.02, "{skip:?}");
        assert!(outside < capture.linear_nmse_db - 5.0, "{skip:?}: {outside}");
    }
}

#[test]
fn what_cannot_be_fitted_is_refused_with_the_cause() {
    let measurement = example(Kind::Rapp);
    let Capture { input, output, .. } = &measurement.capture;
    let short = own(input[2000..2150].to_vec(), output[2000..2150].to_vec());
    assert_eq!(try_fit(&short, &config(Task::Amplifier)).unwrap_err().code(), "too-few-samples");
    let twice = try_fit(&own(input.clone(), input.clone()), &quick()).unwrap_err();
    assert!(matches!(twice, TaskError::Unusable(finding) if finding.code == Code::Identical));

    let usual = Shape::default();
    for (method, init, shape, cause) in [
        ("auto", Init::Shifted, Shape { table_taps: 4, ..usual }, "must be odd"),
        ("auto", Init::He, Shape { layers: 24, blocks: 4, ..usual }, "overflows"),
        ("ssm", Init::Shifted, Shape { layers: 8, blocks: 16, ..usual }, "GB"),
    ] {
        let mut config = by(method, config(Task::Amplifier));
        config.recipe.init = init;
        config.recipe.shape = shape;
        let error = try_fit(&measurement, &config).unwrap_err();
        assert!(error.code() == "training" && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn too_few_samples_depend_on_the_model() {
    let Capture { input, output, .. } = example(Kind::Thermal).capture;
    let short = own(input[..2000].to_vec(), output[..2000].to_vec());
    let shortage = |layers| {
        let findings = short.findings(&brief(Task::Amplifier, layers, 1));
        findings.into_iter().find(|finding| finding.code == Code::TooFewSamples)
    };
    assert!(shortage(4).unwrap().message.contains("1500 train its 536 parameters"));
    assert_eq!(shortage(1), None);
}

#[test]
fn a_model_of_a_warming_amplifier_has_its_latest_gain() {
    let gain_at = |share: f64| 1.0 + 0.02 * (share - 0.5);
    let fitted = fit(&warming(gain_at), &brief(Task::Amplifier, 1, 60));
    let steady = example(Kind::Rapp).capture;
    let saved = fitted.model.as_ref().unwrap();
    let modelled = saved.model.apply(&steady.input);
    let gain = inner_product(&steady.output, &modelled) / energy(&steady.output);
    let gain = gain * saved.calibration.gain / steady.calibration.gain;
    // The middle of the training part's last quarter is at 0.656 of the capture.
    assert!((gain - gain_at(0.656)).norm() < 5e-4, "{gain}");
    assert_eq!(notes(&fitted), [Code::GainDrift]);
}

#[test]
fn the_polynomials_follow_a_warming_amplifier_as_the_cascade_does() {
    let fitted = fit(&warming(|share| 1.0 + 0.04 * share), &brief(Task::Amplifier, 1, 60));
    // The gain is off by 0.04·(0.875 − 0.656) on average, where the mean gain is off by 0.02.
    let expected = ratio_db(0.00875f64.powi(2) + 0.01f64.powi(2) / 12.0, 1.035f64.powi(2));
    for found in fitted.report.baselines.iter().map(|baseline| baseline.validation_nmse_db) {
        assert!((found - expected).abs() < 1.0, "{found}");
        assert!((found - validation_db(&fitted)).abs() < 0.3, "{found}");
    }
    assert_eq!(fitted.report.baselines.len(), 2);
}

#[test]
fn a_model_with_the_latest_gain_keeps_every_bit_when_it_is_measured_again() {
    let config = brief(Task::Amplifier, 1, 20);
    for rise in [0.02, 0.03, 0.04, 0.05, 0.06, 0.07] {
        let measurement = warming(|share| 1.0 + rise * share);
        let before = fit(&measurement, &config);
        assert_eq!(notes(&before), [Code::GainDrift]);
        let host = Unattended::default();
        let after = dpd_tasks::remeasure(&host, &measurement, &config, &before);
        assert_eq!(pollster::block_on(after).unwrap().model, before.model);
    }
}

#[test]
fn a_grown_model_spends_its_budget_and_reports_the_model_that_it_returns() {
    let mut measurement = example(Kind::Thermal);
    measurement.capture.models_slow_memory = false;
    let Capture { input, output, calibration, .. } = &measurement.capture;
    let usual = Shape::default();
    let shapes = [
        Shape { layers: 1, ..usual },
        Shape { layers: 3, blocks: 2, ..usual },
        Shape { layers: 5, basis: Basis::Chebyshev, gains: 6, ..usual },
        Shape { table_taps: 1, ..usual },
    ];
    for (shape, iterations) in shapes.into_iter().cycle().zip([0, 1, 7, 50, 130, 170, 20, 200]) {
        let mut config = brief(Task::Amplifier, shape.layers, iterations);
        config.recipe.shape = shape;
        let FitResult { report, model, .. } = fit(&measurement, &config);
        let (fit, saved) = (report.fit.unwrap(), model.unwrap());
        assert_eq!((fit.iterations, fit.stop_reason), (iterations, Some(StopReason::Iterations)));
        assert!(fit.history.iteration.is_sorted() && fit.history.passes.is_sorted(), "{shape:?}");

        let gain = saved.calibration.gain / calibration.gain;
        let modelled: Vec<_> = saved.model.apply(input).iter().map(|y| y * gain).collect();
        let error = |part: std::ops::Range<usize>| nmse_db(&modelled[part.clone()], &output[part]);
        let border = input.len() * 3 / 4;
        let trained_on = error(shape.reach()..border - shape.reach());
        assert!((trained_on - fit.train_nmse_db.unwrap()).abs() < 0.01, "{shape:?}");
        let held_out = error(border..input.len() - shape.reach());
        assert!((held_out - fit.validation_nmse_db.unwrap()).abs() < 0.01, "{shape:?}");
    }
    let mut config = config(Task::Amplifier);
    config.recipe.budget.passes = Some(12.0);
    let history = fit(&measurement, &config).report.fit.unwrap().history;
    assert!((12.0..13.5).contains(history.passes.last().unwrap()), "{:?}", history.passes);
}
