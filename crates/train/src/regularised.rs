//! Trains an amplifier model that also behaves on signals that the capture does not hold.

use dpd_optim::Budget;
use dpd_results::Error;
use dpd_signal::Complex64;

use crate::cascade::{Ridge, Sequence, Settling, Training, dither, grow};
use crate::{Baselines, Job, Recipe, Signals, TrainedModel, Trainer, drift};

/// The polynomial's error is taken for the noise until the cascade does better by this factor.
const OUTDONE: f64 = 1.6;

/// Beyond this the polynomial has missed the amplifier, and its error is no measure of noise.
const MOST_NOISE: f64 = 1e-3;

/// A capture that is cleaner than this leaves as many weights free, so its ridge is no lighter.
const LEAST_NOISE: f64 = 1e-6;

/// What an amplifier model is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// It is the result.
    Model,
    /// A predistorter will be trained through it.
    FirstRound,
    /// The same, going on from an earlier round.
    LaterRound,
}

/// How firmly a model is held where the capture leaves it free. Amounts are shares of the noise.
struct Regularisation {
    ridge: f64,
    /// See [`dither`].
    dither: f64,
    /// The iterations after which it is asked whether the polynomial is outdone.
    probe_iterations: usize,
    settling: Settling,
}

impl Purpose {
    fn regularisation(self) -> Regularisation {
        let (ridge, dither, probe_iterations, negligible_gain, patience) = match self {
            // The dither holds it beside the band. A firmer ridge would cost it accuracy within.
            Self::Model => (0.003, 3.0, 30, 0.0, None),
            // Firmer, since the predistorter seeks out what the capture does not hold. Gains
            // below 10 % of the noise do not show in the result.
            Self::FirstRound => (0.1, 15.0, 15, 0.1, Some(1)),
            // This capture holds a predistorted signal, so it needs little dither. It is made for
            // the last decibels, and waits for them.
            Self::LaterRound => (0.1, 1.0, 15, 0.02, Some(3)),
        };
        let settling = Settling { negligible_gain, patience };
        Regularisation { ridge, dither, probe_iterations, settling }
    }
}

impl Trainer<'_> {
    /// The earlier name of [`Self::regularised`].
    #[doc(hidden)]
    pub async fn restrained(
        &mut self,
        job: Job<'_>,
        signals: &Signals<'_>,
        baselines: &Baselines,
        purpose: Purpose,
    ) -> Result<TrainedModel, Error> {
        self.regularised(job, signals, baselines, purpose).await
    }

    /// Trains a model that is pulled toward `baselines` wherever the signals leave it free. Its
    /// errors are those on the signals as they are.
    pub async fn regularised(
        &mut self,
        job: Job<'_>,
        signals: &Signals<'_>,
        baselines: &Baselines,
        purpose: Purpose,
    ) -> Result<TrainedModel, Error> {
        let recipe = job.recipe;
        let regularisation = purpose.regularisation();
        let start = job.start()?;
        let mut state =
            Training::new(signals.clone(), start.clone(), Ridge::plain(0.0, &start.weights));
        let mut sequence = Sequence::new(self, job, &state);
        let (mut noise, mut grows) = (baselines.noise, job.grows());
        let trained = loop {
            let level = regularisation.dither * penalty_level(noise, baselines, 3);
            let (input, target) = &prepared(signals, recipe, baselines, level);
            let ridge_level = penalty_level(noise, baselines, 2);
            let strength = regularisation.ridge * ridge_level.max(LEAST_NOISE);
            let negligible_gain = regularisation.settling.negligible_gain * noise;
            let mut training = Training {
                signals: Signals { input, target, ..signals.clone() },
                ridge: Ridge::chosen(recipe.ridge, strength, &state.ridge.anchor),
                settling: Settling { negligible_gain, ..regularisation.settling },
                ..state.clone()
            };
            let mut error = f64::INFINITY;
            let mut probe_iterations = regularisation.probe_iterations;
            if std::mem::take(&mut grows) {
                let grown = grow(&mut sequence, &mut training, noise).await?;
                // An echo pair's response beside the band settles later than its error does.
                probe_iterations *= if grown.has_echo { 2 } else { 1 };
                error = grown.error;
            }
            if error * OUTDONE > noise && recipe.is_automatic() {
                let limit = Budget { iterations: Some(probe_iterations), ..Budget::default() };
                (training.start, error) = sequence.warm_up(&training, limit).await?;
            }
            if error * OUTDONE >= noise || ridge_level <= LEAST_NOISE {
                break sequence.finish(&training).await?;
            }
            state.start = training.start;
            state.ridge = training.ridge;
            noise = error;
        };
        Ok(if trained.was_cut_short() {
            trained
        } else {
            trained.scored_on(signals, Complex64::ONE)
        })
    }
}

/// Input and target without their drift, and dithered at `level` unless the ridge is the user's.
fn prepared(
    signals: &Signals,
    recipe: &Recipe,
    baselines: &Baselines,
    level: f64,
) -> (Vec<Complex64>, Vec<Complex64>) {
    let steadied = drift::steadied(baselines.richest(), signals);
    let mut pair = (signals.input.to_vec(), steadied.unwrap_or_else(|| signals.target.to_vec()));
    if level > 0.0 && recipe.ridge.is_none() {
        dither(&mut pair, &signals.split.train, baselines.richest(), level, recipe.seed);
    }
    pair
}

/// The noise, and less by a power of how far the cascade has outdone the polynomial: an amplifier
/// that the polynomial misses needs the freedom, and should learn little from it.
fn penalty_level(noise: f64, baselines: &Baselines, power: i32) -> f64 {
    noise.min(MOST_NOISE) * (noise / baselines.noise).min(1.0).powi(power)
}
