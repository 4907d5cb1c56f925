//! Which parts an estimate has: each is tried, and stays only while it pays.

use dpd_model::polynomial::{Detail, Regression};
use dpd_signal::Complex64;
use dpd_signal::faults::slip;

use super::Estimate;
use crate::flaws::band::Band;
use crate::flaws::held_out::{difference, taken_from};
use crate::flaws::modulator::behind_image;
use crate::flaws::part::Part;
use crate::flaws::step::Step;
use crate::flaws::tone::Tone;
use crate::flaws::track::Track;

/// The share of the held-out error that a part must explain.
const WORTHWHILE: f64 = 0.01;
/// What slow memory leaves looks like a supple track, so beside it a track must explain more.
const BESIDE_SLOW_MEMORY: [f64; 2] = [0.1, 0.3];
const STIFF_INTERVALS: usize = 16;
/// A band puts a model in place of what was measured, and so must explain more.
const OF_A_BAND: f64 = 0.05;
/// A flaw below this share of the output's power harms nothing.
const NEGLIGIBLE: f64 = 1e-7;
/// One flaw can hide another, so the search is repeated. The band costs most, and comes last.
const MOST_SEARCHES: usize = 6;
const MOST_PARTS: usize = 16;

impl Estimate<'_> {
    pub(super) fn completed(mut self) -> Option<Self> {
        self.fit_amplifier()?;
        self.settle()?;
        for _ in 0..MOST_SEARCHES {
            let known = self.parts.len();
            self.search()?;
            if self.parts.len() > known {
                continue;
            }
            self.search_image()?;
            if self.seeks_band && self.band().is_none() {
                self.search_band()?;
            }
            if self.parts.len() == known {
                break;
            }
        }
        self.prune()?;
        Some(self)
    }

    /// The parts with the fewest parameters come first.
    fn search(&mut self) -> Option<()> {
        let is_dc = |part: &Part| matches!(part, Part::Tone(tone) if tone.frequency == 0.0);
        if !self.parts.iter().any(is_dc) {
            self.try_part(&Part::Tone(Tone::default()))?;
        }
        while let Some(tone) = Tone::suspected(&self.evidence(&self.error, true)) {
            if self.parts.len() >= MOST_PARTS || !self.try_part(&Part::Tone(tone))? {
                break;
            }
        }
        while let Some(step) = Step::suspected(&self.evidence(&self.error, true)) {
            if self.parts.len() >= MOST_PARTS || !self.try_part(&Part::Step(step))? {
                break;
            }
        }
        for part in [Part::Clock(0.0), Part::Phase(Track::default()), Part::Gain(Track::default())]
        {
            if self.parts.iter().all(|known| known.rank() != part.rank()) {
                self.try_part(&part)?;
            }
        }
        Some(())
    }

    /// Takes a part of this kind if it pays, and says whether it did.
    fn try_part(&mut self, kind: &Part) -> Option<bool> {
        let Some(part) = self.paying(kind, &self.error) else { return Some(false) };
        self.add(part)?;
        self.settle().map(|()| true)
    }

    fn add(&mut self, part: Part) -> Option<()> {
        let place = self.parts.partition_point(|known| known.rank() <= part.rank());
        self.parts.insert(place, part);
        self.fit_amplifier()
    }

    /// An image is the receiver's only if that order fits clearly better than the transmitter's.
    fn search_image(&mut self) -> Option<()> {
        let part = self.untried_image.and_then(|kind| self.paying(&Part::Image(kind), &self.error));
        let Some(Part::Image(mirror)) = part else { return Some(()) };
        self.untried_image = None;
        let mut received = self.clone();
        received.add(Part::Image(mirror))?;
        received.settle()?;

        let mut cleaned = self.undone().into_owned();
        if let Some(band) = self.band() {
            cleaned = difference(&cleaned, &band.lost(&self.modelled));
        }
        let sent = behind_image(self.input, &cleaned, &self.runs(None), mirror.taps)?;
        let errors = [&difference(&cleaned, &sent)[..], &received.error];
        if self.grid.pays(&self.grid.split.held_out, errors, WORTHWHILE) {
            *self = received;
        } else {
            self.sent_image =
                Some(self.energy(&mirror.of(&self.modelled)) / self.energy(&self.modelled));
        }
        Some(())
    }

    /// The band changes how the stand-in is fitted, so two whole estimates are compared.
    fn search_band(&mut self) -> Option<()> {
        let cleaned = self.undone();
        let runs = self.runs(None);
        let curve = Regression::new(self.input, &cleaned, &runs, Detail::Static).solve()?.0;
        let least = OF_A_BAND * self.energy(&self.error) / self.grid.inner.len() as f64;
        let Some(band) = Band::suspected(self.input, &cleaned, &curve, least, self.grid) else {
            return Some(());
        };
        self.doubts_band = true;
        let mut narrow = self.clone();
        narrow.add(Part::Band(band.clone()))?;
        let band = band.fitted(&narrow.evidence(&narrow.error, false));
        let after = difference(&narrow.error, &band.lost(&narrow.modelled));
        let wide = self.polynomial(&cleaned, &self.runs(Some(&band)), Detail::Full)?;
        let before = difference(&cleaned, &wide);
        if self.grid.pays(&band.split(&cleaned).held_out, [&before, &after], OF_A_BAND) {
            *self = narrow;
            self.settle()?;
        }
        Some(())
    }

    /// A part of this kind, if one explains enough of `error` on samples that it has not seen.
    fn paying(&self, kind: &Part, error: &[Complex64]) -> Option<Part> {
        crate::progress::step();
        let part = kind.fitted(&self.evidence(error, false));
        let effect = part.effect(&self.modelled);
        let matters = self.energy(&effect) > NEGLIGIBLE * self.energy(&self.modelled);
        let errors = [error, &taken_from(error, effect)];
        let share = match &part {
            Part::Phase(track) | Part::Gain(track) if self.is_behind_slow_memory => {
                BESIDE_SLOW_MEMORY[usize::from(track.intervals() > STIFF_INTERVALS)]
            }
            _ => WORTHWHILE,
        };
        (matters && self.grid.pays(&self.grid.split.held_out, errors, share)).then_some(part)
    }

    /// Drops the parts that only stood in for one that was found later.
    fn prune(&mut self) -> Option<()> {
        let is_idle = |own: &Self, part: &Part| match part {
            Part::Band(_) => false,
            // A lost sample is a step, which no steady clock makes.
            Part::Clock(_) if slip(&own.modelled, &own.undone()).is_some() => true,
            _ => own.paying(part, &own.error_without(part)).is_none(),
        };
        while let Some(at) = self.parts.iter().position(|part| is_idle(self, part)) {
            self.parts.remove(at);
            self.fit_amplifier()?;
            self.settle()?;
        }
        Some(())
    }
}
