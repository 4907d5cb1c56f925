//! Which parts an estimate has: each is tried, and stays only while it pays.

use dpd_model::polynomial::{Detail, Regression};
use dpd_signal::metrics::difference;

use super::{Estimate, View};
use crate::flaws::CLEARLY;
use crate::flaws::band::Band;
use crate::flaws::glitch::Mask;
use crate::flaws::held_out::{NEGLIGIBLE, taken_from};
use crate::flaws::mirror::Mirror;
use crate::flaws::part::Part;
use crate::flaws::step::Step;
use crate::flaws::tone::Tone;
use crate::flaws::track::Track;

/// The share of the held-out error that a part must explain.
const WORTHWHILE: f64 = 0.01;
/// What slow memory leaves looks like a supple track, so beside it a track must explain more.
const BESIDE_SLOW_MEMORY: [f64; 2] = [0.1, 0.3];
const STIFF_INTERVALS: usize = 16;
/// A part of one parameter is taken in place of a richer one if it has this share of its power.
const MOST_OF_IT: f64 = 0.9;
/// A transmitter's image is fitted to the first order, and may leave this share of itself.
const LEFT_OF_AN_IMAGE: f64 = 1e-3;
/// It bounds the time that a forest of spurs or of steps takes.
const MOST_PARTS: usize = 16;

