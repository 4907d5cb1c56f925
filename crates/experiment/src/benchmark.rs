//! Times the gradient of a 4 × 1 model, beside a plain version and the hardware's peak rate.

use dpd_model::Backend;
pub use dpd_train::benchmark::{SAMPLES, Timing, problem};

use crate::host::TrainingHost;
use crate::{Error, Host};

/// See [`dpd_train::benchmark::run`].
pub async fn run(host: &dyn Host, others: &mut [&mut dyn Backend]) -> Result<Vec<Timing>, Error> {
    dpd_train::benchmark::run(&TrainingHost(host), others).await
}
