//! How alike two signals are at every lag, over all that they then overlap.

use num_complex::Complex64;

use crate::fft::{Fft, load};
use crate::metrics::peak;

/// Only this many samples of each signal are compared.
const LONGEST: usize = 1 << 18;

pub struct Correlation {
    first_lag: i64,
    /// The magnitude of the correlation coefficient.
    values: Vec<f64>,
}

impl Correlation {
    /// Of y\[n\] with x\[n − lag\], for the lags at which at least `share` of the shorter signal overlaps.
    pub fn new(x: &[Complex64], y: &[Complex64], share: f64) -> Self {
        let (x, y) = (&x[..x.len().min(LONGEST)], &y[..y.len().min(LONGEST)]);
        let least = ((x.len().min(y.len()) as f64 * share) as i64).max(1);
        let size = (x.len() + y.len() - least as usize).next_power_of_two();
        let mut fft = Fft::new(size);
        let [(mut products, x_energies), (other, y_energies)] = [x, y].map(|signal| {
            let (mut buffer, scale) =
                (vec![Complex64::ZERO; size], peak(signal).max(f64::MIN_POSITIVE));
            load(&mut buffer, signal, 0);
            buffer.iter_mut().for_each(|sample| *sample /= scale);
            let sums = buffer[..signal.len()].iter().scan(0.0, |sum, sample| {
                *sum += sample.norm_sqr();
                Some(*sum)
            });
            let energies: Vec<f64> = [0.0].into_iter().chain(sums).collect();
            fft.forward(&mut buffer);
            (buffer, energies)
        });
        products.iter_mut().zip(other).for_each(|(x, y)| *x = x.conj() * y);
        fft.inverse(&mut products);
        let (x_len, y_len) = (x.len() as i64, y.len() as i64);
        let coefficient = |lag: i64| {
            let (start, end) = ((-lag).max(0), x_len.min(y_len - lag));
            let within = |energies: &[f64], shift: i64| {
                energies[(end + shift) as usize] - energies[(start + shift) as usize]
            };
            let energy = (within(&x_energies, 0) * within(&y_energies, lag)).max(1e-12);
            (products[lag.rem_euclid(size as i64) as usize].norm_sqr() / energy).sqrt()
        };
        Self {
            first_lag: least - x_len,
            values: (least - x_len..=y_len - least).map(coefficient).collect(),
        }
    }

    /// Each local maximum's lag, and its height between the samples.
    pub fn summits(&self) -> impl Iterator<Item = (i64, f64)> {
        (self.first_lag + 1..).zip(self.values.windows(3)).filter_map(|(lag, around)| {
            let [before, top, after] = [around[0], around[1], around[2]];
            let bend = 2.0 * top - before - after;
            (top > before && top >= after)
                .then(|| (lag, (top + (after - before).powi(2) / (8.0 * bend)).min(1.0)))
        })
    }
}
