//! Runs tasks from settings.

use dpd_model::Backend;
use dpd_results::{FitResult, Study};
use dpd_train::Trainer;

use crate::host::TrainingHost;
use crate::settings::Settings;
use crate::{Error, Fitted, Host, Subject, studies};

/// Runs fits and studies from settings.
pub struct Lab<'a> {
    /// Keeps time, and may stop a run.
    pub host: &'a dyn Host,
    /// Does the arithmetic.
    pub backend: &'a mut dyn Backend,
}

impl Lab<'_> {
    /// See [`dpd_tasks::fit`].
    pub async fn fit(&mut self, subject: &Subject, settings: &Settings) -> Result<Fitted, Error> {
        let (host, measurement) = (TrainingHost(self.host), subject.measurement());
        let watch =
            |status, so_far: &dyn Fn() -> FitResult| host.0.progress(status, &|| so_far().into());
        let (trainer, mut config) =
            (&mut Trainer::new(&host, self.backend), settings.fit_config(&measurement)?);
        // This crate's model has no place for it.
        config.corrects_imbalance = false;
        dpd_tasks::fit(trainer, &measurement, &config, &watch).await.map(Fitted::from)
    }

    /// See [`dpd_tasks::study`].
    pub async fn study(
        &mut self,
        subject: &Subject,
        settings: &Settings,
        watch: studies::Watch<'_>,
    ) -> Result<studies::Study, Error> {
        let (host, measurement) = (TrainingHost(self.host), subject.measurement());
        let watch = |status, so_far: &dyn Fn() -> Study| watch(status, &|| so_far().into());
        let (trainer, config) =
            (&mut Trainer::new(&host, self.backend), settings.study_config(&measurement)?);
        dpd_tasks::study(trainer, &measurement, &config, &watch).await.map(Into::into)
    }
}
