//! Opens a GPU under the page's watch. A browser's exception or a panic in wgpu cannot be caught
//! here, so the page replaces this worker and tells the next one what happened.

use async_trait::async_trait;
use dpd_gpu::{Adapters, Unavailable};
use dpd_model::Backend;
use dpd_train::GpuFinder;

use crate::host::RunHost;

#[async_trait(?Send)]
impl GpuFinder for RunHost {
    async fn find(&self, adapters: Adapters) -> Result<Box<dyn Backend>, Unavailable> {
        if let Some(fault) = self.gpu_fault() {
            return Err(Unavailable::Refused(format!("the GPU cannot be opened: {fault}")));
        }
        self.opens_gpu(true);
        let found = dpd_gpu::find(adapters).await;
        self.opens_gpu(false);
        found
    }
}
