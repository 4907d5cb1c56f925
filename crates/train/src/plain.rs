//! Training on the signals as they are, from the start as it is: the same problem for any method.

use dpd_optim::Stop;
use dpd_results::Error;

use crate::cascade::{CascadeObjective, LIGHT_RIDGE, Ridge, Sequence, Training, Uneven};
use crate::{Job, Signals, TrainedModel, Trainer};

fn training<'a>(
    job: Job,
    signals: &Signals<'a>,
    uneven: Option<&'a Uneven>,
) -> Result<Training<'a>, Error> {
    let ridge = Ridge::plain(job.recipe.ridge.unwrap_or(LIGHT_RIDGE), &[]);
    let mut training = Training { uneven, ..Training::new(signals.clone(), job.start()?, ridge) };
    training.ridge.anchor = training.first_point();
    Ok(training)
}

impl Trainer<'_> {
    /// Trains on the signals as they are, from the start as it is: the same problem for any method.
    pub async fn plain(
        &mut self,
        job: Job<'_>,
        signals: &Signals<'_>,
    ) -> Result<TrainedModel, Error> {
        let uneven = job.recipe.uneven()?;
        let training = training(job, signals, uneven.as_ref())?;
        let mut trained = Sequence::new(self, job, &training).finish(&training).await?;
        trained.fit.parameters = training.ridge.anchor.len();
        Ok(trained)
    }

    /// What [`Self::plain`] minimises, as a power ratio, with each of these sets of a model's weights.
    /// They go to the back end as one batch.
    pub async fn objective_at(
        &mut self,
        job: Job<'_>,
        signals: &Signals<'_>,
        weights: &[Vec<f64>],
    ) -> Result<Vec<f64>, Stop> {
        let failed = |Error(reason)| Stop::Failed(reason);
        let training = training(job, signals, None).map_err(failed)?;
        let mut objective =
            CascadeObjective::load(self.host, self.backend, &training).await.map_err(failed)?;
        objective.relative_values(&weights.iter().map(Vec::as_slice).collect::<Vec<_>>()).await
    }
}
