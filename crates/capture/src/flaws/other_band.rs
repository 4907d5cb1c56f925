//! Another band that shares the amplifier. Its envelope compresses this one, which no model of this
//! band alone can know.

use dpd_formats::Signal;
use dpd_model::Unknown;
use dpd_model::polynomial::{Detail, Direction, Regression};
use dpd_signal::Complex64;
use dpd_signal::lag::{self, Feature};
use dpd_signal::metrics::{difference, energy, peak, ratio_db};

use super::held_out::{Grid, Split};
use crate::numbers::fixed;
use crate::{Capture, Code, Finding};

/// The samples that are looked at, and the most signals that are.
const OPENING: usize = 1 << 15;
const MOST_SIGNALS: usize = 6;
/// A signal whose envelope is more like the input's is of this band: a copy, a drive or an output.
const INDEPENDENT: f64 = 0.6;
/// The share of the held-out error that the other envelope must explain.
const WORTHWHILE: f64 = 0.3;
/// The powers p and q of the terms x·|x|^p·|other|^q.
const POWERS: [(i32, i32); 8] = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (2, 1), (2, 2), (2, 4)];

/// A signal of the files that is neither the input nor the output.
pub struct Bystander {
    name: String,
    is_input: bool,
    /// Its first samples, with a peak of 1.
    opening: Vec<Complex64>,
}

impl Bystander {
    /// Those that may have been played together with `input`. Each comes with its name, and with
    /// whether that speaks of an input.
    pub fn among<'a>(
        others: impl Iterator<Item = (&'a Signal, String, bool)>,
        input: &[Complex64],
    ) -> Vec<Self> {
        let own = |(signal, name, is_input): (&Signal, String, bool)| {
            let opening = &signal.samples[..input.len().min(OPENING)];
            let top = peak(opening);
            Self { name, is_input, opening: opening.iter().map(|z| z / top).collect() }
        };
        let as_long = others.filter(|(own, ..)| own.samples.len() == input.len() && !own.is_real());
        let mut all: Vec<_> = as_long.take(MOST_SIGNALS).map(own).collect();
        all.retain(|own| own.opening.iter().all(|z| z.is_finite()));
        all.sort_by_key(|own| !own.is_input);
        all
    }

    /// The error with its envelope and without, if that pays.
    fn errors_db(&self, capture: &Capture) -> Option<[f64; 2]> {
        let other = self.opening.get(capture.offset..)?;
        let len = other.len().min(capture.input.len());
        let (input, output) = (&capture.input[..len], &capture.output[..len]);
        let grid =
            (len >= 4 * Regression::RUN).then(|| Grid::new(input)).filter(|own| own.is_rich)?;
        if lag::find(input, other, Feature::Envelope).correlation > INDEPENDENT {
            return None;
        }
        let runs = Regression::runs(input, grid.inner.clone(), OPENING / 2, Regression::RUN);
        let runs = Split::of(runs).trained_on_peak(input);
        let term = |(p, q): (i32, i32)| -> Direction {
            Box::new(move |n| input[n] * input[n].norm().powi(p) * other[n].norm().powi(q))
        };
        let directions = POWERS.map(term);
        let error_of = |target: &[Complex64]| {
            let mut regression = Regression::new(input, target, &runs.training, Detail::Brief);
            regression.directions = &directions;
            let (polynomial, remainder) = regression.solve()?;
            Some((difference(target, &polynomial.apply(input)), remainder))
        };
        let (alone, remainder) = error_of(output)?;
        let unknown = |column| Unknown { column, value: 0.0, ridge: remainder.noise };
        let (weights, _) = remainder.solve(&Vec::from_iter((0..2 * POWERS.len()).map(unknown)))?;
        let mut cleaned = output.to_vec();
        for (direction, weight) in directions.iter().zip(weights.chunks(2)) {
            let weight = Complex64::new(weight[0], weight[1]);
            cleaned.iter_mut().enumerate().for_each(|(n, y)| *y -= weight * direction(n));
        }
        let (together, _) = error_of(&cleaned)?;

        let held_out = |signal: &[Complex64]| -> f64 {
            runs.held_out.iter().map(|run| energy(&signal[run.clone()])).sum()
        };
        let pays = grid.pays(&runs.held_out, [&alone, &together], WORTHWHILE);
        pays.then(|| [together, alone].map(|error| ratio_db(held_out(&error), held_out(output))))
    }
}

/// Names the first of `bystanders` that explains what a model of `capture` cannot.
pub fn finding(capture: &Capture, bystanders: &[Bystander]) -> Option<Finding> {
    let (other, errors_db) =
        bystanders.iter().find_map(|own| Some((own, own.errors_db(capture)?)))?;
    let [together, alone] = errors_db.map(|db| fixed(db, 1));
    let message = format!(
        "Two bands seem to share this amplifier: “{}” compresses this one. A polynomial of this band \
         alone leaves an error of {alone} dB, and with the other's envelope {together} dB. Two bands \
         cannot be linearised here yet, so that distortion stays. Capture each band with the other off.",
        other.name
    );
    Some(Finding::warning(Code::OtherBand, message))
}
