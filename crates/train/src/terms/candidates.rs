//! The terms that are chosen among.

use std::ops::RangeInclusive;

use dpd_model::terms::{Factor, LONGEST_LAG, Term};
use dpd_results::PredistorterKind;

/// Long enough for the echoes of a bench's cables.
const LINEAR_DELAYS: RangeInclusive<isize> = -16..=40;
const DELAYS: RangeInclusive<isize> = -6..=8;
/// Of the curve without memory, of its delayed copies, and where the envelope lags or leads.
const STATIC_ORDERS: usize = 10;
const ALIGNED_ORDERS: usize = 6;
const CROSS_ORDERS: usize = 4;
const LAGS: [isize; 14] = [-5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 7, 10, 14, 20];
/// A slow envelope changes the gain of the present sample, and only a little.
const NEAR_LAG: isize = 5;
const SLOW_ORDERS: usize = 2;
const SLOW_POWER_ORDERS: usize = 3;
const MODULATOR_DELAYS: RangeInclusive<isize> = -2..=7;
const MODULATOR_ORDERS: usize = 3;

/// Those of a predistorter.
pub fn of_signal() -> Vec<Term> {
    let term = |delay, lag, order| Term::power(Factor::Signal, delay, lag, order);
    let mut terms: Vec<_> = LINEAR_DELAYS.map(|delay| term(delay, 0, 0)).collect();
    for delay in DELAYS {
        let aligned = if delay == 0 { STATIC_ORDERS } else { ALIGNED_ORDERS };
        terms.extend((1..=aligned).map(|order| term(delay, 0, order)));
        for lag in LAGS {
            let orders = if lag > NEAR_LAG { SLOW_ORDERS } else { CROSS_ORDERS };
            terms.extend((1..=orders).map(|order| term(delay, lag, order)));
        }
    }
    terms
}

/// Those that undo slow memory with these time constants. Undoing it moves them a little.
pub fn of_slow_memory(time_constants: &[isize]) -> Vec<Term> {
    let near = |&lag: &isize| [lag / 2, lag * 3 / 4, lag, lag * 3 / 2];
    let mut terms = Vec::new();
    for lag in time_constants.iter().flat_map(near).map(|lag| lag.clamp(1, LONGEST_LAG as isize)) {
        let own = (0..=SLOW_POWER_ORDERS).map(|order| Term::power(Factor::Slow, 0, lag, order));
        if terms.iter().all(|known: &Term| known.tap.lag != lag) {
            terms.extend(own);
        }
    }
    terms
}

/// Carrier leakage and an image that changes across the band.
pub fn of_linear_modulator() -> Vec<Term> {
    let images = MODULATOR_DELAYS.map(|delay| Term::power(Factor::Conjugate, delay, 0, 0));
    images.chain([Term::power(Factor::One, 0, 0, 0)]).collect()
}

/// Those too by which the image and the leakage follow the envelope.
pub fn of_modulator() -> Vec<Term> {
    let mut terms = of_linear_modulator();
    for factor in [Factor::Conjugate, Factor::One] {
        for delay in MODULATOR_DELAYS {
            terms.extend((1..=MODULATOR_ORDERS).map(|order| Term::power(factor, delay, 0, order)));
        }
    }
    terms
}

/// The sets of `terms` that a predistorter of this kind takes or leaves as one.
pub fn groups(terms: &[Term], kind: PredistorterKind) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let allowed = |(_, Term { tap, .. }): &(usize, &Term)| {
        kind != PredistorterKind::Mp || tap.amplitude_delay() == tap.delay
    };
    for (column, term) in terms.iter().enumerate().filter(allowed) {
        let shares_table = |group: &&mut Vec<usize>| terms[group[0]].tap == term.tap;
        match groups.iter_mut().filter(|_| kind == PredistorterKind::Lut).find(shares_table) {
            Some(group) => group.push(column),
            None => groups.push(vec![column]),
        }
    }
    groups
}
