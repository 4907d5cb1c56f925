//! Runs a task for a script: the progress bar, stopping, and the choice of hardware.

use std::io::{self, Write};
use std::time::Duration;

use anyhow::Result;
use async_trait::async_trait;
use dpd_model::{Cpu, Threads};
use dpd_optim::Stop;
use dpd_settings::Settings;
use dpd_tasks::Status;
use dpd_train::{BackendTimings, Hardware, Host, Trainer, Unattended};
use indicatif::{ProgressBar, ProgressStyle};

const BAR_STEPS: u64 = 1000;

/// Whether the user has asked to stop. It is asked at every evaluation.
pub type IsStopped<'a> = &'a dyn Fn() -> bool;

/// Runs `task`, which reports to its second argument.
pub fn run<T>(
    settings: &Settings,
    has_budget: bool,
    is_stopped: IsStopped,
    task: impl AsyncFnOnce(&mut Trainer, &dyn Fn(Status)) -> Result<T>,
) -> Result<T> {
    let terminal = Terminal::new(has_budget, is_stopped)?;
    let cpu = Cpu(Threads::new(settings.workers())?);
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
            let _ = writeln!(io::stderr(), "warning: The fit runs on the CPU, since {reason}.");
        }
        task(&mut Trainer::new(&terminal, &mut hardware), &show).await
    })
}

/// Shows progress on standard error, if that is a terminal.
struct Terminal<'a> {
    clock: Unattended,
    bar: ProgressBar,
    is_stopped: IsStopped<'a>,
}

impl<'a> Terminal<'a> {
    fn new(has_budget: bool, is_stopped: IsStopped<'a>) -> Result<Self> {
        let template =
            if has_budget { "{bar:28} {elapsed} {msg}" } else { "{spinner} {elapsed} {msg}" };
        let bar = ProgressBar::new(BAR_STEPS).with_style(ProgressStyle::with_template(template)?);
        bar.enable_steady_tick(Duration::from_millis(120));
        Ok(Self { clock: Unattended::default(), bar, is_stopped })
    }
}

impl Drop for Terminal<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

#[async_trait(?Send)]
impl Host for Terminal<'_> {
    fn seconds(&self) -> f64 {
        self.clock.seconds()
    }

    async fn checkpoint(&self) -> Result<(), Stop> {
        if (self.is_stopped)() { Err(Stop::Stopped) } else { Ok(()) }
    }
}
