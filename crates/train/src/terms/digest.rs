//! A short signal that stands for a long one. Models need no measurement, so it may be made up.

use std::f64::consts::FRAC_PI_2;

use dpd_signal::Complex64;
use dpd_signal::metrics::peak;

/// Independent values that are wanted, and the bounds on the samples that hold them.
const VALUES: f64 = 3000.0;
const SAMPLES: (f64, f64) = (16_384.0, 32_768.0);
const MOST_PIECES: usize = 8;
const VALUES_IN_A_PIECE: f64 = 100.0;
/// A piece fades in and out over this many independent values, so that it stays in its band.
const FADE: f64 = 6.0;
/// The most that it is raised by, to keep the signal's peak if that fell in a fade.
const MOST_RISE: f64 = 1.12;

/// The stretches around the highest peaks of equal parts of `signal`, each faded in and out. It is a
/// power of two long, and may be taken for a loop.
pub fn digest(signal: &[Complex64], bandwidth: f64) -> Vec<Complex64> {
    let wanted = ((VALUES / bandwidth).clamp(SAMPLES.0, SAMPLES.1) as usize).next_power_of_two();
    let len = wanted.min(signal.len());
    let pieces =
        if len < wanted { 1 } else { (len as f64 * bandwidth / VALUES_IN_A_PIECE) as usize };
    let pieces = pieces.clamp(1, MOST_PIECES);
    let (piece, part) = (len / pieces, signal.len() / pieces);
    let fade = (FADE / bandwidth).min(piece as f64 / 8.0);
    let mut digest = Vec::with_capacity(len.next_power_of_two());
    for start in (0..pieces).map(|number| number * part) {
        let higher = |&a: &usize, &b: &usize| signal[a].norm_sqr().total_cmp(&signal[b].norm_sqr());
        let top = (start..start + part).max_by(higher).unwrap_or(start);
        let first = top.saturating_sub(piece / 2).min(signal.len() - piece);
        let faded = |(at, x): (usize, &Complex64)| {
            x * (FRAC_PI_2 * (at.min(piece - at) as f64 / fade).min(1.0)).sin().powi(2)
        };
        digest.extend(signal[first..first + piece].iter().enumerate().map(faded));
    }
    let rise = (peak(signal) / peak(&digest)).min(MOST_RISE);
    digest.iter_mut().for_each(|x| *x *= rise);
    digest.resize(len.next_power_of_two(), Complex64::ZERO);
    digest
}
