//! How the baselines do on the samples that the trained model is judged on.

use dpd_model::{AnyModel, Model};
use dpd_results::report::Baseline;
use dpd_signal::Complex64;
use dpd_train::{Baselines, Drift, Signals};

/// The most validation samples that a baseline is scored on.
const MOST_SCORED: usize = 131_072;

/// Which gain a model of a drifting amplifier takes. The baselines follow the trained model's rule.
#[derive(Clone, Copy, PartialEq)]
pub enum Gain {
    Mean,
    /// See [`Drift`].
    Latest,
}

pub fn score(baselines: &Baselines, signals: &Signals, gain: Gain) -> Vec<Baseline> {
    let mut signals = signals.clone();
    let validation = &mut signals.split.validation;
    validation.end = validation.end.min(validation.start + MOST_SCORED);
    let score = |(name, model): (&str, &AnyModel)| {
        let drift = (gain == Gain::Latest).then(|| Drift::find(model, &signals));
        let gain = drift.flatten().map_or(Complex64::ONE, |drift| drift.gain);
        Baseline {
            name: name.into(),
            parameters: model.parameters(),
            multiplications: model.multiplications(),
            validation_nmse_db: signals.error_db(model, gain, &signals.split.validation),
            aclr_predicted_db: None,
        }
    };
    baselines.named().map(score).collect()
}
