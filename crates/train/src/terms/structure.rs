//! The terms c·x[n − m]·|x[n − m − l]|^k that somebody's hardware has.

use std::ops::RangeInclusive;

use dpd_model::terms::{Factor, Term};
use dpd_results::{Error, PredistorterKind};

/// What a list is that was not stated: those of the textbook's polynomials.
const DELAYS: RangeInclusive<isize> = 0..=3;
const GMP_LAGS: RangeInclusive<isize> = -1..=1;
const POWERS: RangeInclusive<isize> = 0..=6;
/// A table may hold any curve, which is fitted as a polynomial of this many powers.
const TABLE_POWERS: RangeInclusive<isize> = 0..=10;

/// What a model file holds.
const MOST_TERMS: usize = 256;
pub(super) const MOST_TABLES: usize = 32;

/// The delays m, lags l and powers k. An empty list was not stated.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Structure {
    /// Within [`Self::DELAYS`].
    pub delays: Vec<isize>,
    /// Within [`Self::LAGS`]. A memory polynomial has none.
    pub lags: Vec<isize>,
    /// Within [`Self::POWERS`].
    pub powers: Vec<isize>,
}

impl Structure {
    /// The delays that a sum may have.
    pub const DELAYS: RangeInclusive<isize> = -16..=40;
    /// Its lags.
    pub const LAGS: RangeInclusive<isize> = -24..=24;
    /// Its powers.
    pub const POWERS: RangeInclusive<isize> = 0..=12;

    /// If no list is, any of the usual candidates may be chosen.
    pub fn is_stated(&self) -> bool {
        *self != Self::default()
    }

    /// Every combination, once.
    pub fn terms(&self, kind: PredistorterKind) -> Vec<Term> {
        let or = |stated: &[isize], usual: RangeInclusive<isize>| match stated {
            [] => usual.collect(),
            _ => stated.to_vec(),
        };
        let (lags, powers) = match kind {
            PredistorterKind::Gmp => (or(&self.lags, GMP_LAGS), or(&self.powers, POWERS)),
            PredistorterKind::Lut => (or(&self.lags, 0..=0), or(&self.powers, TABLE_POWERS)),
            _ => (vec![0], or(&self.powers, POWERS)),
        };
        let mut terms = Vec::new();
        for delay in or(&self.delays, DELAYS) {
            for &lag in &lags {
                for &power in &powers {
                    // A power of 0 reads no envelope, so it is one term for all lags. A table at
                    // another lag leaves it to the first.
                    let lag = if power == 0 { nearest_to_zero(&lags, kind) } else { lag };
                    let term = Term::power(Factor::Signal, delay, lag, power.unsigned_abs());
                    if !terms.contains(&term) {
                        terms.push(term);
                    }
                }
            }
        }
        terms
    }

    /// Fails if all of its terms are more than a model can hold.
    pub fn check_size(&self, kind: PredistorterKind) -> Result<(), Error> {
        let terms = self.terms(kind);
        let (size, most, what) = match kind {
            PredistorterKind::Lut => {
                (super::candidates::groups(&terms, kind).len(), MOST_TABLES, "tables")
            }
            _ => (terms.len(), MOST_TERMS, "terms"),
        };
        if size <= most {
            return Ok(());
        }
        Err(Error(format!(
            "`delays`, `lags` and `powers` make {size} {what}, and a model holds {most}. Shorten \
             one of them."
        )))
    }
}

/// The lag that a linear term is written with.
fn nearest_to_zero(lags: &[isize], kind: PredistorterKind) -> isize {
    let nearest = lags.iter().copied().min_by_key(|lag| lag.abs());
    nearest.filter(|_| kind == PredistorterKind::Lut).unwrap_or(0)
}
