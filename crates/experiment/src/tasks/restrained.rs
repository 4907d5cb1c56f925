//! Trains an amplifier model that also behaves on signals that the capture does not hold.

use dpd_model::polynomial::{Polynomials, REACH};
use dpd_optim::Budget;
use dpd_signal::Complex64;

use super::modelling::{LIGHT_RIDGE, Modelling};
use super::{drift, over};
use crate::settings::table::RIDGE;
use crate::training::{Course, Ridge, Settling, Stage, Trained, Training, dither, grow};
use crate::{Error, Lab};

/// The polynomial's error is taken for the noise until the cascade does better by this factor.
const OUTDONE: f64 = 1.6;

/// Beyond this the polynomial has missed the amplifier, and its error is no measure of noise.
const MOST_NOISE: f64 = 1e-3;

/// How firmly a model is held where the capture leaves it free. Amounts are shares of the noise.
pub struct Restraint {
    pub ridge: f64,
    /// See [`dither`].
    pub dither: f64,
    /// The iterations after which it is asked whether the polynomial is outdone.
    pub leg: usize,
    pub settling: Settling,
}

type Pair = (Vec<Complex64>, Vec<Complex64>);

impl Restraint {
    pub async fn train(
        &self,
        lab: &mut Lab<'_>,
        stage: Stage<'_>,
        modelling: &Modelling<'_>,
        polynomials: &Polynomials,
    ) -> Result<Trained, Error> {
        let Modelling { settings, start, .. } = modelling;
        let mut state = modelling.training(Ridge::plain(0.0, &start.weights));
        let mut course = Course::new(lab, settings, stage, &state);
        let (mut noise, mut grows) = (polynomials.noise, modelling.grows());
        let mut trained = loop {
            let (input, target) = &self.pair(&state, modelling, polynomials, noise);
            let strength = self.ridge * firmness(noise, polynomials, 2);
            let mut training = Training {
                input,
                target,
                ridge: Ridge::chosen(
                    settings.optional(&RIDGE),
                    strength.max(LIGHT_RIDGE),
                    &state.ridge.anchor,
                ),
                settling: Settling {
                    negligible_gain: self.settling.negligible_gain * noise,
                    ..self.settling
                },
                ..state.clone()
            };
            let (mut error, mut leg) = (f64::INFINITY, self.leg);
            if std::mem::take(&mut grows) {
                let grown = grow(&mut course, &mut training, noise).await?;
                // An echo pair's response beside the band settles later than its error does.
                (error, leg) = (grown.error, if grown.has_echo { 2 * leg } else { leg });
            }
            if error * OUTDONE > noise && settings.leaves_method_to_us() {
                let leg = Budget { iterations: Some(leg), ..Budget::default() };
                (training.start, error) = course.warm_up(&training, leg).await?;
            }
            if error * OUTDONE >= noise || strength <= LIGHT_RIDGE {
                break course.finish(&training).await?;
            }
            (state.start, state.ridge, noise) = (training.start, training.ridge, error);
        };
        if !trained.was_cut_short() {
            modelling.score(&mut trained, Complex64::ONE);
        }
        Ok(trained)
    }

    /// The capture without its drift, and dithered unless the user has chosen the ridge.
    fn pair(
        &self,
        Training { input, target, split, .. }: &Training<'_>,
        Modelling { settings, .. }: &Modelling<'_>,
        polynomials: &Polynomials,
        noise: f64,
    ) -> Pair {
        let generalised = &polynomials.generalised;
        let modelled = &|part: &_| over(part, input, REACH, |x| generalised.apply(x));
        let steadied = drift::steadied(modelled, target, split);
        let mut pair = (input.to_vec(), steadied.unwrap_or_else(|| target.to_vec()));
        let level = self.dither * firmness(noise, polynomials, 3);
        if level > 0.0 && !settings.is_given(&RIDGE) {
            dither(&mut pair, &split.train, generalised, level, settings.seed());
        }
        pair
    }
}

/// The noise, and less by a power of how far the cascade has outdone the polynomial: an amplifier
/// that the polynomial misses needs the freedom, and should learn little from it.
fn firmness(noise: f64, polynomials: &Polynomials, power: i32) -> f64 {
    noise.min(MOST_NOISE) * (noise / polynomials.noise).min(1.0).powi(power)
}
