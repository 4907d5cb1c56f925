//! A sum of terms in integers, as hardware runs it: one interpolated table for each tap.
//!
//! The exported C does the same steps, so a change here needs the same change there.

use std::ops::RangeInclusive;

use num_complex::{Complex, Complex64};

use super::{Factor, Tap, TermSum};

/// Samples are exchanged as 16-bit words, of which a shorter word fills the upper bits.
const WORD: u32 = 16;
/// An amplitude of 1 is the address 2^16.
const ADDRESS_BITS: u32 = 16;
/// Bits that the sum keeps below a sample's last.
const GUARD: u32 = 8;
/// A slow power moves by its rate, over 2^24, of the way to the present one.
const RATE_BITS: u32 = 24;
const MOST_INTERVALS: usize = 256;
const MOST_SHIFT: u32 = 30;

/// Why a sum of terms has no fixed-point form.
#[derive(Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FixedPointError {
    /// This word length is outside [`FixedPoint::BITS`].
    #[error("The word length must be from 6 to 16 bits, not {0}.")]
    WordLength(u32),
    /// A table's entry is too large for the word length.
    #[error("A gain of {gain:.0} does not fit in {bits} bits. Use more bits or fewer terms.")]
    Overflow {
        /// The entry's size.
        gain: f64,
        /// The word length.
        bits: u32,
    },
}

/// One lookup table of whole numbers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FixedTable {
    /// The samples that it reads.
    pub tap: Tap,
    /// An entry is its gain times 2^shift.
    pub shift: u32,
    /// One, or one more than a power of two.
    pub entries: Vec<Complex<i64>>,
}

/// A sum of terms in the integer arithmetic of the exported C.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FixedPoint {
    /// Of samples and of table entries.
    pub bits: u32,
    /// A sample's amplitude times this, over 2^16, is its address.
    pub address_gain: i64,
    /// The largest amplitude that is put out.
    pub limit: i64,
    /// Their outputs are added.
    pub tables: Vec<FixedTable>,
}

/// `value` over 2^`bits`, to the nearest whole number.
fn shifted(value: i64, bits: u32) -> i64 {
    (value + ((1 << bits) >> 1)) >> bits
}

fn each(z: Complex<i64>, change: impl Fn(i64) -> i64) -> Complex<i64> {
    Complex::new(change(z.re), change(z.im))
}

impl FixedPoint {
    /// The word lengths that are possible.
    pub const BITS: RangeInclusive<u32> = 6..=WORD;

    /// 32768 stands for the amplitude `full_scale`, and the output is clipped at `limit`.
    pub fn new(
        sum: &TermSum,
        bits: u32,
        full_scale: f64,
        limit: f64,
    ) -> Result<Self, FixedPointError> {
        if !Self::BITS.contains(&bits) {
            return Err(FixedPointError::WordLength(bits));
        }
        let unit = f64::from(1 << (bits - 1));
        let table = |tap: Tap| {
            let scale = if tap.factor == Factor::One { full_scale.recip() } else { 1.0 };
            let gains = coarsest(sum, tap, 0.25 / unit);
            let largest =
                gains.iter().map(|g| scale * g.re.abs().max(g.im.abs())).fold(0.0, f64::max);
            let shift =
                (0..=MOST_SHIFT).rfind(|shift| largest * f64::from(1 << shift) <= unit - 1.0);
            let shift = shift.ok_or(FixedPointError::Overflow { gain: largest, bits })?;
            let whole = |part: f64| (part * scale * f64::from(1 << shift)).round() as i64;
            let entries = gains.iter().map(|g| Complex::new(whole(g.re), whole(g.im))).collect();
            Ok(FixedTable { tap, shift, entries })
        };
        Ok(Self {
            bits,
            address_gain: (full_scale / unit * 2f64.powi(32)).round().min(2f64.powi(40)) as i64,
            limit: (limit / full_scale * unit).min(unit - 1.0) as i64,
            tables: sum.taps().into_iter().map(table).collect::<Result<_, _>>()?,
        })
    }

