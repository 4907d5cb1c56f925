//! Runs one fit under the paper's conditions, or reads it from an earlier run.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use cpu_time::ThreadTime;
use dpd_formats::File;
use dpd_model::{Cpu, ThisThread};
use dpd_results::Study;
use dpd_results::study::Trial;
use dpd_settings::Settings;
use dpd_tasks::Measurement;
use dpd_train::{Host, Trainer};

const CAPTURE: &str = "../shared/data/captures/lte-10c";
const FILES: [&str; 2] = ["lte_10c_data0_in.npy", "lte_10c_data0_out.npy"];

/// Finished fits are kept here, so that an interrupted run goes on where it was.
pub const KEPT: &str = "target/paper";

/// Counts this thread's processor time, so that other work on the machine uses up no budget.
struct ProcessorClock(ThreadTime);

impl Host for ProcessorClock {
    fn seconds(&self) -> f64 {
        self.0.elapsed().as_secs_f64()
    }
}

pub fn open_capture() -> Result<Measurement> {
    let read = |name: &str| {
        let path = Path::new(CAPTURE).join(name);
        let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok(File { name: name.into(), bytes })
    };
    let files = FILES.into_iter().map(read).collect::<Result<_>>()?;
    Ok(Measurement::open(files, &Settings::default().source_config(), &|_| {})?)
}

/// `query` has the settings of a race of one method, as in the page's address.
pub fn fit(measurement: &Measurement, query: &str) -> Result<Trial> {
    let settings = Settings::parse(&format!("view=compare&conditions=paper&{query}"))?;
    let path = Path::new(KEPT).join(settings.to_query() + ".json");
    let mut study = match fs::read_to_string(&path) {
        Ok(json) => Study::from_json(&json)?,
        Err(_) => {
            let study = race(measurement, &settings).with_context(|| query.to_owned())?;
            eprintln!("{query}: {:.2} dB", study.trials[0].validation_db.unwrap_or(f64::NAN));
            fs::write(&path, study.to_json())?;
            study
        }
    };
    study.trials.pop().context("a race has a fit")
}

fn race(measurement: &Measurement, settings: &Settings) -> Result<Study> {
    let config = settings.study_config(measurement)?;
    let clock = ProcessorClock(ThreadTime::now());
    let mut backend = Cpu(ThisThread::default());
    let mut trainer = Trainer::new(&clock, &mut backend);
    Ok(pollster::block_on(dpd_tasks::study(&mut trainer, measurement, &config, &|_, _| {}))?)
}
