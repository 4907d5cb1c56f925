//! Released functions that the capture check has no more use for.
#![allow(deprecated)]

use dpd_signal::carrier::restore;
use dpd_signal::image::{Image, Origin};
use dpd_signal::metrics::{energy, nmse_db};

use super::*;

const LEN: usize = 8192;

fn compressed(signal: &[Complex64]) -> Vec<Complex64> {
    let power = energy(signal) / signal.len() as f64;
    signal.iter().map(|x| x / (1.0 + 0.1 * x.norm_sqr() / power).sqrt()).collect()
}

#[test]
fn a_frequency_offset_and_a_dc_offset_are_removed() {
    let x = multisine(LEN, 0.0);
    let clean = compressed(&x);
    let offset = 0.1 * (energy(&clean) / LEN as f64).sqrt();
    let mut y: Vec<_> =
        clean.iter().zip(tone(1e-4, LEN)).map(|(y, turn)| y * turn + offset).collect();
    let removed = restore(&x, &mut y, 0.0);
    assert!((removed.frequency.unwrap() - 1e-4).abs() < 1e-7, "{removed:?}");
    assert!((removed.dc_db.unwrap() + 20.0).abs() < 0.3, "{removed:?}");
    let phase = y[LEN / 2] / clean[LEN / 2];
    let turned: Vec<_> = clean.iter().map(|y| y * phase).collect();
    assert!(nmse_db(&y, &turned) < -45.0);
}

#[test]
fn an_image_is_laid_to_its_side_of_the_amplifier() {
    let x = multisine(LEN, 0.0);
    let mirrored = |signal: &[Complex64]| signal.iter().map(|z| z + 0.03 * z.conj()).collect();
    let received: Vec<_> = mirrored(&compressed(&x));
    let sent = compressed(&mirrored(&x));
    for (y, origin) in [(received, Origin::Receiver), (sent, Origin::Transmitter)] {
        let image = Image::find(&x, &y, &|n| y[n].conj()).unwrap();
        assert_eq!(image.origin, origin);
        assert!((image.level_db() + 30.5).abs() < 1.0, "{image:?}");
    }
}
