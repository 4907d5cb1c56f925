//! Where a training runs: a back end, and a host that may pause or stop it.

use async_trait::async_trait;
use dpd_model::Backend;
use dpd_optim::Stop;

/// The page's worker, or the terminal.
#[async_trait(?Send)]
pub trait Host {
    /// A clock that stands still during a pause.
    fn seconds(&self) -> f64;

    /// Called between short pieces of work. It waits out a pause, and reports a stop.
    async fn checkpoint(&self) -> Result<(), Stop> {
        Ok(())
    }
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

/// Runs trainings, one at a time.
#[non_exhaustive]
pub struct Trainer<'a> {
    /// Keeps time, and may pause or stop the work.
    pub host: &'a dyn Host,
    pub(crate) backend: &'a mut dyn Backend,
}

impl<'a> Trainer<'a> {
    /// A trainer whose arithmetic `backend` does.
    pub fn new(host: &'a dyn Host, backend: &'a mut dyn Backend) -> Self {
        Self { host, backend }
    }
}
