//! The polynomials that engineers use today, by least squares on the training samples.

use dpd_model::AnyModel;
use dpd_model::polynomial::Polynomials;

use crate::Signals;

/// What sums in single precision need.
const LEAST_RIDGE: f64 = 1e-6;

/// The plain and the generalised memory polynomial, fitted by least squares.
pub struct Baselines {
    memory: AnyModel,
    generalised: AnyModel,
    /// What the richest leaves of its training samples, as a power ratio.
    pub(crate) noise: f64,
}

impl Baselines {
    /// `None` if the training samples are silent.
    pub fn fit(Signals { input, target, split, .. }: &Signals) -> Option<Self> {
        let Polynomials { memory, generalised, noise } =
            Polynomials::fit(input, target, split.train.clone(), LEAST_RIDGE)?;
        Some(Self { memory: memory.into(), generalised: generalised.into(), noise })
    }

    /// Each model with its name.
    pub fn named(&self) -> impl Iterator<Item = (&'static str, &AnyModel)> {
        [("Memory polynomial", &self.memory), ("Generalised memory polynomial", &self.generalised)]
            .into_iter()
    }

    /// The generalised one, which has all of the other's terms.
    pub fn richest(&self) -> &AnyModel {
        &self.generalised
    }
}
