//! The back end that the setting `backend` asks for.

use std::sync::Arc;

use async_trait::async_trait;
use dpd_model::{Backend, BackendError, Gram, LossGradient, Problem, Span};
use dpd_train::BackendTimings;

use crate::Host;
use crate::settings::Settings;

/// The CPU, a GPU or both, as one back end.
pub struct Hardware<'a>(dpd_train::Hardware<'a>);

impl<'a> Hardware<'a> {
    /// Looks for a GPU if the settings allow one, and falls back on `cpu`.
    pub async fn choose(settings: &Settings, host: &'a dyn Host, cpu: impl Backend + 'a) -> Self {
        Self(
            dpd_train::Hardware::choose(
                settings.backend(),
                cpu,
                || host.seconds(),
                &BackendTimings::default(),
            )
            .await,
        )
    }

    /// Why the GPU is not in use, if the user would expect it to be.
    pub fn excuse(&self) -> Option<&str> {
        self.0.fallback_reason()
    }
}

#[async_trait(?Send)]
impl Backend for Hardware<'_> {
    fn name(&self) -> String {
        self.0.name()
    }

    fn work_per_call(&self) -> usize {
        self.0.work_per_call()
    }

    async fn load(&mut self, problem: Arc<Problem>) -> Result<(), BackendError> {
        self.0.load(problem).await
    }

    async fn losses(&mut self, all: &[Vec<f32>], spans: &[Span]) -> Result<Vec<f64>, BackendError> {
        self.0.losses(all, spans).await
    }

    async fn gradient(&mut self, w: &[f32], spans: &[Span]) -> Result<LossGradient, BackendError> {
        self.0.gradient(w, spans).await
    }

    async fn rows(&mut self, w: &[f32], probes: &[Span]) -> Result<Vec<f32>, BackendError> {
        self.0.rows(w, probes).await
    }

    async fn add_gram(&mut self, w: &[f32], p: &[Span], g: &mut Gram) -> Result<(), BackendError> {
        self.0.add_gram(w, p, g).await
    }
}
