//! A few numbers by which a signal is known again, in any format and any units.
//!
//! Each sample is turned by a pseudo-random quarter turn and added to one of a few sums: the count
//! sketch of Charikar, Chen and Farach-Colton. The sums of two signals differ as the signals do,
//! to about 2 dB, and hold no sample. Model files store them, so nothing here may ever change.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::metrics::{energy, inner_product, peak, ratio_db};

const SUMS: usize = 16;

/// The ends of a waveform depend on how it is played, so this many samples of each are left out.
const EDGE: usize = 256;

/// What is left of a signal when its samples are forgotten.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fingerprint {
    /// The signal's length.
    pub samples: usize,
    /// The largest amplitude among the sums, in the signal's units.
    scale: f64,
    /// Over that amplitude.
    #[serde(with = "hexadecimal")]
    sums: [Complex64; SUMS],
}

impl Fingerprint {
    /// Samples that are not finite count as zero.
    pub fn of(signal: &[Complex64]) -> Self {
        Self::of_places(signal.iter().copied().enumerate(), signal.len())
    }

    /// Of one period of a loop, of which `signal` begins at the sample `first`. `None` if it is
    /// shorter than that.
    pub fn of_period(signal: &[Complex64], first: usize, period: usize) -> Option<Self> {
        let places = (first..).map(|place| place % period);
        let samples = signal.get(..period).filter(|own| !own.is_empty())?;
        Some(Self::of_places(places.zip(samples.iter().copied()), period))
    }

    fn of_places(signal: impl Iterator<Item = (usize, Complex64)>, samples: usize) -> Self {
        let edge = EDGE.min(samples / 8);
        let inner = edge..samples - edge;
        let mut sums = [Complex64::ZERO; SUMS];
        for (place, sample) in signal.filter(|(at, own)| inner.contains(at) && own.is_finite()) {
            let random = split_mix(place as u64);
            let turned = if random & 1 == 0 { sample } else { sample * Complex64::I };
            let signed = if random & 2 == 0 { turned } else { -turned };
            sums[(random >> 2) as usize % SUMS] += signed;
        }
        let scale = Some(peak(&sums)).filter(|scale| scale.is_normal());
        let stored = |part: f64| scale.map_or(0.0, |scale| f64::from((part / scale) as f32));
        let sums = sums.map(|sum| Complex64::new(stored(sum.re), stored(sum.im)));
        Self { samples, scale: scale.unwrap_or(0.0), sums }
    }

    /// By how much the two signals differ beyond a gain and a phase: their NMSE. It is 0 dB for
    /// signals of different lengths, and for silence.
    pub fn difference_db(&self, other: &Self) -> f64 {
        let gain = inner_product(&other.sums, &self.sums) / energy(&other.sums);
        if self.samples != other.samples || !gain.is_finite() || self.scale == 0.0 {
            return 0.0;
        }
        let errors = self.sums.iter().zip(other.sums).map(|(a, b)| (a - gain * b).norm_sqr());
        ratio_db(errors.sum(), energy(&self.sums))
    }

    /// The amplitude of this signal over that of `other`, if they are the same but for that.
    pub fn gain_over(&self, other: &Self) -> f64 {
        self.scale / other.scale * (energy(&self.sums) / energy(&other.sums)).sqrt()
    }
}

/// One step of SplitMix64.
pub fn split_mix(state: u64) -> u64 {
    let z = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ z >> 31
}

/// The sums as one word, with eight digits for the bits of each single-precision part.
mod hexadecimal {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    use super::{Complex64, SUMS};

    const DIGITS: usize = 8;

    pub fn serialize<S: Serializer>(sums: &[Complex64; SUMS], to: S) -> Result<S::Ok, S::Error> {
        let parts = sums.iter().flat_map(|sum| [sum.re, sum.im]);
        let text: String = parts.map(|part| format!("{:08x}", (part as f32).to_bits())).collect();
        to.serialize_str(&text)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<[Complex64; SUMS], D::Error> {
        let text = String::deserialize(from)?;
        let part = |number: usize| {
            let digits = text.get(DIGITS * number..DIGITS * (number + 1));
            let bits = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
            let part = bits.map(f32::from_bits).filter(|part| part.is_finite());
            part.map(f64::from).ok_or_else(|| D::Error::custom("a fingerprint is not whole"))
        };
        let mut sums = [Complex64::ZERO; SUMS];
        for (number, sum) in sums.iter_mut().enumerate() {
            *sum = Complex64::new(part(2 * number)?, part(2 * number + 1)?);
        }
        Ok(sums)
    }
}
