//! The amplifier's stand-in and the receiver's parts, fitted in turns.

mod search;

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Range;

use dpd_model::polynomial::{Detail, Regression};
use dpd_signal::metrics::energy;
use dpd_signal::{Complex64, Fft};

use super::Wishes;
use super::band::Band;
use super::held_out::{Grid, difference, taken_from};
use super::mirror::Mirror;
use super::part::{Evidence, Part};
use super::track::Track;

/// The samples that the stand-in is fitted to. It needs more where it sees only part of the band.
const SAMPLES: usize = 8192;
const SAMPLES_IN_A_BAND: usize = 32_768;
/// The turns end when one lowers the error by less than this share.
const SETTLED: f64 = 0.03;
const MOST_TURNS: usize = 8;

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
        crate::progress::step();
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
