//! What an estimate has found, and how well it fits.

use dpd_signal::metrics::{difference, energy, ratio_db};

use super::Estimate;
use crate::flaws::band::Band;
use crate::flaws::mirror::Mirror;
use crate::flaws::part::Part;

/// A capture of which more than this share stays unexplained is broken.
const MOST_RESIDUAL: f64 = 0.1;

impl Estimate<'_> {
    /// What the stand-in and the parts leave, against the output's power.
    pub fn residual(&self) -> f64 {
        self.energy(&self.error) / self.energy(&self.modelled)
    }

    pub fn is_sound(&self) -> bool {
        self.grid.holds_a_model() && self.residual() < MOST_RESIDUAL
    }

    /// The power of what `part` adds, to the first order, against the output's.
    pub fn share(&self, part: &Part) -> f64 {
        let view = self.view(part);
        self.energy(&part.effect(&view.modelled)) / self.energy(&view.modelled)
    }

    /// Of all images, or else of the one that was too small to pay.
    pub fn image_db(&self) -> f64 {
        let is_image =
            |part: &&Part| matches!(part, Part::Skew(_) | Part::Image(_) | Part::Sent(_));
        let shares = self.parts.iter().filter(is_image).map(|part| self.share(part));
        let unkept = || {
            let kind = Part::Image(Mirror::default());
            self.share(&kind.fitted(&self.view(&kind).evidence(true)))
        };
        ratio_db(shares.reduce(|a, b| a + b).unwrap_or_else(unkept), 1.0)
    }

    /// What is left of the held-out samples by tracks that have not seen them.
    pub fn held_out_error(&self) -> f64 {
        let mut error = self.error.clone();
        for part in self.parts.iter().filter(|part| part.is_track()) {
            let blind = part.fitted(&self.view(part).without(part).evidence(false));
            let change = difference(&blind.effect(&self.modelled), &part.effect(&self.modelled));
            error = difference(&error, &change);
        }
        self.grid.split.held_out.iter().map(|block| energy(&error[block.clone()])).sum()
    }

    /// Slow memory passes for a track, and blurs the edge of a band.
    pub fn depends_on_slow_memory(&self) -> bool {
        self.has_track() || self.band().is_some()
    }

    /// The power of what the tracks add, against the output's.
    pub fn track_share(&self) -> f64 {
        self.parts.iter().filter(|part| part.is_track()).map(|part| self.share(part)).sum()
    }

    pub fn has_track(&self) -> bool {
        self.parts.iter().any(Part::is_track)
    }

    pub fn band(&self) -> Option<&Band> {
        self.parts.iter().find_map(|part| match part {
            Part::Band(band) => Some(band),
            _ => None,
        })
    }

    pub fn sent_image(&self) -> Option<Mirror> {
        self.parts.iter().find_map(|part| match part {
            Part::Sent(mirror) => Some(*mirror),
            _ => None,
        })
    }
}
