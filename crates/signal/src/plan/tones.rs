//! Tells a few tones from a modulated signal.

use crate::spectrum::Spectrum;

/// More lines than this are a waveform that repeats.
const MOST: usize = 16;
/// Bins to each side that hold a tone under Hann's window.
const LOBE: usize = 3;
/// A line below this share of the strongest is a spur.
const WEAKEST: f64 = 0.01;
/// The share of the power that the tones must have.
const PURITY: f64 = 0.97;

/// The tones' frequencies, if the signal is nothing else.
pub fn find(spectrum: &Spectrum) -> Option<Vec<f64>> {
    let density = &spectrum.density;
    let top = density.iter().copied().fold(0.0, f64::max);
    let (mut tones, mut power) = (Vec::new(), 0.0);
    for (first, lobe) in density.windows(2 * LOBE + 1).enumerate() {
        let height = lobe[LOBE];
        let is_summit =
            lobe[..LOBE].iter().all(|&d| d < height) && lobe[LOBE..].iter().all(|&d| d <= height);
        if is_summit && height > WEAKEST * top && lobe[0].max(lobe[2 * LOBE]) < 0.02 * height {
            let sum: f64 = lobe.iter().sum();
            let moment: f64 =
                lobe.iter().enumerate().map(|(at, d)| d * spectrum.frequency(first + at)).sum();
            tones.push(moment / sum);
            power += sum;
        }
    }
    (tones.len() <= MOST && power > PURITY * density.iter().sum::<f64>()).then_some(tones)
}
