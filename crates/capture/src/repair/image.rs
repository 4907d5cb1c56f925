//! The mirror image that I/Q imbalance adds to the output.

use std::f64::consts::TAU;

use dpd_signal::Complex64;
use dpd_signal::image::{Image, Origin};

use super::{Facing, Log};
use crate::numbers::fixed;
use crate::{CaptureOptions, Cause, Code, Contribution, Finding};

/// The image is measured on at most this many samples.
const MOST_SAMPLES: usize = 1 << 17;

/// Takes a receiver's image out of the first `known` samples, and names a transmitter's. The output
/// has been shifted back by `frequency`, so the receiver's mirror stands twice that far off.
pub(super) fn remove(
    facing: &mut Facing,
    frequency: f64,
    known: usize,
    options: &CaptureOptions,
    log: &mut Log,
) {
    let Facing { x, y, .. } = facing;
    let mirror = |sample: Complex64, n: usize| {
        sample.conj() * Complex64::cis(-2.0 * TAU * frequency * n as f64)
    };
    let seen = known.min(MOST_SAMPLES);
    let Some(image) = Image::find(&x[..seen], &y[..seen], &|n| mirror(y[n], n)) else { return };
    let level = fixed(image.level_db(), 1);
    log.image_db = Some(image.level_db());
    match image.origin {
        Origin::Receiver => {
            let (share, is_removed) =
                (image.beta.norm_sqr(), !options.keep.contains(&Cause::Image));
            for (n, sample) in y[..if is_removed { known } else { 0 }].iter_mut().enumerate() {
                *sample = (*sample - image.beta * mirror(*sample, n)) / (1.0 - share);
            }
            let sentence = format!("The receiver adds an I/Q image of {level} dBc.");
            log.add(Contribution::new(Cause::Image, share, is_removed), sentence);
        }
        Origin::Transmitter => {
            log.findings.push(Finding::warning(Code::Image, of_transmitter(image.level_db())))
        }
        _ => {}
    }
}

pub(super) fn of_transmitter(level_db: f64) -> String {
    format!(
        "The transmitter adds an I/Q image of {} dBc before the amplifier. It is really sent, so it \
         stays in the capture. It limits a model of the amplifier, and a predistorter cancels it.",
        fixed(level_db, 1)
    )
}
