//! The fits that make up a race or a study, and the budget that each of them gets.

use dpd_optim::Budget;
use dpd_results::Task;
use dpd_results::study::{Kind, Trial};

use super::stream;
use crate::FitConfig;

/// The fits of a quick study share this time, which leaves room for the rest within a minute.
const QUICK_SECONDS: f64 = 40.0;

/// The paper compares its stochastic methods after this long, and its best reach −39 dB by then.
const PAPER_SECONDS: f64 = 300.0;

/// The most samples that a quick study trains on. It validates on a third as many.
pub const QUICK_SAMPLES: usize = 24_576;

/// One fit of a study, before it is made.
#[non_exhaustive]
pub struct PlannedFit {
    /// With no results yet.
    pub trial: Trial,
    /// Its recipe and its training share count. The budget is the study's.
    pub config: FitConfig,
}

impl PlannedFit {
    /// A fit with its place in the study's table.
    pub fn new(trial: Trial, config: FitConfig) -> Self {
        Self { trial, config }
    }
}

/// The fits of a race or a study, and what they have in common.
#[non_exhaustive]
pub struct StudyConfig {
    /// What the fits differ in.
    pub kind: Kind,
    /// What the fits have in common.
    pub base: FitConfig,
    /// The study of online training makes its own.
    pub fits: Vec<PlannedFit>,
    /// Under a minute on part of the capture, and not the paper's fits on all of it.
    pub quick: bool,
    /// Of each fit.
    pub budget: Budget,
    /// The validation errors that fits are timed to. If absent, the paper's, moved to suit.
    pub levels_db: Option<Vec<f64>>,
    /// Fits the output, whatever the task, and measures its error against the input's power, as
    /// the paper does.
    pub has_papers_objective: bool,
    /// Whether a race also maps the objective around its paths.
    pub maps_landscape: bool,
}

impl StudyConfig {
    /// Each fit gets the budget of `base`, or if that is open, one that suits the study.
    pub fn new(kind: Kind, base: FitConfig, fits: Vec<PlannedFit>, quick: bool) -> Self {
        let given = base.recipe.budget;
        let share = (10.0 * QUICK_SECONDS / fits.len() as f64).floor() / 10.0;
        let budget = match kind {
            _ if !given.is_open() => given,
            Kind::Online => stream::FIRST_BUDGET,
            _ if quick => Budget { seconds: Some(share), ..given },
            _ if kind.is_timed() => Budget { seconds: Some(PAPER_SECONDS), ..given },
            _ => given,
        };
        Self {
            kind,
            base,
            fits,
            quick,
            budget,
            levels_db: None,
            has_papers_objective: false,
            maps_landscape: false,
        }
    }

    /// The study of overfitting is about the number of samples, and so always has them all.
    pub(super) fn crops(&self) -> bool {
        self.quick && self.kind != Kind::Overfitting
    }

    /// The fits that will be made, in words.
    pub fn describe(&self) -> String {
        if self.kind == Kind::Online {
            return stream::describe(self.quick);
        }
        let samples = match self.crops() {
            true => format!(", on at most {QUICK_SAMPLES} training samples"),
            false => String::new(),
        };
        let fits = if self.fits.len() == 1 { "fit" } else { "fits" };
        format!(
            "{} {fits} of the {}, {}{samples}",
            self.fits.len(),
            if !self.has_papers_objective && self.base.task == Task::Correction {
                "correction"
            } else {
                "amplifier"
            },
            self.describe_budget()
        )
    }

    pub(super) fn describe_budget(&self) -> String {
        let Budget { iterations, seconds, passes } = self.budget;
        let limits = [
            seconds.map(|seconds| format!("{seconds} s")),
            iterations.map(|count| format!("{count} iterations")),
            passes.map(|passes| format!("{passes} passes")),
        ];
        match limits.into_iter().flatten().collect::<Vec<_>>().join(" or ") {
            none if none.is_empty() => "each until it converges".into(),
            limits => format!("{limits} each"),
        }
    }
}
