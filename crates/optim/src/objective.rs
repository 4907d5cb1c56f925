//! What an optimiser sees of a problem, and the reasons it stops.

use std::ops::Range;

use async_trait::async_trait;

/// Runs of consecutive terms. A term depends on its neighbours' data, so runs are cheaper than
/// scattered terms.
pub type Batch = [Range<usize>];

/// Why a run ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    /// Its budget of iterations is spent.
    Iterations,
    /// Its budget of time is spent.
    Seconds,
    /// Its budget of work is spent.
    Passes,
    /// The validation error has all but stopped falling. Only a run without a budget ends so.
    Converged,
    /// The method can make no further step.
    NoProgress,
    /// By the user.
    Stopped,
    /// The error grew beyond all bounds.
    Diverged,
    /// The run cannot go on, for the reason given.
    Failed(String),
}

impl Stop {
    /// Its name in reports.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Iterations => "iterations",
            Self::Seconds => "seconds",
            Self::Passes => "passes",
            Self::Converged => "converged",
            Self::NoProgress => "no-progress",
            Self::Stopped => "stopped",
            Self::Diverged => "diverged",
            Self::Failed(_) => "failed",
        }
    }
}

/// Errors without the ridge, as power ratios.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Errors {
    /// On the terms that are minimised.
    pub training: f64,
    /// On the terms that are held out.
    pub validation: f64,
}

/// f(x) = the mean over a batch of ‖Fᵢ(x)‖², plus ridge·‖x − x₀‖².
///
/// Any evaluation may end the run by returning a [`Stop`].
#[async_trait(?Send)]
pub trait Objective {
    /// The number of terms Fᵢ to train on.
    fn terms(&self) -> usize;

    /// The real components of each Fᵢ.
    fn rows_per_term(&self) -> usize;

    /// What a run costs beyond its own length, in terms.
    fn margin(&self) -> usize {
        0
    }

    /// The number of held-out terms.
    fn validation_terms(&self) -> usize {
        0
    }

    /// A fall in the validation error that is too small to keep a run without a budget going.
    fn negligible_gain(&self) -> f64 {
        0.0
    }

    /// How many rounds without a gain end a run of `auto` that has no budget, if not its own six.
    /// Given one, `auto` takes its start to be good, and begins on a sample that will do to the end.
    fn patience(&self) -> Option<usize> {
        None
    }

    /// How unusual a run of terms is. A small sample should hold the most unusual ones.
    fn rarity(&self, _terms: Range<usize>) -> f64 {
        0.0
    }

    /// The strength of the penalty on squared distance that f includes.
    fn ridge(&self) -> f64 {
        0.0
    }

    /// f at each of several points.
    async fn values(&mut self, points: &[&[f64]], batch: &Batch) -> Result<Vec<f64>, Stop>;

    /// f and its gradient.
    async fn gradient(&mut self, x: &[f64], batch: &Batch) -> Result<(f64, Vec<f64>), Stop>;

    /// Each probe's rows, one after another. A probe of one term gives that term's Jacobian rows;
    /// a longer one, of at most 256, gives the sum of its terms' rows with random signs.
    async fn rows(&mut self, x: &[f64], probes: &Batch) -> Result<Vec<f64>, Stop>;

    /// Σ rowᵀ·row over [`Self::rows`], as a whole symmetric matrix.
    async fn gram(&mut self, x: &[f64], probes: &Batch) -> Result<Vec<f64>, Stop>;

    /// The errors to report. `value` is f(x) over all terms, if the method knows it.
    async fn errors(&mut self, x: &[f64], value: Option<f64>) -> Result<Errors, Stop>;
}
