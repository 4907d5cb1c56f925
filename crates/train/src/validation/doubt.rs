//! How far two models disagree on what a capture does not show: their gain beside its band.
//!
//! They are probed with what a predistorter adds there, which is the distortion itself. It lies at the
//! peaks, where an amplifier's gain is not its mean one.

use dpd_model::Model;
use dpd_signal::metrics::difference;
use dpd_signal::spectrum::welch;
use dpd_signal::{Complex64, Fft};

/// The samples that are probed, and the frequencies that are told apart.
const SAMPLES: usize = 8192;
const BINS: usize = 256;
/// The probe against the distortion. Models are linear in it.
const FAINT: f64 = 0.1;
/// The capture shows a frequency at which its input is this many times as strong as the distortion.
const SHOWN: f64 = 10.0;
/// Where the probe is below this share of its strongest, what moves has come from other frequencies.
const LEAST_PROBE: f64 = 0.01;
/// A gain is doubted by at most 5 %. Where models differ by more, the one that fits the capture worse
/// has run wild beside the band, and says nothing of the other.
const MOST_DOUBT: f64 = 0.05 * 0.05;

/// The squared difference of two models' gains, by frequency.
pub struct Doubt(Vec<f64>);

impl Doubt {
    /// `share` of that between `first` and `second`, for a signal like `input`.
    pub fn between(first: &dyn Model, second: &dyn Model, input: &[Complex64], share: f64) -> Self {
        let len = 1 << input.len().min(SAMPLES).ilog2();
        let input = &input[(input.len() - len) / 2..][..len];
        let output = second.apply(input);
        let distortion = difference(&output, input);
        let levels = density(input).into_iter().zip(density(&distortion));
        let is_shown: Vec<_> = levels.map(|(signal, added)| signal > SHOWN * added).collect();

        let probe = faint_beside(distortion, &is_shown);
        let probed: Vec<_> = input.iter().zip(&probe).map(|(x, added)| x + added).collect();
        let without = difference(&first.apply(input), &output);
        let with = difference(&first.apply(&probed), &second.apply(&probed));
        let moved = density(&difference(&with, &without));

        let probe = density(&probe);
        let least = LEAST_PROBE * probe.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let gain = |bin: usize| match is_shown[bin] {
            true => 0.0,
            false => (share * moved[bin] / probe[bin].max(least)).min(MOST_DOUBT),
        };
        Self((0..BINS).map(gain).collect())
    }

    /// At a frequency in cycles per sample.
    pub fn at(&self, frequency: f64) -> f64 {
        self.0[bin_of(frequency)]
    }
}

fn density(signal: &[Complex64]) -> Vec<f64> {
    welch(signal, BINS).density
}

fn bin_of(frequency: f64) -> usize {
    ((frequency + 0.5) * BINS as f64).round() as usize % BINS
}

/// A faint copy of `signal`, without the frequencies that are shown.
fn faint_beside(mut signal: Vec<Complex64>, is_shown: &[bool]) -> Vec<Complex64> {
    let len = signal.len();
    let mut fft = Fft::new(len);
    fft.forward(&mut signal);
    for (bin, value) in signal.iter_mut().enumerate() {
        *value *= if is_shown[bin_of(bin as f64 / len as f64)] { 0.0 } else { FAINT };
    }
    fft.inverse(&mut signal);
    signal
}

#[cfg(test)]
mod tests {
    use dpd_signal::ofdm::Ofdm;

    use super::*;

    /// A cubic, and so much of a high-pass filter that is 0 at the carrier and 1 at half the rate.
    struct Rippled(f64);

    impl Model for Rippled {
        fn apply(&self, input: &[Complex64]) -> Vec<Complex64> {
            let before = |at: usize| input[(at + input.len() - 1) % input.len()];
            let output = |(at, x): (usize, &Complex64)| {
                x * (1.0 - 0.2 * x.norm_sqr()) + self.0 * (x - before(at)) / 2.0
            };
            input.iter().enumerate().map(output).collect()
        }

        fn reach(&self) -> usize {
            1
        }

        fn parameters(&self) -> usize {
            2
        }

        fn multiplications(&self) -> usize {
            2
        }
    }

    #[test]
    fn a_doubt_is_the_difference_of_the_gains_unless_that_is_wild() {
        let (input, beside) = (Ofdm::default().generate(), 0.15);
        let doubt = |ripple| Doubt::between(&Rippled(ripple), &Rippled(0.0), &input, 1.0);
        let expected = 0.02 * (std::f64::consts::PI * beside).sin();
        assert!((doubt(0.02).at(beside).sqrt() / expected - 1.0).abs() < 0.1);
        assert_eq!(doubt(1.0).at(beside), MOST_DOUBT);
    }
}
