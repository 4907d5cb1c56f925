//! The one door through which a model is evaluated, on whatever hardware.

use std::sync::Arc;

use async_trait::async_trait;

use crate::{Gram, Problem, Span};

/// Why a back end cannot do its work, in words for the user.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct BackendError(pub String);

/// A loss with its gradient.
#[derive(Clone, Debug)]
pub struct LossGradient {
    /// The sum of the squared errors.
    pub loss: f64,
    /// Its derivative by each real weight.
    pub gradient: Vec<f64>,
}

/// Losses are sums of |output − target|² over spans of any length. Probes are spans of at most
/// 256 samples that give two rows each: see [`Span::sign`]. A fit asks only for samples that lie
/// at least the problem's reach from both ends.
#[async_trait(?Send)]
pub trait Backend {
    /// What runs the model, in words for the user.
    fn name(&self) -> String;

    /// The work, in samples times filter taps, that a caller should ask for at once. A run can
    /// be stopped between calls, so a call should take no more than some tens of milliseconds.
    fn work_per_call(&self) -> usize;

    /// Takes the problem that later calls evaluate.
    async fn load(&mut self, problem: Arc<Problem>) -> Result<(), BackendError>;

    /// The loss of each of several weight vectors.
    async fn losses(
        &mut self,
        population: &[Vec<f32>],
        spans: &[Span],
    ) -> Result<Vec<f64>, BackendError>;

    /// The loss of one weight vector, and its gradient.
    async fn gradient(
        &mut self,
        weights: &[f32],
        spans: &[Span],
    ) -> Result<LossGradient, BackendError>;

    /// The probes' rows, one after another.
    async fn rows(&mut self, weights: &[f32], probes: &[Span]) -> Result<Vec<f32>, BackendError>;

    /// Adds the probes' rows to `gram`, or leaves it as it was on failure.
    async fn add_gram(
        &mut self,
        weights: &[f32],
        probes: &[Span],
        gram: &mut Gram,
    ) -> Result<(), BackendError>;
}
