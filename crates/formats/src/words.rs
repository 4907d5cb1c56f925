//! A converter's words, where signed samples were saved as numbers that are never negative.

use num_complex::Complex64;

use crate::{Note, Signal};

/// Fewer samples say nothing of their coding.
const FEWEST: usize = 32;
const PROBE: usize = 16_384;

/// How whole numbers stand for samples. The others give their width in bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Words {
    /// Each is its own value.
    Plain,
    /// Two's complement of this many bits.
    TwosComplement(u32),
    /// Offset binary of this many bits.
    OffsetBinary(u32),
}

impl Words {
    /// From `plain`, `twos12`, `offset16` and their like.
    pub fn named(name: &str) -> Option<Self> {
        let bits =
            |prefix| name.strip_prefix(prefix)?.parse().ok().filter(|bits| (2..=32).contains(bits));
        let coded =
            bits("twos").map(Self::TwosComplement).or(bits("offset").map(Self::OffsetBinary));
        coded.or((name == "plain").then_some(Self::Plain))
    }

    pub(crate) fn half_range(self) -> f64 {
        match self {
            Self::Plain => f64::INFINITY,
            Self::TwosComplement(bits) | Self::OffsetBinary(bits) => f64::from(bits - 1).exp2(),
        }
    }

    pub(crate) fn decode(self, word: Complex64) -> Complex64 {
        let half = self.half_range();
        let part = |value: f64| match self {
            Self::Plain => value,
            Self::TwosComplement(_) => (value + half).rem_euclid(2.0 * half) - half,
            Self::OffsetBinary(_) => value.rem_euclid(2.0 * half) - half,
        };
        Complex64::new(part(word.re), part(word.im))
    }

    /// The coding under which the words move least from sample to sample, if that centres them.
    pub(crate) fn guess(words: impl Iterator<Item = Complex64> + Clone) -> Option<Self> {
        let is_word = |value: f64| value >= 0.0 && value.fract() == 0.0;
        let words = words.filter(|word| word.is_finite());
        let largest = words.clone().try_fold(0.0, |largest: f64, word| {
            (is_word(word.re) && is_word(word.im)).then(|| largest.max(word.re).max(word.im))
        })?;
        let bits =
            Some((largest as u64).checked_ilog2()? + 1).filter(|bits| (8..=32).contains(bits))?;
        let step = words.clone().count() / PROBE + 1;
        let movement = |coding: &Self| -> f64 {
            let pairs = words.clone().zip(words.clone().skip(1)).step_by(step);
            pairs.map(|(a, b)| (coding.decode(a) - coding.decode(b)).norm_sqr()).sum()
        };
        let codings = [Self::TwosComplement(bits), Self::OffsetBinary(bits)];
        let coding = codings.into_iter().min_by(|a, b| movement(a).total_cmp(&movement(b)))?;
        let (count, sum, energy) = words
            .map(|word| coding.decode(word))
            .fold((0.0, Complex64::ZERO, 0.0), |(n, s, e), z| (n + 1.0, s + z, e + z.norm_sqr()));
        let allowed = (0.3 * (energy / count).sqrt()).max(0.05 * coding.half_range());
        (count >= FEWEST as f64 && (sum / count).norm() < allowed).then_some(coding)
    }
}

/// Decodes a signal of words, as the user has `chosen` or as they look. A word of 1 is `unit` in it.
pub(crate) fn decode(signal: &mut Signal, chosen: Option<Words>, unit: f64) {
    let words = signal.samples.iter().map(|sample| sample / unit);
    let is_whole =
        |word: Complex64| !word.is_finite() || word.re.fract() == 0.0 && word.im.fract() == 0.0;
    let coding = match chosen {
        Some(coding) => words.clone().all(is_whole).then_some(coding),
        None => Words::guess(words).filter(|_| !signal.is_real()),
    };
    let (name, bits) = match coding {
        Some(Words::TwosComplement(bits)) => ("two's complement", bits),
        Some(Words::OffsetBinary(bits)) => ("offset binary", bits),
        _ => return,
    };
    for sample in &mut signal.samples {
        *sample = coding.map_or(*sample, |coding| coding.decode(*sample / unit) * unit);
    }
    signal.notes.push(Note::Info(match chosen {
        Some(_) => format!("read as {bits}-bit {name}."),
        None => format!("its numbers are never negative, and were taken for {bits}-bit {name}. Set `words` if they are not."),
    }));
}
