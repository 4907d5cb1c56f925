//! A first predistorter, to show while the real one is made: one layer by indirect learning,
//! which needs no model of the amplifier.

use dpd_model::{AnyModel, Cascade, Shape};
use dpd_optim::Budget;
use dpd_results::Error;

use super::Goal;
use crate::cascade::{Ridge, Sequence, Training, deepened, grow};
use crate::{Baselines, Job, Recipe, Signals, Trainer};

impl Trainer<'_> {
    /// A predistorter in a moment, or `None` if the recipe prescribes how training starts.
    pub async fn first_estimate(
        &mut self,
        recipe: &Recipe,
        goal: &Goal<'_>,
        baselines: &Baselines,
    ) -> Result<Option<AnyModel>, Error> {
        if !recipe.grows() {
            return Ok(None);
        }
        recipe.shape.validate()?;
        let (capture, noise) = (&goal.capture, baselines.noise);
        let undone = goal.undo(capture.target);
        let mut training = Training::new(
            Signals::new(&undone, capture.input, capture.split.clone()),
            Cascade::new(Shape { layers: 1, ..recipe.shape }, recipe.init, recipe.seed),
            Ridge::plain(noise, &[]),
        );
        let job = Job { budget: Budget::default(), ..Job::new(recipe, None, &|_| {}) };
        grow(&mut Sequence::new(self, job, &training), &mut training, noise).await?;
        Ok(Some(deepened(training.start, recipe.shape.layers).into()))
    }
}
