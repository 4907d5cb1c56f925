//! Accuracy on measured captures. Budgets are in iterations, so nothing here depends on speed.

use dpd_capture_tests::shared_data;
use dpd_experiment::capture::{Capture, read_signal};
use dpd_experiment::report::Origin;
use dpd_experiment::settings::Settings;
use dpd_experiment::{Fitted, Lab, Subject, Unattended};
use dpd_model::{Cpu, Threads};
use dpd_signal::metrics::nmse_db;

pub fn fit(capture: &Capture, query: &str) -> Fitted {
    let subject =
        Subject::new(capture.clone(), Origin::Own, None, query.contains("task=correction"));
    // The seed that `cargo xtask test fits` is trying, unless the query has its own.
    let query = format!("seed={}&{query}", std::env::var("DPD_SEED").unwrap_or_default());
    let (settings, backend) =
        (Settings::parse(&query).unwrap(), &mut Cpu(Threads::new(Some(1)).unwrap()));
    pollster::block_on(Lab { host: &Unattended::default(), backend }.fit(&subject, &settings))
        .unwrap()
}

fn assert_reaches(capture: &Capture, query: &str, level_db: f64) {
    let fit = fit(capture, &format!("task=amplifier&{query}")).report.fit.unwrap();
    assert!(fit.validation_nmse_db.unwrap() <= level_db, "{query}: {:?}", fit.validation_nmse_db);
}

#[test]
fn lbfgs_without_a_budget_gets_past_the_plateau_of_apa_200mhz() {
    let Some(data) = shared_data() else { return };
    let fit = fit(&data.opendpd("APA_200MHz"), "task=amplifier&method=lbfgs").report.fit.unwrap();
    let reached = fit.history.validation_db.iter().position(|&db| db <= -39.2).unwrap();
    assert!(fit.history.iteration[reached] <= 1500.0);
}

#[test]
fn ssm_and_adam_model_apa_200mhz() {
    let Some(data) = shared_data() else { return };
    let capture = data.opendpd("APA_200MHz");
    assert_reaches(&capture, "method=ssm&iterations=90", -38.5);
    assert_reaches(&capture, "method=adam&iterations=9000", -38.5);
}

#[test]
fn lbfgs_and_ssm_model_lte_10c() {
    let Some(data) = shared_data() else { return };
    let capture = data.lte_10c();
    assert_reaches(&capture, "method=lbfgs&iterations=850", -39.0);
    assert_reaches(&capture, "method=ssm&iterations=70", -39.0);
}

#[test]
fn auto_needs_far_fewer_passes_than_lbfgs_and_stops_by_itself() {
    let Some(data) = shared_data() else { return };
    // L-BFGS needs over 400 passes on the one and over 600 on the other.
    assert_reaches(&data.lte_10c(), "method=auto&passes=40", -39.0);
    let fit = fit(&data.opendpd("APA_200MHz"), "task=amplifier").report.fit.unwrap();
    let reached = fit.history.validation_db.iter().position(|&db| db <= -39.0).unwrap();
    assert!(fit.history.passes[reached] < 100.0 && fit.validation_nmse_db.unwrap() < -39.5);
    assert_eq!(fit.stop_reason.as_deref(), Some("converged"));
}

#[test]
fn whole_test_splits_are_modelled_better_than_published() {
    let Some(data) = shared_data() else { return };
    for (name, level_db) in [("APA_200MHz", -39.3), ("DPA_160MHz", -39.75)] {
        let model = fit(&data.opendpd(name), "task=amplifier").model.unwrap();
        let [x, y] = ["test_input.csv", "test_output.csv"].map(|file| {
            read_signal(data.files(&format!("opendpd/{name}"), &[file]), None).unwrap()
        });
        let error = nmse_db(&model.apply(&x.samples), &y.samples);
        println!("{name}: {error:.2} dB on the whole test split");
        assert!(error <= level_db, "{name}: {error}");
    }
}
