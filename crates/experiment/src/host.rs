//! A host that is also shown the progress.

use async_trait::async_trait;

use crate::{Fitted, Status, Stop, Unattended};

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

impl Host for Unattended {
    fn seconds(&self) -> f64 {
        dpd_train::Host::seconds(self)
    }
}

pub struct TrainingHost<'a>(pub &'a dyn Host);

#[async_trait(?Send)]
impl dpd_train::Host for TrainingHost<'_> {
    fn seconds(&self) -> f64 {
        self.0.seconds()
    }

    async fn checkpoint(&self) -> Result<(), Stop> {
        self.0.checkpoint().await
    }
}
