//! Samples as bytes with no header.

use num_complex::Complex64;

use crate::error::{Result, fail};
use crate::number::Kind;
use crate::raw_type::{BLOCKS, RawType};

/// A waveform whose peak is below this many steps of an integer has lost most of its accuracy.
const FEW_STEPS: f64 = 64.0;

/// The bytes, and what was done to the samples to make them fit. Integers have ±1 as full scale.
pub(crate) fn write(samples: &[Complex64], raw_type: RawType) -> Result<(Vec<u8>, Option<String>)> {
    let number = raw_type.datatype().number;
    let parts: Box<dyn Iterator<Item = f64>> = match raw_type == BLOCKS {
        true => Box::new(samples.iter().map(|z| z.re).chain(samples.iter().map(|z| z.im))),
        false => Box::new(samples.iter().flat_map(|z| [z.re, z.im])),
    };
    let largest =
        samples.iter().fold(0.0, |largest: f64, z| largest.max(z.re.abs()).max(z.im.abs()));
    let is_single = number.kind == Kind::Float && number.size == 4;
    if is_single && largest != 0.0 && !(1e-30..=f64::from(f32::MAX)).contains(&largest) {
        fail!(
            "a peak of {largest:e} does not fit float32. Write .npy or .mat, which hold float64."
        );
    }
    let half = raw_type.unit().recip();
    let (scale, caveat) =
        if number.kind == Kind::Float { (1.0, None) } else { fitted(largest, half) };
    let mut bytes = Vec::with_capacity(2 * number.size * samples.len());
    for part in parts {
        // Only +1 itself has no integer, and loses one step.
        let whole = (part * scale).round().min(half - 1.0);
        let bits = match number.kind {
            Kind::Float if is_single => (part as f32).to_bits().into(),
            Kind::Float => part.to_bits(),
            Kind::Signed => whole as i64 as u64,
            Kind::Unsigned => (whole + half) as u64,
        };
        let (little, big) = (bits.to_le_bytes(), bits.to_be_bytes());
        bytes.extend(if number.big_endian {
            &big[8 - number.size..]
        } else {
            &little[..number.size]
        });
    }
    Ok((bytes, caveat))
}

/// The integer for a value of 1, given the largest value and half of the integers' range.
fn fitted(largest: f64, half: f64) -> (f64, Option<String>) {
    let (scale, caveat) = match largest {
        _ if largest > FEW_STEPS && largest <= half => (
            1.0,
            "The samples are far above ±1, so they were taken for counts and only rounded.".into(),
        ),
        _ if largest > 1.0 => {
            // Samples in counts are measured against the integers' own full scale.
            let decibels = 20.0 * (if largest > FEW_STEPS { half } else { 1.0 } / largest).log10();
            (
                half / largest,
                format!(
                    "The waveform was scaled by {decibels:+.2} dB, so that its peak is not clipped. Allow for that when you set the generator's level."
                ),
            )
        }
        _ if largest > 0.0 && largest * half < FEW_STEPS => (
            half,
            format!(
                "The peak is only {:.0} steps of this type, so rounding adds much noise. Choose a wider type.",
                largest * half
            ),
        ),
        _ => return (half, None),
    };
    (scale, Some(caveat))
}
