//! The settings, from their text to what tasks make of them.

mod rounds;
mod studies;
mod values;

use dpd_model::{Cpu, ThisThread};
use dpd_results::FitResult;
use dpd_settings::Settings;
use dpd_tasks::{FitConfig, Measurement};
use dpd_train::{Trainer, Unattended};

/// The settings with the tests' seed, and the example that they name.
fn open(query: &str) -> (Settings, Measurement) {
    let settings = Settings::parse(&format!("seed={}&{query}", dpd_test_support::seed())).unwrap();
    let measurement = Measurement::open(Vec::new(), &settings.source_config(), &|_| {}).unwrap();
    (settings, measurement)
}

fn fit(query: &str) -> FitResult {
    let (settings, measurement) = open(query);
    fit_with(&measurement, &settings.fit_config(&measurement).unwrap())
}

fn fit_with(measurement: &Measurement, config: &FitConfig) -> FitResult {
    let (host, backend) = (&Unattended::default(), &mut Cpu(ThisThread::default()));
    let trainer = &mut Trainer::new(host, backend);
    pollster::block_on(dpd_tasks::fit(trainer, measurement, config, &|_, _| {})).unwrap()
}
