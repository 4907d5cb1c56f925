//! A model of any family, as it is passed around and stored.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::polynomial::Polynomial;
use crate::terms::TermSum;
use crate::{Cascade, Model, ShapeError, Skip, SourceCode};

/// Stored under its family's name: `{"cascade": …}`, `{"polynomial": …}` or `{"sum": …}`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum AnyModel {
    /// The paper's cascade of Wiener–Hammerstein blocks.
    Cascade(Cascade),
    /// A memory polynomial, plain or generalised.
    Polynomial(Polynomial),
    /// A few chosen terms or tables.
    Sum(TermSum),
}

/// Unlike a trait object, this links only the methods that are called, which keeps the kernels out
/// of a program that only shows models.
macro_rules! each_family {
    ($any:expr, $model:ident => $body:expr) => {
        match $any {
            AnyModel::Cascade($model) => $body,
            AnyModel::Polynomial($model) => $body,
            AnyModel::Sum($model) => $body,
        }
    };
}

impl AnyModel {
    /// Whether it can have conjugate and constant terms, and so undoes a modulator's imbalance itself.
    pub fn can_undo_imbalance(&self) -> bool {
        self.as_sum().is_some()
    }

    /// Checks a model that came from outside. Only a valid one may be applied.
    pub fn validate(&self) -> Result<(), ShapeError> {
        each_family!(self, model => model.validate())
    }

    /// Real and imaginary parts in turn. They are evaluated in single precision.
    pub fn weights(&self) -> &[f64] {
        each_family!(self, model => &model.weights)
    }

    /// Its weights, as real and imaginary parts in turn.
    pub fn weights_mut(&mut self) -> &mut [f64] {
        each_family!(self, model => &mut model.weights)
    }

    /// Leaves only the structure, for storing the weights apart.
    pub fn take_weights(&mut self) -> Vec<f64> {
        each_family!(self, model => std::mem::take(&mut model.weights))
    }

    /// Takes as many of `weights` as the structure has room for, and validates the whole.
    pub fn restore_weights(
        &mut self,
        weights: &mut dyn Iterator<Item = f64>,
    ) -> Result<(), ShapeError> {
        // The weights are counted only once the structure is known to be within its limits.
        if let Err(ShapeError::WeightCount { expected, .. }) = self.validate() {
            each_family!(self, model => model.weights = weights.take(expected).collect());
        }
        self.validate()
    }

    /// Whether weights of zero give the input back.
    pub fn adds_to_input(&self) -> bool {
        match self {
            Self::Cascade(cascade) => cascade.shape.skip == Skip::All,
            Self::Polynomial(_) => true,
            Self::Sum(_) => false,
        }
    }

    /// Whether the two can be an amplifier model and its predistorter. Cascades share one shape.
    pub fn pairs_with(&self, other: &Self) -> bool {
        self.as_cascade().zip(other.as_cascade()).is_none_or(|(a, b)| a.shape == b.shape)
    }

    /// Its structure as NumPy and Octave source, without the weights.
    pub fn source_code(&self) -> SourceCode {
        match self {
            Self::Cascade(cascade) => cascade.source_code(),
            Self::Polynomial(polynomial) => polynomial.source_code(),
            Self::Sum(sum) => sum.source_code("model"),
        }
    }

    /// Real additions for one output sample.
    pub fn additions(&self) -> usize {
        match self {
            Self::Cascade(cascade) => cascade.shape.additions(),
            Self::Polynomial(polynomial) => polynomial.additions(),
            Self::Sum(sum) => sum.additions(),
        }
    }

    /// Itself, if it is a sum of terms.
    pub fn as_sum(&self) -> Option<&TermSum> {
        if let Self::Sum(sum) = self { Some(sum) } else { None }
    }

    /// Itself, if it is a cascade.
    pub fn as_cascade(&self) -> Option<&Cascade> {
        if let Self::Cascade(cascade) = self { Some(cascade) } else { None }
    }
}

impl Model for AnyModel {
    fn apply(&self, input: &[Complex64]) -> Vec<Complex64> {
        each_family!(self, model => model.apply(input))
    }

    fn reach(&self) -> usize {
        each_family!(self, model => model.reach())
    }

    fn parameters(&self) -> usize {
        each_family!(self, model => model.parameters())
    }

    fn multiplications(&self) -> usize {
        each_family!(self, model => model.multiplications())
    }
}

impl From<Cascade> for AnyModel {
    fn from(cascade: Cascade) -> Self {
        Self::Cascade(cascade)
    }
}

impl From<Polynomial> for AnyModel {
    fn from(polynomial: Polynomial) -> Self {
        Self::Polynomial(polynomial)
    }
}

impl From<TermSum> for AnyModel {
    fn from(sum: TermSum) -> Self {
        Self::Sum(sum)
    }
}
