//! Accuracy on measured captures. Budgets are in iterations, so nothing here depends on speed.

use dpd_capture::Capture;
use dpd_capture_tests::{open, shared_data};
use dpd_model::{Cpu, ThisThread};
use dpd_results::report::{Origin, TrainingReport};
use dpd_results::{FitResult, StopReason, Task};
use dpd_settings::Settings;
use dpd_tasks::Measurement;
use dpd_train::{Trainer, Unattended};

/// With the tests' seed, unless the query has its own.
pub fn fit(capture: &Capture, query: &str) -> FitResult {
    let settings = Settings::parse(&format!("seed={}&{query}", dpd_test_support::seed())).unwrap();
    let is_correction = settings.task() == Task::Correction;
    let measurement = Measurement::new(capture.clone(), Origin::Own, None, is_correction);
    let config = settings.fit_config(&measurement).unwrap();
    let (host, backend) = (&Unattended::default(), &mut Cpu(ThisThread::default()));
    let trainer = &mut Trainer::new(host, backend);
    pollster::block_on(dpd_tasks::fit(trainer, &measurement, &config, &|_, _| {})).unwrap()
}

fn model(capture: &Capture, query: &str) -> TrainingReport {
    fit(capture, &format!("task=amplifier&{query}")).report.fit.unwrap()
}

#[track_caller]
fn assert_reaches(fit: &TrainingReport, level_db: f64) {
    assert!(fit.validation_nmse_db.unwrap() <= level_db, "{:?}", fit.validation_nmse_db);
}

/// The first record at or below a level.
#[track_caller]
fn arrival(fit: &TrainingReport, level_db: f64) -> usize {
    fit.history.validation_db.iter().position(|&db| db <= level_db).expect("the level is reached")
}

#[track_caller]
fn assert_needs_far_fewer_passes(auto: &TrainingReport, lbfgs: &TrainingReport) {
    let [few, many] = [auto, lbfgs].map(|fit| fit.history.passes[arrival(fit, -39.0)]);
    println!("To −39 dB, auto needs {few:.0} passes and L-BFGS {many:.0}");
    assert!(few < 100.0 && 4.0 * few < many, "{few} against {many}");
}

#[test]
fn on_apa_200mhz_lbfgs_gets_past_its_plateau_and_auto_is_there_sooner_and_stops() {
    let Some(data) = shared_data() else { return };
    let capture = data.opendpd("APA_200MHz");
    let lbfgs = model(&capture, "method=lbfgs");
    assert!(lbfgs.history.iteration[arrival(&lbfgs, -39.2)] <= 1500.0);

    let auto = model(&capture, "method=auto");
    assert_reaches(&auto, -39.5);
    assert_eq!(auto.stop_reason, Some(StopReason::Converged));
    assert_needs_far_fewer_passes(&auto, &lbfgs);
}

#[test]
fn ssm_and_adam_model_apa_200mhz() {
    let Some(data) = shared_data() else { return };
    let capture = data.opendpd("APA_200MHz");
    assert_reaches(&model(&capture, "method=ssm&iterations=90"), -38.5);
    assert_reaches(&model(&capture, "method=adam&iterations=9000"), -38.5);
}

#[test]
fn lbfgs_and_ssm_model_lte_10c_and_auto_is_there_sooner() {
    let Some(data) = shared_data() else { return };
    let capture = data.lte_10c();
    let lbfgs = model(&capture, "method=lbfgs&iterations=850");
    let auto = model(&capture, "method=auto&passes=40");
    for fit in [&lbfgs, &auto, &model(&capture, "method=ssm&iterations=70")] {
        assert_reaches(fit, -39.0);
    }
    assert_needs_far_fewer_passes(&auto, &lbfgs);
}

/// A penalty on the weights shows most in a clean capture, and in one with a late echo.
#[test]
fn the_models_of_raw_cf32_and_nr_100_are_level_with_the_gmp() {
    let Some(data) = shared_data() else { return };
    for name in ["raw-cf32", "nr-100"] {
        let report = fit(&open(data.files(name, &[])), "task=amplifier").report;
        assert_reaches(&report.fit.unwrap(), report.baselines[1].validation_nmse_db + 0.3);
    }
}
