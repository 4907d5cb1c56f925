//! Where a fit runs: a back end, and a host that shows progress and may pause or stop it.

use async_trait::async_trait;
use dpd_model::Backend;
use dpd_optim::Stop;
use serde::Serialize;

use crate::capture::Severity;
use crate::settings::{Settings, Task};
use crate::{Error, Fitted, Subject, tasks};

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Status {
    /// What is being fitted, and how far it has come.
    pub text: String,
    /// The share of the budget that is spent, if there is a budget.
    pub fraction: Option<f64>,
}

/// The page's worker, or the terminal.
#[async_trait(?Send)]
pub trait Host {
    /// A clock that stands still during a pause.
    fn seconds(&self) -> f64;

    /// Called between short pieces of work. It waits out a pause, and reports a stop.
    async fn checkpoint(&self) -> Result<(), Stop> {
        Ok(())
    }

    /// Called often. `so_far` takes some milliseconds, so call it only to draw.
    fn progress(&self, _status: Status, _so_far: &dyn Fn() -> Fitted) {}
}

/// A host that only keeps time. It needs an operating system's clock.
pub struct Unattended(std::time::Instant);

impl Default for Unattended {
    fn default() -> Self {
        Self(std::time::Instant::now())
    }
}

impl Host for Unattended {
    fn seconds(&self) -> f64 {
        self.0.elapsed().as_secs_f64()
    }
}

/// A host's clock and its pauses, for work that is not shown.
pub(crate) struct Quiet<'a>(pub &'a dyn Host);

#[async_trait(?Send)]
impl Host for Quiet<'_> {
    fn seconds(&self) -> f64 {
        self.0.seconds()
    }

    async fn checkpoint(&self) -> Result<(), Stop> {
        self.0.checkpoint().await
    }
}

pub struct Lab<'a> {
    pub host: &'a dyn Host,
    pub backend: &'a mut dyn Backend,
}

impl Lab<'_> {
    /// Runs the task that the settings name. A run that was stopped, or that diverged, still
    /// gives its best model: see [`crate::report::Report::failure`].
    pub async fn fit(&mut self, subject: &Subject, settings: &Settings) -> Result<Fitted, Error> {
        subject.require_usable()?;
        let settings = &match &subject.previous {
            Some(previous) => settings.with_shape_of(&previous.cascade.shape)?,
            None => settings.clone(),
        };
        match settings.task() {
            Task::Amplifier | Task::Correction => tasks::model(self, subject, settings).await,
            Task::Linearise => tasks::linearise(self, subject, settings).await,
        }
    }
}

impl Subject {
    /// Refuses a capture whose check found an error.
    pub(crate) fn require_usable(&self) -> Result<(), Error> {
        let error = self.capture.findings.iter().find(|found| found.severity == Severity::Error);
        error.map_or(Ok(()), |error| Err(Error(error.message.clone())))
    }
}
