//! A sum of chosen terms: the form that transceivers, FPGA cores and instruments load.
//!
//! Each term is a delayed sample times a function of a delayed amplitude. With powers of the
//! amplitude the sum is a sparse generalised memory polynomial, and with tables a bank of
//! lookup tables. A slow term is also multiplied by the power of the recent past.

mod cost;
mod fixed;
mod slow;

pub use fixed::{FixedPoint, FixedPointError, FixedTable};
use num_complex::Complex64;
use serde::{Deserialize, Serialize};
#[doc(hidden)]
pub use slow::{LONGEST_LAG, slow_power};

use crate::reference::complex_weights;
use crate::{Model, ShapeError, SourceCode};

const MOST_TERMS: usize = 256;
const MOST_ORDER: usize = 12;
const MOST_ENTRIES: usize = 257;
const MOST_REACH: usize = 64;
/// Outputs computed at once, so that their signals stay in the cache.
const BLOCK: usize = 1024;

/// What a function of the amplitude multiplies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Factor {
    /// The sample itself.
    Signal,
    /// It cancels a modulator's image.
    Conjugate,
    /// It cancels a modulator's carrier leakage and second-order distortion.
    One,
    /// The sample times the slow power s[n] = s[n − 1] + (|x[n]|² − s[n − 1]) / (lag + 1). The tap's
    /// lag is then a time constant, and the amplitude is that of the sample itself.
    Slow,
}

impl Factor {
    /// Its value for a sample, without any slow power.
    pub fn of(self, sample: Complex64) -> Complex64 {
        match self {
            Self::Signal | Self::Slow => sample,
            Self::Conjugate => sample.conj(),
            Self::One => Complex64::ONE,
        }
    }

    /// Its name in exported tables.
    pub fn name(self) -> &'static str {
        ["signal", "conjugate", "one", "slow"][self as usize]
    }
}

/// The samples that a term reads. In hardware, terms with the same tap share one table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Tap {
    /// What the gain multiplies.
    pub factor: Factor,
    /// The factor is of x[n − delay].
    pub delay: isize,
    /// The amplitude is |x[n − delay − lag]|, held at 1.
    pub lag: isize,
}

impl Tap {
    /// How late the sample is whose amplitude is read.
    pub fn amplitude_delay(self) -> isize {
        if self.factor == Factor::Slow { self.delay } else { self.delay + self.lag }
    }

    fn time_constant(self) -> Option<isize> {
        (self.factor == Factor::Slow).then_some(self.lag)
    }
}

/// factor · amplitude^order · table(amplitude)
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Term {
    /// The samples that it reads.
    #[serde(flatten)]
    pub tap: Tap,
    /// The power of the amplitude.
    pub order: usize,
    /// Its complex weights. One is a coefficient; more are interpolated linearly between evenly
    /// spaced amplitudes from 0 to 1.
    pub entries: usize,
}

impl Term {
    /// A term with one coefficient, and no table.
    pub fn power(factor: Factor, delay: isize, lag: isize, order: usize) -> Self {
        Self { tap: Tap { factor, delay, lag }, order, entries: 1 }
    }

    pub(crate) fn is_constant(self) -> bool {
        self.order == 0 && self.entries == 1
    }

    fn gain(self, weights: &[Complex64], amplitude: f64) -> Complex64 {
        interpolated(weights, amplitude) * amplitude.powi(self.order as i32)
    }
}

fn interpolated(entries: &[Complex64], amplitude: f64) -> Complex64 {
    let place = amplitude * (entries.len() - 1) as f64;
    match entries.get(place as usize..) {
        Some(&[below, above, ..]) => below + (above - below) * (place - (place as usize) as f64),
        _ => entries[entries.len() - 1],
    }
}

/// A model that adds up a few chosen terms.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TermSum {
    terms: Vec<Term>,
    /// Real and imaginary parts in turn, term by term.
    pub(crate) weights: Vec<f64>,
}

