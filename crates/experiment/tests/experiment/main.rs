mod capture;
mod data_sets;
mod fitting;
mod linearising;
mod links;
mod restraint;
mod settings;
mod stored;
mod studies;

use dpd_experiment::capture::{Capture, OpenOptions};
use dpd_experiment::report::Origin;
use dpd_experiment::settings::Settings;
use dpd_experiment::{Error, Fitted, Lab, Subject, Unattended};
use dpd_model::{Cpu, Threads};
use dpd_signal::Complex64;

/// The settings, with the seed that `cargo xtask test fits` is trying unless they have their own.
fn seeded(query: &str) -> Result<Settings, Error> {
    Settings::parse(&format!("seed={}&{query}", std::env::var("DPD_SEED").unwrap_or_default()))
}

fn try_fit(subject: &Subject, query: &str) -> Result<Fitted, Error> {
    let settings = seeded(query)?;
    let backend = &mut Cpu(Threads::new(settings.workers().or(Some(1)))?);
    pollster::block_on(Lab { host: &Unattended::default(), backend }.fit(subject, &settings))
}

fn own(x: Vec<Complex64>, y: Vec<Complex64>) -> Subject {
    let capture = Capture::from_signals("own", x, y, &OpenOptions::default()).unwrap();
    Subject::new(capture, Origin::Own, None, false)
}

fn example(query: &str) -> Subject {
    Subject::open(Vec::new(), &Settings::parse(query).unwrap()).unwrap()
}

/// Fits the example that the settings name.
fn fit(query: &str) -> Fitted {
    try_fit(&example(query), query).unwrap()
}

fn validation_db(fitted: &Fitted) -> f64 {
    fitted.report.fit.as_ref().unwrap().validation_nmse_db.unwrap()
}
