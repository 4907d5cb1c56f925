//! The plan itself, and the leakage beside it.

use serde::{Deserialize, Serialize};

use crate::channels::Channels;
use crate::metrics::{Aclr, ratio_db};
use crate::spectrum::Spectrum;
use crate::standard::Standard;

/// A tone's power lies within this many bins of it.
const TONE_BINS: f64 = 5.0;

/// A channel, guard bands included, in fractions of the sample rate. A tone has no bandwidth.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
#[non_exhaustive]
pub struct Carrier {
    /// Its middle, as a fraction of the sample rate.
    pub centre: f64,
    /// Its channel's width in the same unit; zero for a tone.
    pub bandwidth: f64,
}

impl Carrier {
    /// Both are fractions of the sample rate.
    pub fn new(centre: f64, bandwidth: f64) -> Self {
        Self { centre, bandwidth }
    }

    /// Its lowest and its highest frequency.
    pub fn edges(self) -> (f64, f64) {
        (self.centre - self.bandwidth / 2.0, self.centre + self.bandwidth / 2.0)
    }
}

impl From<[f64; 2]> for Carrier {
    fn from([centre, bandwidth]: [f64; 2]) -> Self {
        Self { centre, bandwidth }
    }
}

impl From<Carrier> for [f64; 2] {
    fn from(carrier: Carrier) -> Self {
        [carrier.centre, carrier.bandwidth]
    }
}

/// Where a signal's carriers or tones lie.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ChannelPlan {
    carriers: Vec<Carrier>,
    /// What the carriers were cut from. Adding them up again would leave a trace of rounding.
    #[serde(skip)]
    whole: Option<Channels>,
    /// Some of it was read off the spectrum, and not stated.
    pub guessed: bool,
    /// By which leakage is judged.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub standard: Option<Standard>,
}

impl PartialEq for ChannelPlan {
    fn eq(&self, other: &Self) -> bool {
        (&self.carriers, self.guessed, self.standard)
            == (&other.carriers, other.guessed, other.standard)
    }
}

impl ChannelPlan {
    /// A plan that is stated.
    pub fn new(mut carriers: Vec<Carrier>) -> Self {
        carriers.sort_by(|a, b| a.centre.total_cmp(&b.centre));
        Self { carriers, whole: None, guessed: false, standard: None }
    }

    /// From the lowest up.
    pub fn carriers(&self) -> &[Carrier] {
        &self.carriers
    }

    /// Whether the signal is tones, which have no width.
    pub fn is_tones(&self) -> bool {
        !self.carriers.is_empty() && self.carriers.iter().all(|carrier| carrier.bandwidth == 0.0)
    }

    /// Whether a plan that came from outside can be measured by.
    pub fn is_sound(&self) -> bool {
        let is_sampled = |carrier: &Carrier| {
            carrier.centre.abs() <= 0.5 && (0.0..=1.0).contains(&carrier.bandwidth)
        };
        (1..=4096).contains(&self.carriers.len()) && self.carriers.iter().all(is_sampled)
    }

    /// The channel of each carrier. A tone's reaches halfway to the nearest other.
    pub fn filled(&self) -> Vec<Carrier> {
        let spacing =
            self.carriers.windows(2).map(|pair| pair[1].centre - pair[0].centre).reduce(f64::min);
        let widen = |&carrier: &Carrier| match carrier.bandwidth {
            0.0 => Carrier { bandwidth: spacing.unwrap_or(0.01), ..carrier },
            _ => carrier,
        };
        self.carriers.iter().map(widen).collect()
    }

    pub(crate) fn outermost(&self) -> [Carrier; 2] {
        let (filled, whole) = (self.filled(), Carrier::new(0.0, 1.0));
        [filled.first(), filled.last()].map(|carrier| carrier.copied().unwrap_or(whole))
    }

    /// The same span, as equal carriers side by side.
    pub fn channels(&self) -> Channels {
        let [low, high] = self.outermost();
        let (low, high) = (low.edges().0, high.edges().1);
        let carriers = self.carriers.len().max(1);
        self.whole.unwrap_or(Channels {
            centre: low.midpoint(high),
            bandwidth: high - low,
            carriers,
        })
    }

    /// The channel number `order` beyond each outermost carrier, and as wide as it.
    pub fn adjacent(&self, order: u32) -> [Carrier; 2] {
        let [low, high] = self.outermost();
        let beyond = |carrier: Carrier, by: f64| Carrier {
            centre: carrier.centre + by * carrier.bandwidth,
            ..carrier
        };
        [beyond(low, -f64::from(order)), beyond(high, f64::from(order))]
    }

    /// The power in [`Self::adjacent`] channels, over the strongest carrier's. `None` if one of
    /// them reaches outside the sampled band.
    pub fn aclr(&self, spectrum: &Spectrum, order: u32) -> Option<Aclr> {
        against_strongest(spectrum, self.adjacent(order), self.filled())
    }

    /// The products of this odd order beside the outermost tones, over the strongest tone.
    pub fn intermodulation(&self, spectrum: &Spectrum, order: u32) -> Option<Aclr> {
        let width =
            (2.0 * TONE_BINS / spectrum.density.len() as f64).min(self.outermost()[0].bandwidth);
        let narrowed = |carrier: Carrier| Carrier { bandwidth: width, ..carrier };
        let tones = self.carriers.iter().copied().map(narrowed).collect();
        let products = self.adjacent(order / 2).map(narrowed);
        against_strongest(spectrum, products, tones)
            .filter(|_| self.is_tones() && self.carriers.len() > 1)
    }
}

impl From<Channels> for ChannelPlan {
    fn from(channels: Channels) -> Self {
        let (width, middle) = (channels.carrier_width(), (channels.carriers as f64 - 1.0) / 2.0);
        let carrier = |k: usize| Carrier::new(channels.centre + (k as f64 - middle) * width, width);
        Self { whole: Some(channels), ..Self::new((0..channels.carriers).map(carrier).collect()) }
    }
}

fn against_strongest(
    spectrum: &Spectrum,
    sides: [Carrier; 2],
    carriers: Vec<Carrier>,
) -> Option<Aclr> {
    let power = |carrier: Carrier| spectrum.sampled_power(carrier.edges().0, carrier.edges().1);
    let strongest = carriers.into_iter().filter_map(power).fold(0.0, f64::max);
    let side = |at: usize| Some(ratio_db(power(sides[at])?, strongest));
    Some(Aclr { lower_db: side(0)?, upper_db: side(1)? })
}
