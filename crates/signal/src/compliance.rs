//! Leakage as a standard measures and limits it.

use serde::{Deserialize, Serialize};

use crate::metrics::ratio_db;
use crate::plan::{Carrier, ChannelPlan};
use crate::spectrum::Spectrum;
use crate::standard::Standard;

/// Wi-Fi's mask is measured in this many hertz.
const MASK_RESOLUTION_HZ: f64 = 100e3;

/// A spectrum's leakage against a standard's limits.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Compliance {
    /// The standard.
    pub name: Standard,
    /// The worse side's ACLR. For a mask, the density where it has the least margin, in dBr.
    pub worst_db: f64,
    /// `None` if the standard has no limit for the second channel, or that is not sampled.
    pub worst_second_db: Option<f64>,
    /// For a mask, its level at that frequency.
    pub limit_db: f64,
    /// Whether the spectrum keeps the limits.
    pub passes: bool,
}

impl Compliance {
    /// `None` if the plan has no standard, or what it limits is not sampled. `averages` is
    /// about how many independent estimates each bin of the spectrum is the mean of.
    pub fn measure(
        spectrum: &Spectrum,
        averages: f64,
        plan: &ChannelPlan,
        rate_hz: f64,
    ) -> Option<Self> {
        let name = plan.standard?;
        let (worst_db, worst_second_db, limit_db) = match name {
            Standard::Wifi => {
                let (level_db, limit_db) = tightest(spectrum, averages, plan, rate_hz)?;
                let channel = plan.channels();
                let reach = channel.centre.abs() + mask(channel.bandwidth, rate_hz)[3].0;
                // What was sampled can break the mask, but only all of it can keep it.
                (reach <= 0.5 + 1e-9 || level_db > limit_db).then_some(())?;
                (level_db, None, limit_db)
            }
            Standard::NrUe | Standard::LteUe => {
                (worse_side(spectrum, plan, name, rate_hz, 1.0)?, None, -30.0)
            }
            Standard::Nr | Standard::Lte => {
                let side = |channel| worse_side(spectrum, plan, name, rate_hz, channel);
                (side(1.0)?, side(2.0), -45.0)
            }
        };
        let passes = worst_second_db.map_or(worst_db, |second| second.max(worst_db)) <= limit_db;
        Some(Self { name, worst_db, worst_second_db, limit_db, passes })
    }

    /// How far below the limit the worst figure is.
    pub fn margin_db(&self) -> f64 {
        self.limit_db
            - self.worst_second_db.map_or(self.worst_db, |second| second.max(self.worst_db))
    }

    /// The figure that decides, and its limit: the worst channel's ACLR, or the excess over a mask.
    pub fn level_and_limit_db(&self) -> (f64, f64) {
        let limit_db = if self.name == Standard::Wifi { 0.0 } else { self.limit_db };
        (limit_db - self.margin_db(), limit_db)
    }
}

/// A filter as wide as the occupied band, so many channels beyond each outermost carrier, against
/// the same filter on that carrier. A handset's contiguous carriers count as one channel.
fn worse_side(
    spectrum: &Spectrum,
    plan: &ChannelPlan,
    standard: Standard,
    rate_hz: f64,
    channels: f64,
) -> Option<f64> {
    let guard = |carrier: &Carrier| {
        let fullest = standard.fullest(carrier.bandwidth * rate_hz);
        let spare = if standard == Standard::NrUe { fullest.spacing } else { 0.0 };
        carrier.bandwidth * (1.0 - (fullest.occupied + spare) / fullest.channel) / 2.0
    };
    let side = |block: &[Carrier], direction: f64| {
        let (low, high) = (block.first()?.edges().0, block.last()?.edges().1);
        let half = (high - low) / 2.0 - block.iter().map(guard).fold(0.0, f64::max);
        let power = |centre: f64| spectrum.sampled_power(centre - half, centre + half);
        let centre = low.midpoint(high);
        Some(ratio_db(power(centre + direction * channels * (high - low))?, power(centre)?))
    };
    let is_handset = matches!(standard, Standard::NrUe | Standard::LteUe);
    let are_one =
        |a: &Carrier, b: &Carrier| is_handset && b.edges().0 - a.edges().1 < 0.02 * a.bandwidth;
    let carriers = plan.filled();
    let blocks = || carriers.chunk_by(are_one);
    Some(side(blocks().next()?, -1.0)?.max(side(blocks().next_back()?, 1.0)?))
}

/// The corners of 802.11ac's mask above the centre, as offsets in fs and levels in dBr.
pub fn mask(bandwidth: f64, rate_hz: f64) -> [(f64, f64); 4] {
    let step = (1e6 / rate_hz).min(bandwidth / 20.0);
    [
        (bandwidth / 2.0 - step, 0.0),
        (bandwidth / 2.0 + step, -20.0),
        (bandwidth, -28.0),
        (1.5 * bandwidth, -40.0),
    ]
}

/// The density and the mask where they are closest, outside the channel.
fn tightest(
    spectrum: &Spectrum,
    averages: f64,
    plan: &ChannelPlan,
    rate_hz: f64,
) -> Option<(f64, f64)> {
    let channel = plan.channels();
    let corners = mask(channel.bandwidth, rate_hz);
    let limit_db = |offset: f64| {
        let between = corners.windows(2).find(|pair| offset <= pair[1].0);
        between.map_or(corners[3].1, |pair| {
            pair[0].1 + (pair[1].1 - pair[0].1) * (offset - pair[0].0) / (pair[1].0 - pair[0].0)
        })
    };
    // A short capture is read more coarsely, or its highest bins would be mere chance.
    let bins = spectrum.density.len() as f64;
    let steady = (400.0 / averages).min(channel.bandwidth * bins / 20.0);
    let group = (MASK_RESOLUTION_HZ / rate_hz * bins).max(steady).round().max(1.0) as usize;
    let readings = || {
        let groups = spectrum.density.chunks_exact(group).enumerate();
        groups.map(|(at, bins)| {
            let frequency =
                spectrum.frequency(at * group).midpoint(spectrum.frequency((at + 1) * group - 1));
            ((frequency - channel.centre).abs(), bins.iter().sum::<f64>())
        })
    };
    let highest = readings().map(|(_, power)| power).fold(0.0, f64::max);
    let outside = readings().filter(|(offset, _)| *offset >= channel.bandwidth / 2.0);
    let levels = outside.map(|(offset, power)| (ratio_db(power, highest), limit_db(offset)));
    levels.max_by(|a, b| (a.0 - a.1).total_cmp(&(b.0 - b.1)))
}