impl Estimate<'_> {
    /// One flaw can hide another, so each find starts the search again. The costly ones come last.
    pub(super) fn completed(mut self) -> Option<Self> {
        self.fit_amplifier()?;
        self.settle()?;
        while self.grid.holds_a_model() {
            let known = self.parts.len();
            for search in [Self::search, Self::search_image, Self::search_band] {
                if self.parts.len() == known {
                    search(&mut self)?;
                }
            }
            if self.parts.len() == known {
                break;
            }
        }
        self.prune()?;
        Some(self)
    }

    /// The parts with the fewest parameters come first. A mask would hide any other, so it is last.
    fn search(&mut self) -> Option<()> {
        let constant = Part::Tone(Tone::default());
        self.try_part(&constant)?;
        if self.parts.iter().any(Part::is_gross) {
            self.try_part(&Part::Leakage(Tone::default()))?;
        }
        if self.grid.is_rich {
            self.try_each(|own| {
                Tone::suspected(&own.view(&constant).evidence(true)).map(Part::Tone)
            })?;
            self.try_each(|own| {
                Step::suspected(&own.ahead_of_gains().evidence(true)).map(Part::Step)
            })?;
            self.try_part(&Part::Clock(0.0))?;
        }
        if let Some(phase) = self.candidate(&Part::Phase(Track::default())) {
            self.add(self.simplest(phase, &Part::Turn(Track::default())))?;
        }
        if self.grid.is_rich {
            self.try_part(&Part::Gain(Track::default()))?;
        }
        self.try_part(&Part::Glitch(Mask::default())).map(drop)
    }

    /// A receiver mirrors the amplifier's output, distortion and all, while a transmitter's image
    /// goes through the amplifier. The order that leaves less is the true one.
    fn search_image(&mut self) -> Option<()> {
        if !self.sought.image {
            return Some(());
        }
        let kind = Part::Image(Mirror::default());
        let mut best: Option<Self> = None;
        if let Some(image) = self.candidate(&kind) {
            let mut received = self.clone();
            received.add(self.simplest(image, &Part::Skew(0.0)))?;
            received.try_part(&kind)?;
            best = Some(received);
        }
        if let Some(image) = self.candidate(&Part::Sent(Mirror::default())) {
            let mut sent = self.clone();
            sent.add(image)?;
            // In doubt nothing is put on the air. On tones a polynomial can make up for either order.
            let margin = if self.grid.is_rich { 1.0 - WORTHWHILE } else { CLEARLY };
            if best.as_ref().is_none_or(|received| sent.residual() < margin * received.residual()) {
                best = Some(sent);
            }
        }
        if let Some(best) = best {
            *self = best;
        }
        Some(())
    }

    /// The band changes how the stand-in is fitted, so two whole estimates are compared.
    fn search_band(&mut self) -> Option<()> {
        if !self.sought.band || self.band().is_some() {
            return Some(());
        }
        let (drive, target, runs) = (self.drive(), self.target(), self.runs(None));
        let curve = Regression::new(&drive, &target, &runs, Detail::Static).solve()?.0;
        let negligible = NEGLIGIBLE * self.energy(&self.modelled);
        let least = negligible.max(WORTHWHILE * self.energy(&self.error));
        let least = least / self.grid.inner.len() as f64;
        let Some(band) = Band::suspected(&drive, &target, &curve, least, self.grid) else {
            return Some(());
        };
        let mut narrow = self.clone();
        narrow.insert(Part::Band(band.clone()))?;
        let band = band.fitted(&narrow.ahead_of_gains().evidence(false));
        let after = difference(&narrow.error, &band.lost(&narrow.modelled));
        let wide = self.polynomial(&target, &self.runs(Some(&band)), Detail::Full)?;
        let before = difference(&target, &wide);
        if self.grid.pays(&band.split(&target).held_out, [&before, &after], WORTHWHILE) {
            *self = narrow;
            self.settle()?;
        }
        Some(())
    }

    /// Takes what `suspected` gives, for as long as that pays.
    fn try_each(&mut self, suspected: impl Fn(&Self) -> Option<Part>) -> Option<()> {
        while let Some(part) = suspected(self) {
            if self.parts.len() >= MOST_PARTS || !self.try_part(&part)? {
                break;
            }
        }
        Some(())
    }

    /// Takes a part of this kind if it pays, and says whether it did.
    fn try_part(&mut self, kind: &Part) -> Option<bool> {
        let Some(part) = self.candidate(kind) else { return Some(false) };
        self.add(part).map(|()| true)
    }

    /// `rich`, or a part of the kind `simple` if that explains nearly as much.
    fn simplest(&self, rich: Part, simple: &Part) -> Part {
        let suffices = |simple: &Part| self.share(simple) > MOST_OF_IT * self.share(&rich);
        self.candidate(simple).filter(suffices).unwrap_or(rich)
    }

    fn add(&mut self, part: Part) -> Option<()> {
        self.insert(part)?;
        self.settle()
    }

    fn insert(&mut self, part: Part) -> Option<()> {
        let place = self.parts.partition_point(|known| known.rank() <= part.rank());
        self.parts.insert(place, part);
        self.fit_amplifier()
    }

    /// A new part of this kind, if one pays.
    fn candidate(&self, kind: &Part) -> Option<Part> {
        let is_new = !self.parts.iter().any(|known| known.is_like(kind));
        is_new.then(|| self.paying(kind, &self.view(kind)))?
    }

    /// The one rule for keeping a part: it matters, and it explains enough of the error on samples
    /// that it has not seen.
    fn paying(&self, kind: &Part, view: &View) -> Option<Part> {
        crate::progress::step();
        let part = kind.fitted(&view.evidence(false));
        let share = match &part {
            // It says nothing of other samples, and has tested each of its own.
            Part::Glitch(mask) => return (!mask.0.is_empty()).then_some(part),
            Part::Turn(track) | Part::Phase(track) | Part::Gain(track)
                if self.is_behind_slow_memory =>
            {
                BESIDE_SLOW_MEMORY[usize::from(track.intervals() > STIFF_INTERVALS)]
            }
            _ => WORTHWHILE,
        };
        let effect = part.effect(&view.modelled);
        let matters = self.energy(&effect) > NEGLIGIBLE * self.energy(&view.modelled);
        let errors = [&view.error[..], &taken_from(&view.error, effect)];
        (matters && self.grid.pays(&self.grid.split.held_out, errors, share)).then_some(part)
    }

    /// Drops the parts that only stood in for one that was found later.
    fn prune(&mut self) -> Option<()> {
        while let Some(at) = self.parts.iter().position(|part| self.is_idle(part)) {
            self.parts.remove(at);
            self.fit_amplifier()?;
            self.settle()?;
        }
        Some(())
    }

    fn is_left_of_the_sent_image(&self, part: &Part) -> bool {
        let sent = self.sent_image().map_or(0.0, |mirror| self.share(&Part::Sent(mirror)));
        self.share(part) < LEFT_OF_AN_IMAGE * sent
    }

    fn is_idle(&self, part: &Part) -> bool {
        match part {
            Part::Glitch(mask) if mask.0.is_empty() => true,
            Part::Band(_) => false,
            Part::Image(_) | Part::Skew(_) if self.is_left_of_the_sent_image(part) => true,
            _ => self.paying(part, &self.view(part).without(part)).is_none(),
        }
    }
}
