//! Speech on a single sideband or on a carrier. It is one channel, however ragged its spectrum.

use super::bands::Band;
use crate::spectrum::Spectrum;

/// Bins to each side that hold a carrier under Hann's window, with its skirts.
const LOBE: usize = 8;
/// A carrier has more than this share of the power, and its sidebands more than that.
const CARRIER: f64 = 0.5;
const SIDEBANDS: f64 = 1e-3;
/// Sidebands are no line: their strongest has less than this share of them.
const LINE: f64 = 0.3;
/// The share of the sidebands' power that lies beyond each edge.
const BEYOND: f64 = 0.002;
/// No voice channel is wider, in hertz.
const WIDEST_HZ: f64 = 20e3;
/// A band is a shred of a neighbour if both its width and their gap are below this share of that.
const SHRED: f64 = 0.06;

/// The band that the sidebands of one carrier fill, if the signal is that.
pub fn around_carrier(spectrum: &Spectrum) -> Option<Band> {
    let (mut density, total) = (spectrum.density.clone(), spectrum.density.iter().sum::<f64>());
    let (centre, carrier) = take_strongest(&mut density)?;
    let rest: f64 = density.iter().sum();
    let (_, line) = take_strongest(&mut density.clone())?;
    let edge = |bins: &mut dyn Iterator<Item = usize>| {
        let mut sum = 0.0;
        let mut sums = bins.skip_while(|&bin| {
            sum += density[bin];
            sum < BEYOND * rest
        });
        sums.next().map(|bin| (spectrum.frequency(bin) - spectrum.frequency(centre)).abs())
    };
    let half = edge(&mut (0..density.len()))?.max(edge(&mut (0..density.len()).rev())?);
    let is_modulated = carrier > CARRIER * total && rest > SIDEBANDS * total && line < LINE * rest;
    let centre = spectrum.frequency(centre);
    (is_modulated && half < 0.25).then(|| Band::sharp(centre - half, centre + half))
}

/// Removes the strongest line, and gives its bin and its power.
fn take_strongest(density: &mut [f64]) -> Option<(usize, f64)> {
    let bin = (0..density.len()).max_by(|&a, &b| density[a].total_cmp(&density[b]))?;
    let lobe = bin.saturating_sub(LOBE)..density.len().min(bin + LOBE + 1);
    Some((bin, density[lobe].iter_mut().map(std::mem::take).sum()))
}

/// Joins the pieces into which a voice's harmonics cut its band.
pub fn mended(mut bands: Vec<Band>, rate_hz: Option<f64>) -> Vec<Band> {
    let span = bands.last().zip(bands.first()).map_or(0.0, |(last, first)| last.high - first.low);
    let widths = || bands.iter().map(Band::width);
    let (narrowest, widest) = (widths().fold(1.0, f64::min), widths().fold(0.0, f64::max));
    let is_voice = narrowest < 0.5 * widest && rate_hz.is_some_and(|rate| span * rate < WIDEST_HZ);
    bands.dedup_by(|upper, lower| {
        let (gap, narrower) = (upper.low - lower.high, lower.width().min(upper.width()));
        let is_one = is_voice || narrower.max(gap) < SHRED * lower.width().max(upper.width());
        if is_one {
            *lower = Band::sharp(lower.low, upper.high);
        }
        is_one
    });
    bands
}
