//! The model that predicts what a predistorter will do.

use dpd_model::polynomial::Polynomial;
use dpd_model::{AnyModel, Model, ToneModel};
use dpd_signal::Complex64;

use crate::Signals;

/// The samples that the polynomial reads, and those on which it is compared with the cascade.
const SAMPLES: usize = 8192;
const COMPARED: usize = 32_768;
const ALTERNATIVES: u64 = 8;

/// A model of another family than the trained one, fitted to the whole capture, peaks and all.
#[non_exhaustive]
pub struct ValidationModel {
    /// It stands for the amplifier in predictions.
    pub model: Box<dyn Model>,
    /// For tones, others that explain the capture as well.
    pub alternatives: Vec<ToneModel>,
}

impl ValidationModel {
    /// `None` if the signals are silent.
    pub fn for_tones(Signals { input, target, split, .. }: &Signals) -> Option<Self> {
        let samples = split.train.start..split.validation.end;
        let mut alternatives = ToneModel::fit(input, target, samples, ALTERNATIVES)?;
        Some(Self { model: Box::new(alternatives.remove(0)), alternatives })
    }

    /// The model with the least ripple outside the signal's band, fitted to the training samples
    /// alone. `None` if they are silent.
    pub fn smoothest(Signals { input, target, split, .. }: &Signals) -> Option<Self> {
        let polynomial = Polynomial::fit_cautiously(input, target, split.train.clone(), SAMPLES)?;
        Some(Self { model: Box::new(polynomial), alternatives: Vec::new() })
    }

    /// A polynomial. One that fits the capture worse than the `trained` model would blame the
    /// predistorter for its own error, so it then counts only by the ratio of their errors.
    pub fn for_carriers(signals: &Signals, trained: &AnyModel) -> Option<Self> {
        let Signals { input, target, split, .. } = signals;
        let samples = split.train.start..split.validation.end;
        let polynomial = Polynomial::fit_cautiously(input, target, samples.clone(), SAMPLES)?;
        let compared = samples.start.max(samples.end.saturating_sub(COMPARED))..samples.end;
        let error = |model: &dyn Model| -> f64 {
            let output = model.apply_within(input, &compared);
            output.iter().zip(&target[compared.clone()]).map(|(a, b)| (a - b).norm_sqr()).sum()
        };
        let share = (error(trained) / error(&polynomial)).min(1.0);
        let model = Box::new(Blend { polynomial, share, trained: trained.clone() });
        Some(Self { model, alternatives: Vec::new() })
    }
}

struct Blend {
    polynomial: Polynomial,
    /// The polynomial's.
    share: f64,
    trained: AnyModel,
}

impl Model for Blend {
    fn apply(&self, input: &[Complex64]) -> Vec<Complex64> {
        let mut output = self.polynomial.apply(input);
        if self.share < 1.0 {
            let trained = self.trained.apply(input);
            output
                .iter_mut()
                .zip(trained)
                .for_each(|(y, other)| *y = other + self.share * (*y - other));
        }
        output
    }

    fn reach(&self) -> usize {
        self.polynomial.reach().max(self.trained.reach())
    }

    fn parameters(&self) -> usize {
        self.polynomial.parameters() + self.trained.parameters()
    }

    fn multiplications(&self) -> usize {
        self.polynomial.multiplications() + self.trained.multiplications()
    }
}
