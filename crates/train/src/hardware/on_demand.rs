//! A GPU that is opened, and given the problem, only once there is work for it.

use std::sync::Arc;

use async_trait::async_trait;
use dpd_gpu::{Adapters, Unavailable};
use dpd_model::{Backend, BackendError, Problem};

/// A way to open a GPU.
#[doc(hidden)]
#[async_trait(?Send)]
pub trait GpuFinder {
    /// Like [`dpd_gpu::find`].
    async fn find(&self, adapters: Adapters) -> Result<Box<dyn Backend>, Unavailable>;
}

/// Opens a GPU with no precautions of its own.
pub struct Directly;

#[async_trait(?Send)]
impl GpuFinder for Directly {
    async fn find(&self, adapters: Adapters) -> Result<Box<dyn Backend>, Unavailable> {
        dpd_gpu::find(adapters).await
    }
}

pub struct OnDemand<'a> {
    finder: &'a dyn GpuFinder,
    adapters: Adapters,
    opened: Option<Box<dyn Backend>>,
    /// The problem, until it has been uploaded.
    waiting: Option<Arc<Problem>>,
}

impl<'a> OnDemand<'a> {
    pub fn new(finder: &'a dyn GpuFinder, adapters: Adapters) -> Self {
        Self { finder, adapters, opened: None, waiting: None }
    }

    pub fn opened(&self) -> Option<&dyn Backend> {
        self.opened.as_deref()
    }

    pub async fn open(&mut self) -> Result<&mut dyn Backend, Unavailable> {
        let gpu = match self.opened.take() {
            Some(gpu) => gpu,
            None => self.finder.find(self.adapters).await?,
        };
        Ok(&mut **self.opened.insert(gpu))
    }

    pub fn assign(&mut self, problem: Arc<Problem>) {
        self.waiting = Some(problem);
    }

    /// Open, and holding the problem that was last assigned.
    pub async fn ready(&mut self) -> Result<&mut dyn Backend, BackendError> {
        let waiting = self.waiting.take();
        let gpu = self.open().await?;
        if let Some(problem) = waiting {
            gpu.load(problem).await?;
        }
        Ok(gpu)
    }
}
