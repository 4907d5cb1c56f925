//! Training on the signals as they are, from the start as it is: the same problem for any method.

use dpd_results::Error;

use crate::cascade::{Course, LIGHT_RIDGE, Ridge, Training};
use crate::{Job, Signals, TrainedModel, Trainer};

impl Trainer<'_> {
    pub async fn plain(
        &mut self,
        job: Job<'_>,
        signals: &Signals<'_>,
    ) -> Result<TrainedModel, Error> {
        let start = job.start()?;
        let ridge = Ridge::plain(job.recipe.ridge.unwrap_or(LIGHT_RIDGE), &start.weights);
        let training = Training::new(signals.clone(), start, ridge);
        Course::new(self, job, &training).finish(&training).await
    }
}
