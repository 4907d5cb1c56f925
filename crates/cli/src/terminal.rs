//! Runs a task in the terminal: the progress bar, Ctrl-C, and the choice of hardware.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::Result;
use async_trait::async_trait;
use dpd_capture::Severity;
use dpd_model::{Cpu, Threads};
use dpd_optim::Stop;
use dpd_results::Error;
use dpd_settings::Settings;
use dpd_tasks::{Measurement, Status};
use dpd_train::{BackendTimings, Hardware, Host, Trainer, Unattended};
use indicatif::{ProgressBar, ProgressStyle};

use crate::print::warn;

const BAR_STEPS: u64 = 1000;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Warns of what is wrong with the measurement, and runs `task`, which reports to its second argument.
pub fn run<T>(
    settings: &Settings,
    measurement: &Measurement,
    has_budget: bool,
    task: impl AsyncFnOnce(&mut Trainer, &dyn Fn(Status)) -> Result<T, Error>,
) -> Result<T> {
    let findings = measurement.findings(&settings.config(measurement));
    findings.into_iter().filter(|finding| finding.severity == Severity::Warning).for_each(warn);
    let (terminal, cpu) = (Terminal::new(has_budget)?, Cpu(Threads::new(settings.workers())?));
    let show = |status: Status| {
        terminal.bar.set_position((status.fraction.unwrap_or(0.0) * BAR_STEPS as f64) as u64);
        terminal.bar.set_message(status.text);
    };
    pollster::block_on(async {
        let mut hardware = Hardware::choose(
            settings.backend(),
            cpu,
            || terminal.seconds(),
            &BackendTimings::default(),
        )
        .await;
        if let Some(reason) = hardware.fallback_reason() {
            eprintln!("warning: The fit runs on the CPU, since {reason}.");
        }
        Ok(task(&mut Trainer::new(&terminal, &mut hardware), &show).await?)
    })
}

/// Shows progress on standard error, if that is a terminal.
struct Terminal {
    clock: Unattended,
    bar: ProgressBar,
}

impl Terminal {
    /// The first Ctrl-C stops the fit and keeps its best model; a second quits at once.
    fn new(has_budget: bool) -> Result<Self> {
        ctrlc::set_handler(|| {
            if INTERRUPTED.swap(true, Ordering::Relaxed) {
                std::process::exit(130);
            }
        })?;
        let template =
            if has_budget { "{bar:28} {elapsed} {msg}" } else { "{spinner} {elapsed} {msg}" };
        let bar = ProgressBar::new(BAR_STEPS).with_style(ProgressStyle::with_template(template)?);
        bar.enable_steady_tick(Duration::from_millis(120));
        Ok(Self { clock: Unattended::default(), bar })
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

#[async_trait(?Send)]
impl Host for Terminal {
    fn seconds(&self) -> f64 {
        self.clock.seconds()
    }

    async fn checkpoint(&self) -> Result<(), Stop> {
        if INTERRUPTED.load(Ordering::Relaxed) { Err(Stop::Stopped) } else { Ok(()) }
    }
}
