//! The terms x(n − m)·T_k(2·|x(n − m − l)| − 1), as filters on a few signals.

use std::ops::{Range, RangeInclusive};

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::ShapeError;
use crate::kernel::{MAX_LANES, Wave};

/// Long enough for the echoes of a bench's cables. A shorter filter imitates an echo with huge
/// gains outside the signal's band, and then misjudges every predistorted signal.
pub const LINEAR_DELAYS: RangeInclusive<isize> = -16..=40;
const ALIGNED_ORDERS: usize = 8;
/// The highest order that any polynomial may have.
const MOST_ORDERS: usize = 12;
const ALIGNED_DELAYS: RangeInclusive<isize> = -3..=3;
/// How far the envelope lags (l > 0) or leads the signal in the generalised terms.
const CROSS_LAGS: [isize; 8] = [-3, -2, -1, 1, 2, 3, 5, 8];
const CROSS_ORDERS: usize = 3;
const CROSS_DELAYS: RangeInclusive<isize> = -1..=1;

/// How far to each side a polynomial looks.
pub const REACH: usize = *LINEAR_DELAYS.end() as usize;

/// The terms that differ only in their delay m.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Filter {
    pub lag: isize,
    pub order: usize,
    pub first_delay: isize,
    /// An odd number.
    pub taps: usize,
}

impl Filter {
    pub fn new(lag: isize, order: usize, delays: RangeInclusive<isize>) -> Self {
        Self { lag, order, first_delay: *delays.start(), taps: delays.count() }
    }

    pub fn validate(self) -> Result<(), ShapeError> {
        let within = |what, found, max| match found <= max {
            true => Ok(()),
            false => Err(ShapeError::OutOfRange { what, min: 0, max, found }),
        };
        within("envelope orders", self.order, MOST_ORDERS)?;
        within("filter taps", self.taps, 2 * REACH + 1)?;
        if self.taps.is_multiple_of(2) {
            return Err(ShapeError::EvenTaps { what: "filter taps", found: self.taps });
        }
        let last = self.first_delay.saturating_add(self.taps as isize - 1);
        let farthest = self.first_delay.unsigned_abs().max(last.unsigned_abs());
        within("samples of delay", farthest.saturating_add(self.lag.unsigned_abs()), REACH)
    }

    pub fn delays(self) -> Range<isize> {
        self.first_delay..self.first_delay + self.taps as isize
    }

    /// The delay of the middle tap.
    pub fn centre(self) -> isize {
        self.first_delay + self.taps as isize / 2
    }
}

/// The generalised polynomial's filters, of which the memory polynomial has those without a lag.
pub fn filters() -> Vec<Filter> {
    let mut filters = vec![Filter::new(0, 0, LINEAR_DELAYS)];
    filters.extend((1..=ALIGNED_ORDERS).map(|order| Filter::new(0, order, ALIGNED_DELAYS)));
    for lag in CROSS_LAGS {
        filters.extend((1..=CROSS_ORDERS).map(|order| Filter::new(lag, order, CROSS_DELAYS)));
    }
    filters
}

pub fn highest_order(filters: &[Filter]) -> usize {
    filters.iter().map(|filter| filter.order).max().unwrap_or(0)
}

/// Samples on each side of a stretch: the reach, and room for a shift and a whole vector.
pub const MARGIN: usize = REACH + 2 * MAX_LANES;

/// Some samples with [`MARGIN`] around them, and zeros past the signal's ends.
pub struct Stretch {
    x: Wave,
    /// T_k of the amplitude, for each order k.
    envelopes: Vec<Vec<f32>>,
}

impl Stretch {
    pub fn new(signal: &[Complex64], samples: Range<usize>, filters: &[Filter]) -> Self {
        let sample = |at: usize| at.checked_sub(MARGIN).and_then(|at| signal.get(at)).copied();
        let samples =
            (samples.start..samples.end + 2 * MARGIN).map(|at| sample(at).unwrap_or_default());
        let x = Wave::of(samples);
        // Held beyond the peak, where a polynomial would run away.
        let argument = |(re, im): (&f32, &f32)| 2.0 * (re * re + im * im).sqrt().min(1.0) - 1.0;
        let t: Vec<f32> = x.re.iter().zip(&x.im).map(argument).collect();
        let mut envelopes = vec![vec![1.0; t.len()], t.clone()];
        for order in 2..=highest_order(filters) {
            let lower = envelopes[order - 1].iter().zip(&envelopes[order - 2]);
            envelopes.push(lower.zip(&t).map(|((a, b), t)| 2.0 * t * a - b).collect());
        }
        Self { x, envelopes }
    }

    /// The signal that `filter` reads, `delay` samples later.
    pub fn signal(&self, filter: Filter, delay: isize) -> Wave {
        let len = self.x.re.len();
        let mut signal = Wave { re: vec![0.0; len], im: vec![0.0; len] };
        // Leaves out at each end what the delay and the lag would take from beyond it.
        let skipped = (delay.abs() + filter.lag.abs()) as usize;
        let from = |by: isize| (skipped as isize - by) as usize;
        let envelope = &self.envelopes[filter.order][from(delay + filter.lag)..];
        for (plane, x) in [(&mut signal.re, &self.x.re), (&mut signal.im, &self.x.im)] {
            let factors = x[from(delay)..].iter().zip(envelope);
            plane[skipped..len - skipped]
                .iter_mut()
                .zip(factors)
                .for_each(|(y, (x, e))| *y = x * e);
        }
        signal
    }
}
