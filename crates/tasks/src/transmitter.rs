//! A model of an amplifier with the stages ahead of it.

use dpd_model::Model;
use dpd_model::terms::TermSum;
use dpd_signal::Complex64;

/// In the order in which the signal passes them.
pub struct Transmitter<'a> {
    pub slow_memory: Option<&'a TermSum>,
    pub imbalance: Option<&'a TermSum>,
    pub amplifier: &'a dyn Model,
}

impl Transmitter<'_> {
    fn stages(&self) -> impl Iterator<Item = &TermSum> {
        self.slow_memory.into_iter().chain(self.imbalance)
    }
}

impl Model for Transmitter<'_> {
    fn apply(&self, input: &[Complex64]) -> Vec<Complex64> {
        let sent = self.stages().fold(None, |sent: Option<Vec<_>>, stage| {
            Some(stage.added_to(sent.as_deref().unwrap_or(input)))
        });
        self.amplifier.apply(sent.as_deref().unwrap_or(input))
    }

    fn reach(&self) -> usize {
        self.amplifier.reach() + self.stages().map(Model::reach).sum::<usize>()
    }

    fn parameters(&self) -> usize {
        self.amplifier.parameters() + self.stages().map(Model::parameters).sum::<usize>()
    }

    fn multiplications(&self) -> usize {
        self.amplifier.multiplications() + self.stages().map(Model::multiplications).sum::<usize>()
    }
}