impl TermSum {
    /// The weights are rounded to single precision, in which links hold them.
    pub fn new(terms: Vec<Term>, weights: &[Complex64]) -> Self {
        let parts = weights.iter().flat_map(|weight| [weight.re, weight.im]);
        Self { terms, weights: parts.map(|part| f64::from(part as f32)).collect() }
    }

    /// Each term with its weights.
    pub fn terms(&self) -> impl Iterator<Item = (Term, Vec<Complex64>)> {
        let mut weights = complex_weights(&self.weights).into_iter();
        self.terms.iter().map(move |&term| (term, weights.by_ref().take(term.entries).collect()))
    }

    /// The distinct taps, in the order of their first terms.
    pub fn taps(&self) -> Vec<Tap> {
        distinct(self.terms.iter().map(|term| term.tap))
    }

    /// What the terms of `tap` come to at the ends of so many equal intervals of amplitude.
    pub fn table(&self, tap: Tap, intervals: usize) -> Vec<Complex64> {
        let own: Vec<_> = self.terms().filter(|(term, _)| term.tap == tap).collect();
        let entry = |at: usize| {
            let amplitude = at as f64 / intervals.max(1) as f64;
            own.iter().map(|(term, weights)| term.gain(weights, amplitude)).sum()
        };
        (0..=intervals).map(entry).collect()
    }

    /// With one table for each tap. A tap that ignores the amplitude keeps its one coefficient.
    pub fn tabulated(&self, intervals: usize) -> Self {
        let (mut terms, mut weights) = (Vec::new(), Vec::new());
        for tap in self.taps() {
            let is_plain = self.terms.iter().all(|term| term.tap != tap || term.is_constant());
            let table = self.table(tap, if is_plain { 0 } else { intervals });
            terms.push(Term { tap, order: 0, entries: table.len() });
            weights.extend(table);
        }
        Self::new(terms, &weights)
    }

    /// x + sum(x): what a modulator with this imbalance sends.
    pub fn added_to(&self, signal: &[Complex64]) -> Vec<Complex64> {
        self.apply(signal).iter().zip(signal).map(|(added, x)| x + added).collect()
    }

    /// Undoes [`Self::added_to`] for a small sum, by subtracting it over and over. Twice leaves only
    /// its third order; slow terms feed back on themselves, and take more passes.
    pub fn taken_from(&self, signal: &[Complex64]) -> Vec<Complex64> {
        let step = |guess: &[Complex64]| -> Vec<_> {
            self.apply(guess).iter().zip(signal).map(|(added, x)| x - added).collect()
        };
        (1..self.passes()).fold(step(signal), |guess, _| step(&guess))
    }

    /// How often [`Self::taken_from`] subtracts it.
    pub fn passes(&self) -> usize {
        if self.time_constants().is_empty() { 2 } else { slow::PASSES }
    }

    /// Those of its slow terms, in samples.
    pub fn time_constants(&self) -> Vec<isize> {
        distinct(self.terms.iter().filter_map(|term| term.tap.time_constant()))
    }

    /// Checks a sum that came from outside.
    pub fn validate(&self) -> Result<(), ShapeError> {
        let within = |what, min, max, found| match (min..=max).contains(&found) {
            true => Ok(()),
            false => Err(ShapeError::OutOfRange { what, min, max, found }),
        };
        within("terms", 1, MOST_TERMS, self.terms.len())?;
        for &Term { tap: Tap { factor, delay, lag }, order, entries } in &self.terms {
            within("envelope orders", 0, MOST_ORDER, order)?;
            within("table entries", 1, MOST_ENTRIES, entries)?;
            if factor == Factor::Slow {
                within("samples of a time constant", 1, LONGEST_LAG, lag.max(0) as usize)?;
                within("samples of a slow term's delay", 0, 0, delay.unsigned_abs())?;
            } else {
                let farthest = delay.unsigned_abs().saturating_add(lag.unsigned_abs());
                within("samples of delay", 0, MOST_REACH, farthest)?;
            }
        }
        ShapeError::check_weights(&self.weights, self.parameters())
    }

