//! The amplifier's stand-in and the receiver's parts, fitted in turns.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Range;

use dpd_model::polynomial::{Detail, Regression};
use dpd_signal::faults::slip;
use dpd_signal::metrics::energy;
use dpd_signal::{Complex64, Fft};

use super::Wishes;
use super::band::Band;
use super::held_out::{Grid, difference, taken_from};
use super::mirror::Mirror;
use super::modulator::behind_image;
use super::part::{Evidence, Part};
use super::step::Step;
use super::tone::Tone;
use super::track::Track;

/// The samples that the stand-in is fitted to. It needs more where it sees only part of the band.
const SAMPLES: usize = 8192;
const SAMPLES_IN_A_BAND: usize = 32_768;
/// The share of the held-out error that a part must explain.
const WORTHWHILE: f64 = 0.01;
/// What slow memory leaves looks like a supple track, so beside it a track must explain more.
const BESIDE_SLOW_MEMORY: [f64; 2] = [0.1, 0.3];
const STIFF_INTERVALS: usize = 16;
/// A band puts a model in place of what was measured, and so must explain more.
const OF_A_BAND: f64 = 0.05;
/// A flaw below this share of the output's power harms nothing.
const NEGLIGIBLE: f64 = 1e-7;
/// The turns end when one lowers the error by less than this share.
const SETTLED: f64 = 0.03;
const MOST_TURNS: usize = 8;
/// One flaw can hide another, so the search is repeated. The band costs most, and comes last.
const MOST_SEARCHES: usize = 6;
const MOST_PARTS: usize = 16;

#[derive(Clone)]
pub struct Estimate<'a> {
    input: &'a [Complex64],
    output: &'a [Complex64],
    pub grid: &'a Grid,
    pub parts: Vec<Part>,
    /// The stand-in's output.
    pub modelled: Vec<Complex64>,
    /// What the stand-in and the parts leave.
    pub error: Vec<Complex64>,
    seeks_band: bool,
    untried_image: Option<Mirror>,
    /// The share of an image that is the transmitter's, and so no flaw of the capture.
    pub sent_image: Option<f64>,
    /// Whether a band was suspected, even if it did not pay.
    doubts_band: bool,
    is_behind_slow_memory: bool,
}

impl<'a> Estimate<'a> {
    /// `None` if nothing can be fitted.
    pub fn find(
        input: &'a [Complex64],
        output: &'a [Complex64],
        grid: &'a Grid,
        wishes: &Wishes,
    ) -> Option<Self> {
        let band = wishes.band;
        let untried_image = wishes.shift.map(|frequency| Mirror { frequency, ..Mirror::default() });
        let given = band.filter(|&width| width < 1.0).map(|width| Band::given(width, grid));
        let (parts, [modelled, error]) =
            (Vec::from_iter(given.map(Part::Band)), Default::default());
        let (seeks_band, doubts_band, is_behind_slow_memory) = (band.is_none(), false, false);
        Self {
            input,
            output,
            grid,
            parts,
            modelled,
            error,
            seeks_band,
            untried_image,
            sent_image: None,
            doubts_band,
            is_behind_slow_memory,
        }
        .completed()
    }