    /// With zeros beyond the ends of the input.
    pub fn apply(&self, input: &[Complex<i16>]) -> Vec<Complex<i16>> {
        let (dropped, unit) = (WORD - self.bits, 1 << (self.bits - 1));
        let read = |word: &Complex<i16>| {
            let word = Complex::new(word.re.into(), word.im.into());
            let x = each(word, |part| shifted(part, dropped).min(unit - 1));
            (x, shifted(x.norm_sqr().isqrt() * self.address_gain, 16).min(1 << ADDRESS_BITS))
        };
        let samples: Vec<_> = input.iter().map(read).collect();
        let mut states = vec![0; self.tables.len()];
        let output = |at: usize| {
            let earlier = |delay: isize| {
                let sample = at.checked_add_signed(-delay).and_then(|at| samples.get(at));
                sample.copied().unwrap_or_default()
            };
            let product = |(table, state): (&FixedTable, &mut i64)| {
                let factor = match table.tap.factor {
                    Factor::Signal => earlier(table.tap.delay).0,
                    Factor::Conjugate => earlier(table.tap.delay).0.conj(),
                    Factor::One => unit.into(),
                    Factor::Slow => {
                        let (x, address) = earlier(0);
                        *state += shifted((address * address - *state) * table.rate(), RATE_BITS);
                        each(x, |part| shifted(part * *state, 2 * ADDRESS_BITS))
                    }
                };
                let gain = table.at(earlier(table.tap.amplitude_delay()).1);
                each(gain * factor, |part| shifted(part << GUARD, table.shift))
            };
            let sum: Complex<i64> = self.tables.iter().zip(&mut states).map(product).sum();
            let y =
                self.limited(each(sum, |part| shifted(part, GUARD).clamp(-16 * unit, 16 * unit)));
            Complex::new((y.re << dropped) as i16, (y.im << dropped) as i16)
        };
        (0..input.len()).map(output).collect()
    }

    fn limited(&self, y: Complex<i64>) -> Complex<i64> {
        match y.norm_sqr() {
            power if power <= self.limit * self.limit => y,
            power => each(y, |part| part * self.limit / (power.isqrt() + 1)),
        }
    }
}

impl FixedTable {
    /// How fast its slow power follows the present one, times 2^24. It is 0 for other factors.
    pub fn rate(&self) -> i64 {
        let rate = |lag: isize| f64::from(1 << RATE_BITS) / (lag + 1) as f64;
        self.tap.time_constant().map_or(0, |lag| rate(lag).round() as i64)
    }

    fn at(&self, address: i64) -> Complex<i64> {
        let place = address * (self.entries.len() as i64 - 1);
        let (index, fraction) = ((place >> ADDRESS_BITS) as usize, place % (1 << ADDRESS_BITS));
        match self.entries[index..] {
            [below, above, ..] => {
                below + each(above - below, |step| shifted(step * fraction, ADDRESS_BITS))
            }
            _ => self.entries[index],
        }
    }
}

/// The shortest table of `tap` whose interpolation errs by at most `tolerance`.
fn coarsest(sum: &TermSum, tap: Tap, tolerance: f64) -> Vec<Complex64> {
    let finest = sum.table(tap, MOST_INTERVALS);
    let is_close = |table: &Vec<Complex64>| {
        finest.iter().enumerate().all(|(at, gain)| {
            let amplitude = at as f64 / MOST_INTERVALS as f64;
            (super::interpolated(table, amplitude) - gain).norm() <= tolerance
        })
    };
    let sizes = [0].into_iter().chain((0..MOST_INTERVALS.ilog2()).map(|power| 1 << power));
    sizes.map(|intervals| sum.table(tap, intervals)).find(is_close).unwrap_or(finest)
}
