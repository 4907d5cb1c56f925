//! Where the carriers of a signal lie.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::spectrum::Spectrum;

/// Equal carriers side by side.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Channels {
    /// The middle of all carriers, as a fraction of the sample rate.
    pub centre: f64,
    /// All carriers together, guard bands included.
    pub bandwidth: f64,
    /// How many equal carriers lie side by side.
    pub carriers: usize,
}

/// The share of its channel that a carrier fills, as in LTE.
pub(crate) const OCCUPANCY: f64 = 0.9;
/// A bin belongs to a carrier when it is within 7 dB of the carriers' level.
const CARRIER_THRESHOLD: f64 = 0.2;

impl Channels {
    /// The width of one carrier's channel.
    pub fn carrier_width(&self) -> f64 {
        self.bandwidth / self.carriers.max(1) as f64
    }

    /// The lower and upper edge of all carriers together.
    pub fn edges(&self) -> (f64, f64) {
        (self.centre - self.bandwidth / 2.0, self.centre + self.bandwidth / 2.0)
    }

    /// The lower and upper edge of each carrier.
    pub fn carrier_edges(&self) -> impl Iterator<Item = (f64, f64)> + use<> {
        let (low, width) = (self.edges().0, self.carrier_width());
        (0..self.carriers.max(1))
            .map(move |k| (low + k as f64 * width, low + (k + 1) as f64 * width))
    }

    /// Reads the carriers off the spectrum of an undistorted signal, by the gaps between them.
    /// It takes them for equal LTE carriers; [`crate::plan::ChannelPlan::find`] does not.
    pub fn estimate(spectrum: &Spectrum) -> Self {
        let runs = occupied_runs(&spectrum.density);
        let (Some(first), Some(last)) = (runs.first(), runs.last()) else {
            return Self { centre: 0.0, bandwidth: 1.0, carriers: 1 };
        };
        let bins = spectrum.density.len() as f64;
        let span = (last.end - first.start) as f64;
        let widest = runs.iter().map(Range::len).max().unwrap_or(1) as f64;
        let (width, carriers) = match even_pitch(&runs) {
            Some(pitch) if widest > 0.6 * pitch => (pitch * runs.len() as f64, runs.len()),
            _ => {
                let width = span + widest * (1.0 / OCCUPANCY - 1.0);
                (width, (width * OCCUPANCY / widest).round().clamp(1.0, 64.0) as usize)
            }
        };
        let off_centre = (first.start + last.end - 1) as f64 / 2.0 - bins / 2.0;
        let centre = if off_centre.abs() <= 1.0 + 0.005 * span { 0.0 } else { off_centre / bins };
        Self { centre, bandwidth: (width / bins).min(1.0 - 2.0 * centre.abs()), carriers }
    }
}

/// The stretches of bins that hold a carrier.
fn occupied_runs(density: &[f64]) -> Vec<Range<usize>> {
    let threshold = CARRIER_THRESHOLD * carrier_level(density);
    let mut runs: Vec<Range<usize>> = Vec::new();
    for bin in (0..density.len()).filter(|&bin| density[bin] > threshold) {
        match runs.last_mut() {
            // A gap under 1.5 % of a carrier is a null subcarrier or chance, not a guard band.
            Some(run) if (bin - run.end) * 64 <= run.len() => run.end = bin + 1,
            _ => runs.push(bin..bin + 1),
        }
    }
    // Spurs and the ragged ends of a slope are not carriers.
    let widest = runs.iter().map(Range::len).max().unwrap_or(0);
    runs.retain(|run| run.len() * 10 >= widest);
    runs
}

/// The density above which half of the power lies.
pub(crate) fn carrier_level(density: &[f64]) -> f64 {
    let mut sorted = density.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let mut remaining = sorted.iter().sum::<f64>() / 2.0;
    let level = sorted.into_iter().find(|value| {
        remaining -= value;
        remaining <= 0.0
    });
    level.unwrap_or(0.0)
}

/// The distance between neighbouring runs, if there are several and they are evenly spaced.
fn even_pitch(runs: &[Range<usize>]) -> Option<f64> {
    let centres: Vec<f64> = runs.iter().map(|run| (run.start + run.end) as f64 / 2.0).collect();
    let [first, .., last] = centres[..] else { return None };
    let pitch = (last - first) / (runs.len() - 1) as f64;
    centres.windows(2).all(|pair| (pair[1] - pair[0] - pitch).abs() < 0.15 * pitch).then_some(pitch)
}