    /// The same capture, with `sent` as what slow memory makes of its input.
    pub fn behind<'b>(&self, sent: &'b [Complex64]) -> Option<Estimate<'b>>
    where
        'a: 'b,
    {
        let mut estimate = Estimate { input: sent, is_behind_slow_memory: true, ..self.clone() };
        estimate.parts.retain(|part| !part.is_track());
        estimate.completed()
    }

    fn completed(mut self) -> Option<Self> {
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

    /// What is left of the held-out samples by tracks that have not seen them.
    pub fn held_out_error(&self) -> f64 {
        let mut error = self.error.clone();
        for part in self.parts.iter().filter(|part| part.is_track()) {
            let blind = part.fitted(&self.evidence(&self.error_without(part), false));
            let change = difference(&blind.effect(&self.modelled), &part.effect(&self.modelled));
            error = difference(&error, &change);
        }
        self.grid.split.held_out.iter().map(|block| energy(&error[block.clone()])).sum()
    }

    /// The error as it stood before the parts were undone.
    pub fn into_recorded_error(mut self) -> Vec<Complex64> {
        self.parts.iter().rev().for_each(|part| part.redo_on_error(&mut self.error));
        self.error
    }

    /// Slow memory passes for a track, and hides a band.
    pub fn depends_on_slow_memory(&self) -> bool {
        self.has_track() || self.doubts_band || self.band().is_some()
    }

    pub fn has_track(&self) -> bool {
        self.parts.iter().any(Part::is_track)
    }

    pub fn band(&self) -> Option<&Band> {
        self.parts
            .iter()
            .find_map(|part| if let Part::Band(band) = part { Some(band) } else { None })
    }

    /// The output without the chosen parts. It keeps the gain of its last quarter, which is the best
    /// guess at what follows.
    pub fn cleaned(&self, is_chosen: impl Fn(&Part) -> bool) -> Vec<Complex64> {
        let (mut output, mut latest) = (self.output.to_vec(), Complex64::ZERO);
        let last = self.grid.inner.end - self.grid.inner.len() / 4..self.grid.inner.end;
        let mean =
            |track: &Track| last.clone().map(|n| track.at(n)).sum::<f64>() / last.len() as f64;
        for part in self.parts.iter().filter(|part| is_chosen(part)) {
            part.undo(&mut output, &self.modelled);
            match part {
                Part::Gain(track) => latest.re += mean(track),
                Part::Phase(track) => latest.im += mean(track),
                Part::Step(step) => latest += step.at(last.end),
                _ => {}
            }
        }
        let gain = latest.exp();
        output.iter_mut().for_each(|y| *y *= gain);
        output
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

    fn settle(&mut self) -> Option<()> {
        for _ in 0..if self.parts.is_empty() { 0 } else { MOST_TURNS } {
            let before = self.energy(&self.error);
            for at in 0..self.parts.len() {
                let error = self.error_without(&self.parts[at]);
                self.parts[at] = self.parts[at].fitted(&self.evidence(&error, true));
                self.error = Vec::new();
                self.error = taken_from(&error, self.parts[at].effect(&self.modelled));
            }
            self.fit_amplifier()?;
            if self.energy(&self.error) > (1.0 - SETTLED) * before {
                break;
            }
        }
        Some(())
    }

    fn fit_amplifier(&mut self) -> Option<()> {
        (self.modelled, self.error) = Default::default();
        let mut cleaned = self.undone().into_owned();
        self.modelled = self.stand_in(&cleaned)?;
        if let Some(band) = self.band() {
            cleaned = taken_from(&cleaned, band.lost(&self.modelled));
        }
        cleaned.iter_mut().zip(&self.modelled).for_each(|(y, modelled)| *y -= modelled);
        self.error = cleaned;
        Some(())
    }

    /// The output with every part undone but the band.
    fn undone(&self) -> Cow<'a, [Complex64]> {
        let mut output = Cow::Borrowed(self.output);
        let parts = self.parts.iter().filter(|part| !matches!(part, Part::Band(_)));
        parts.for_each(|part| part.undo(output.to_mut(), &self.modelled));
        output
    }

    fn stand_in(&self, target: &[Complex64]) -> Option<Vec<Complex64>> {
        let Some(band) = self.band() else {
            return self.polynomial(target, &self.runs(None), Detail::Brief);
        };
        let (runs, fft) = (self.runs(Some(band)), RefCell::new(Fft::new(band.run())));
        let flat_bins = |run: &mut Vec<Complex64>| band.flat_bins(run, &mut fft.borrow_mut());
        let mut regression = Regression::new(self.input, target, &runs, Detail::Full);
        regression.filter = Some(&flat_bins);
        Some(regression.solve()?.0.apply(self.input))
    }

    fn polynomial(
        &self,
        target: &[Complex64],
        runs: &[Range<usize>],
        detail: Detail,
    ) -> Option<Vec<Complex64>> {
        Some(Regression::new(self.input, target, runs, detail).solve()?.0.apply(self.input))
    }

    fn runs(&self, band: Option<&Band>) -> Vec<Range<usize>> {
        let (most, len) = match band {
            Some(band) => (SAMPLES_IN_A_BAND.max(8 * band.run()), band.run()),
            None => (SAMPLES, Regression::RUN),
        };
        Regression::runs(self.input, self.grid.inner.clone(), most, len)
    }

    fn evidence<'b>(&'b self, error: &'b [Complex64], uses_all: bool) -> Evidence<'b> {
        Evidence { modelled: &self.modelled, error, grid: self.grid, uses_all }
    }

    fn error_without(&self, part: &Part) -> Vec<Complex64> {
        let mut error = part.effect(&self.modelled);
        error.iter_mut().zip(&self.error).for_each(|(effect, rest)| *effect += rest);
        error
    }

    pub fn energy(&self, signal: &[Complex64]) -> f64 {
        energy(&signal[self.grid.inner.clone()])
    }
}