    /// As a function called `name`.
    pub fn source_code(&self, name: &str) -> SourceCode {
        let row = |&Term { tap, order, entries }: &Term| {
            format!("{}, {}, {}, {order}, {entries}", tap.factor as u8, tap.delay, tap.lag)
        };
        let rows: Vec<_> = self.terms.iter().map(row).collect();
        let values = [
            ("name", name.to_owned()),
            ("numpy_terms", rows.join(",\n        ")),
            ("octave_terms", rows.join(", ...\n    ")),
            ("reach", self.longest_delay().to_string()),
        ];
        let has_tables = self.terms.iter().any(|term| term.entries > 1);
        let family = if has_tables { "lookup-table" } else { "memory polynomial" };
        SourceCode::filled(
            family,
            [include_str!("model.py.in"), include_str!("model.m.in")],
            &values,
        )
    }

    fn longest_delay(&self) -> usize {
        let delays =
            self.terms.iter().flat_map(|term| [term.tap.delay, term.tap.amplitude_delay()]);
        delays.map(isize::unsigned_abs).fold(0, usize::max)
    }
}

fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.fold(Vec::new(), |mut seen, item| {
        if !seen.contains(&item) {
            seen.push(item);
        }
        seen
    })
}

impl Model for TermSum {
    fn apply(&self, input: &[Complex64]) -> Vec<Complex64> {
        let (reach, terms): (_, Vec<_>) = (self.longest_delay(), self.terms().collect());
        let mut states: Vec<_> = self.time_constants().into_iter().map(|lag| (lag, 0.0)).collect();
        let highest = self.terms.iter().map(|term| term.order).fold(1, usize::max);
        let mut output = vec![Complex64::ZERO; input.len()];
        for (number, block) in output.chunks_mut(BLOCK).enumerate() {
            let sample = |at: usize| input.get((number * BLOCK + at).checked_sub(reach)?).copied();
            let x: Vec<_> =
                (0..block.len() + 2 * reach).map(|at| sample(at).unwrap_or_default()).collect();
            let amplitudes = x.iter().map(|x| x.norm_sqr().sqrt().min(1.0)).collect();
            let mut powers: Vec<Vec<f64>> = vec![vec![1.0; x.len()], amplitudes];
            for lower in 1..highest {
                powers.push(powers[lower].iter().zip(&powers[1]).map(|(a, b)| a * b).collect());
            }
            let slow = slow::next_block(&mut states, &x[reach..][..block.len()]);
            for (Term { tap, order, .. }, weights) in &terms {
                let first = |delay: isize| reach.wrapping_add_signed(-delay);
                let [power, amplitude] =
                    [*order, 1].map(|order| &powers[order][first(tap.amplitude_delay())..]);
                let own = slow.iter().find(|(lag, _)| Some(*lag) == tap.time_constant());
                let samples = own.map_or(&x[first(tap.delay)..], |(_, samples)| samples);
                let sums = block.iter_mut().zip(samples).zip(power);
                match (tap.factor, &weights[..]) {
                    (Factor::Signal | Factor::Slow, &[weight]) => {
                        sums.for_each(|((y, x), p)| *y += weight * x * p)
                    }
                    (factor, table) => sums.zip(amplitude).for_each(|(((y, &x), p), &a)| {
                        *y += interpolated(table, a) * factor.of(x) * p;
                    }),
                }
            }
        }
        output
    }

    fn reach(&self) -> usize {
        self.time_constants().into_iter().map(slow::reach).fold(self.longest_delay(), usize::max)
    }

    fn parameters(&self) -> usize {
        2 * self.terms.iter().map(|term| term.entries).sum::<usize>()
    }

    fn multiplications(&self) -> usize {
        self.operations().0
    }
}
