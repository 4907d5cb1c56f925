//! Crest-factor reduction by peak cancellation.
//!
//! A pulse is subtracted at each peak. It has the signal's own spectrum, so it puts nothing in the
//! adjacent channels or between carriers, and every carrier gets the same EVM.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::activity::bursts;
use crate::fft::{Fft, power_of_two_at_most};
use crate::metrics::{energy, peak, ratio_db};
use crate::spectrum::welch;

/// The bins that the signal should fill in the pulse's spectrum, and the most that there are.
const FILLED_BINS: f64 = 192.0;
const MOST_BINS: usize = 16_384;
/// The pulse's window spreads each bin over this many to each side.
const SPREAD: usize = 2;
/// A bin this far below the highest is not part of the signal.
const EMPTY: f64 = 3e-3;
/// A peak this little over the limit is left.
const TOLERANCE: f64 = 1.001;
const MOST_PASSES: usize = 40;
/// The most work, in pulse taps for each sample. A limit that needs more cannot be reached.
const MOST_WORK: usize = 2000;

/// The peak against the mean power while the signal is on, in dB.
pub fn crest_factor_db(signal: &[Complex64]) -> f64 {
    ratio_db(peak(signal).powi(2), active_power(signal))
}

fn active_power(signal: &[Complex64]) -> f64 {
    let bursts = bursts(signal);
    let samples: usize = bursts.iter().map(|burst| burst.len()).sum();
    bursts.into_iter().map(|burst| energy(&signal[burst])).sum::<f64>() / samples as f64
}

/// The amplitude at which [`reduce`] gives this crest factor. It lowers the mean power a little too.
pub fn limit_for(signal: &[Complex64], crest_factor_db: f64) -> f64 {
    let limit = |signal: &[Complex64]| {
        active_power(signal).sqrt() * 10f64.powf(crest_factor_db / 20.0) / TOLERANCE
    };
    (0..2).fold(limit(signal), |last, _| limit(&reduce(signal, last)))
}

/// The signal with its peaks brought down to `limit`, as far as its band allows. Pulses wrap around
/// its ends, so a signal that loops still does.
pub fn reduce(signal: &[Complex64], limit: f64) -> Vec<Complex64> {
    let (mut reduced, len) = (signal.to_vec(), signal.len());
    let highest = (TOLERANCE * limit).powi(2);
    let Some(pulse) = (peak(signal).powi(2) > highest).then(|| pulse(signal)).flatten() else {
        return reduced;
    };
    let mut pulses_left = MOST_WORK * len / pulse.len();
    for _ in 0..MOST_PASSES {
        let mut peaks: Vec<_> = (0..len).filter(|&at| reduced[at].norm_sqr() > highest).collect();
        peaks.sort_unstable_by(|&a, &b| reduced[b].norm_sqr().total_cmp(&reduced[a].norm_sqr()));
        for at in peaks {
            // A higher peak's pulse may have taken this one with it.
            if reduced[at].norm_sqr() <= highest || pulses_left == 0 {
                continue;
            }
            pulses_left -= 1;
            let excess = reduced[at] * (1.0 - limit / reduced[at].norm());
            let (wrapped, first) = reduced.split_at_mut((at + len - pulse.len() / 2) % len);
            first.iter_mut().chain(wrapped).zip(&pulse).for_each(|(x, tap)| *x -= excess * tap);
        }
    }
    reduced
}

/// Centred, with a peak of 1. `None` for a signal with no band to put it in, such as tones.
fn pulse(signal: &[Complex64]) -> Option<Vec<Complex64>> {
    let longest = power_of_two_at_most(signal.len() / 4).min(MOST_BINS);
    if longest <= 4 * SPREAD {
        return None;
    }
    let band = |bins: usize| {
        let mut density = welch(signal, bins).density;
        let floor = EMPTY * density.iter().copied().fold(0.0, f64::max);
        density.iter_mut().filter(|level| **level < floor).for_each(|level| *level = 0.0);
        density
    };
    let coarse = band(longest.min(1024));
    let share = coarse.iter().filter(|level| **level > 0.0).count() as f64 / coarse.len() as f64;
    let bins = ((FILLED_BINS / share).min(longest as f64) as usize).next_power_of_two();
    let density = band(bins);
    // The estimate is blurred as far as the window will spread it again.
    let inside = |bin: usize| {
        let near = (0..=4 * SPREAD).map(|step| density[(bin + bins + step - 2 * SPREAD) % bins]);
        let (least, sum) =
            near.fold((f64::MAX, 0.0), |(least, sum), own| (least.min(own), sum + own));
        Complex64::from(if least > 0.0 { sum } else { 0.0 })
    };
    let mut pulse: Vec<_> = (0..bins).map(|bin| inside((bin + bins / 2) % bins)).collect();
    Fft::new(bins).inverse(&mut pulse);
    let height = Some(pulse[0].re).filter(|height| height.is_normal())?;
    pulse.rotate_right(bins / 2);
    let window = |at: usize| (PI * at as f64 / bins as f64).sin().powi(2);
    Some(pulse.iter().enumerate().map(|(at, tap)| tap * window(at) / height).collect())
}
