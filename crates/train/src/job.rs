//! One training as the user knows it, and what is heard of it while it runs.

use dpd_model::{AnyModel, Cascade};
use dpd_optim::Budget;
use dpd_results::Error;

use crate::{Recipe, TrainedModel};

/// One training as the user knows it.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Job<'a> {
    /// Which model is trained, and how.
    pub recipe: &'a Recipe,
    /// The recipe's, unless that is shared with other jobs.
    pub budget: Budget,
    /// The model to go on from. Without one, the recipe gives the start.
    pub previous: Option<&'a AnyModel>,
    /// Called often.
    pub watch: &'a dyn Fn(&Progress),
}

/// How far a training has come.
#[non_exhaustive]
pub struct Progress<'a> {
    /// The iterations so far.
    pub iteration: usize,
    /// The least validation error so far.
    pub best_db: f64,
    /// The share of the budget that is spent, if there is a budget.
    pub spent: Option<f64>,
    /// Makes the best model so far.
    pub so_far: &'a dyn Fn() -> TrainedModel,
}

impl<'a> Job<'a> {
    /// A job that has all of the recipe's budget.
    pub fn new(
        recipe: &'a Recipe,
        previous: Option<&'a AnyModel>,
        watch: &'a dyn Fn(&Progress),
    ) -> Self {
        Self { recipe, budget: recipe.budget, previous, watch }
    }

    pub(crate) fn start(&self) -> Result<Cascade, Error> {
        self.previous.map_or_else(|| self.recipe.fresh_cascade(), |model| trainable(model).cloned())
    }

    pub(crate) fn grows(&self) -> bool {
        self.previous.is_none() && self.recipe.grows()
    }
}

/// Only cascades have gradients.
pub fn trainable(model: &AnyModel) -> Result<&Cascade, Error> {
    let cascade = model
        .as_cascade()
        .ok_or_else(|| Error("Only a cascade can be trained further. Start afresh.".into()))?;
    cascade.validate()?;
    Ok(cascade)
}
