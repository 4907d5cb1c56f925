//! The model that predicts what a predistorter will do.

mod doubt;

pub use doubt::Doubt;
use dpd_model::polynomial::Polynomial;
use dpd_model::{AnyModel, Model, QuietModel, ToneModel};
use dpd_signal::Complex64;

use crate::Signals;

/// The samples that the polynomial reads, and those on which it is compared with the cascade.
const SAMPLES: usize = 8192;
const COMPARED: usize = 32_768;
/// Each costs as much as a prediction. So few give the spread to about 1 dB, with an error that
/// depends on the order of the model's terms.
const ALTERNATIVES: u64 = 8;
/// Errors on a thousand samples that differ by this factor do not do so by chance.
const CLEARLY: f64 = 1.5;

/// A model of another family than the trained one, fitted to the whole capture, peaks and all.
#[non_exhaustive]
pub struct ValidationModel {
    /// It stands for the amplifier in predictions.
    pub model: Box<dyn Model>,
    /// For tones, others that explain the capture as well.
    pub alternatives: Vec<ToneModel>,
    /// What the polynomial doubts of the trained model, as far as `model` does not have that.
    #[doc(hidden)]
    pub doubt: Option<Doubt>,
    /// A bound on the power of the receiver's noise, if the quiet stretches give one.
    #[doc(hidden)]
    pub most_noise: Option<f64>,
}

impl ValidationModel {
    fn plain(model: impl Model + 'static) -> Self {
        Self { model: Box::new(model), alternatives: Vec::new(), doubt: None, most_noise: None }
    }

    /// `None` if the signals are silent.
    pub fn for_tones(Signals { input, target, split, .. }: &Signals) -> Option<Self> {
        let samples = split.train.start..split.validation.end;
        let mut alternatives = ToneModel::fit(input, target, samples, ALTERNATIVES)?;
        let first = Self::plain(alternatives.remove(0));
        Some(Self { alternatives, ..first })
    }

    /// The model with the least ripple outside the signal's band, fitted to the training samples
    /// alone. `None` if they are silent.
    pub fn smoothest(Signals { input, target, split, .. }: &Signals) -> Option<Self> {
        let polynomial = Polynomial::fit_cautiously(input, target, split.train.clone(), SAMPLES)?;
        Some(Self::plain(polynomial))
    }

    /// A polynomial. One that fits the capture worse than the `trained` model would blame the
    /// predistorter for its own error, so it then counts only by the ratio of their errors.
    pub fn for_carriers(signals: &Signals, trained: &AnyModel) -> Option<Self> {
        let Signals { input, target, split, .. } = signals;
        let samples = split.train.start..split.validation.end;
        let polynomial = Polynomial::fit_cautiously(input, target, samples.clone(), SAMPLES)?;
        let compared = samples.start.max(samples.end.saturating_sub(COMPARED))..samples.end;
        let measured = &target[compared.clone()];
        let outputs =
            [&polynomial as &dyn Model, trained].map(|own| own.apply_within(input, &compared));
        let [own_error, trained_error] = outputs.each_ref().map(|own| squared_error(own, measured));
        let share = (trained_error / own_error).min(1.0);
        // Either model may be the one that is wrong, and the blend has some of their difference.
        let doubted = (1.0 - share * share) / 2.0;
        let doubt = || Doubt::between(&polynomial, trained, &input[compared.clone()], doubted);
        let doubt = (share < 1.0).then(doubt);

        let better = &outputs[usize::from(share < 1.0)];
        let (quiet, most_noise) = better_while_quiet(&input[compared], measured, better).unzip();
        let blend = Blend { polynomial, share, trained: trained.clone(), quiet };
        Some(Self { doubt, most_noise, ..Self::plain(blend) })
    }
}

/// A model of the quiet stretches with its error, if that is clearly less than `modelled` has there.
fn better_while_quiet(
    input: &[Complex64],
    measured: &[Complex64],
    modelled: &[Complex64],
) -> Option<(QuietModel, f64)> {
    let quiet = QuietModel::fit(input, measured)?;
    let error = quiet.own_error(input, measured);
    let is_better = CLEARLY * error < quiet.error_of(&|at| modelled[at], measured);
    is_better.then_some((quiet, error))
}

fn squared_error(output: &[Complex64], measured: &[Complex64]) -> f64 {
    output.iter().zip(measured).map(|(a, b)| (a - b).norm_sqr()).sum()
}

struct Blend {
    polynomial: Polynomial,
    /// The polynomial's.
    share: f64,
    trained: AnyModel,
    quiet: Option<QuietModel>,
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
        if let Some(quiet) = &self.quiet {
            quiet.take_over(input, &mut output);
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
