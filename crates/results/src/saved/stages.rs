//! What comes between the generator and a model of the amplifier, as one ordered list.

use std::borrow::Cow;

use dpd_model::Model;
use dpd_model::terms::TermSum;
use dpd_signal::Complex64;

use super::{Predistorter, SavedModel};

/// In the order in which the signal passes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum StageKind {
    /// A gain that follows the power of the recent past.
    SlowMemory,
    /// A modulator's image and carrier leakage.
    Imbalance,
}

/// Sums that are each added to the signal, at most one of a kind.
#[derive(Clone, Debug, Default)]
pub struct Stages(Vec<(StageKind, TermSum)>);

impl Stages {
    /// With `sum` as its stage of this kind, or with none.
    pub fn with(mut self, kind: StageKind, sum: Option<TermSum>) -> Self {
        self.0.retain(|(own, _)| *own != kind);
        let place = self.0.partition_point(|(own, _)| *own < kind);
        if let Some(sum) = sum {
            self.0.insert(place, (kind, sum));
        }
        self
    }

    /// Its stage of this kind.
    pub fn get(&self, kind: StageKind) -> Option<&TermSum> {
        self.0.iter().find(|(own, _)| *own == kind).map(|(_, sum)| sum)
    }

    /// Whether the signal goes straight to the model.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// In the order in which the signal passes them.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &TermSum> {
        self.0.iter().map(|(_, sum)| sum)
    }

    /// A figure of each stage, added up.
    pub fn total(&self, figure: impl Fn(&TermSum) -> usize) -> usize {
        self.iter().map(figure).sum()
    }

    /// What they make of `input`.
    pub fn added_to<'a>(&self, input: &'a [Complex64]) -> Cow<'a, [Complex64]> {
        self.iter().fold(input.into(), |sent, sum| sum.added_to(&sent).into())
    }

    /// The input of which they make `sent`.
    pub fn taken_from(&self, sent: Vec<Complex64>) -> Vec<Complex64> {
        self.iter().rev().fold(sent, |sent, sum| sum.taken_from(&sent))
    }

    /// How far they look to each side.
    pub fn reach(&self) -> usize {
        self.total(Model::reach)
    }

    /// A model file has a field for each kind, since its versions were released so.
    fn of_fields(slow_memory: &Option<TermSum>, imbalance: &Option<TermSum>) -> Self {
        Self::default()
            .with(StageKind::SlowMemory, slow_memory.clone())
            .with(StageKind::Imbalance, imbalance.clone())
    }

    fn fields(&self) -> [Option<TermSum>; 2] {
        [StageKind::SlowMemory, StageKind::Imbalance].map(|kind| self.get(kind).cloned())
    }
}

#[doc(hidden)]
impl SavedModel {
    /// Those ahead of its model of the amplifier.
    pub fn stages(&self) -> Stages {
        Stages::of_fields(&self.slow_memory, &self.imbalance)
    }

    /// See [`Self::stages`].
    pub fn set_stages(&mut self, stages: &Stages) {
        [self.slow_memory, self.imbalance] = stages.fields();
    }
}

#[doc(hidden)]
impl Predistorter {
    /// Those that it undoes after its model.
    pub fn stages(&self) -> Stages {
        Stages::of_fields(&self.slow_memory, &self.imbalance)
    }

    /// See [`Self::stages`].
    pub fn set_stages(&mut self, stages: &Stages) {
        [self.slow_memory, self.imbalance] = stages.fields();
    }
}
