//! The amplifier's stand-in and the bench's parts, fitted in turns.

mod figures;
mod search;

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Range;

use dpd_model::polynomial::{Detail, Regression};
use dpd_signal::metrics::{energy, peak};
use dpd_signal::{Complex64, Fft};

use super::band::Band;
use super::held_out::{Grid, taken_from};
use super::part::{Evidence, Part, gains};
use super::skew::skewed;
use super::start::Start;

/// The samples that the stand-in is fitted to. It needs more where it sees only part of the band.
const SAMPLES: usize = 8192;
const SAMPLES_IN_A_BAND: usize = 32_768;
/// The turns end when one lowers the error by less than this share.
const SETTLED: f64 = 0.03;
const MOST_TURNS: usize = 8;

/// Which of the parts that not every capture can show are looked for.
#[derive(Clone, Copy)]
pub struct Sought {
    pub band: bool,
    pub image: bool,
}

/// Chooses a part, by its place in the list or by its kind.
type Choice<'a> = &'a dyn Fn(usize, &Part) -> bool;

#[derive(Clone)]
pub struct Estimate<'a> {
    input: &'a [Complex64],
    output: &'a [Complex64],
    pub grid: &'a Grid,
    pub parts: Vec<Part>,
    /// The stand-in's output.
    pub modelled: Vec<Complex64>,
    /// What the stand-in and the parts leave, ahead of the gains.
    error: Vec<Complex64>,
    /// The product of the parts' gains; empty if there are none.
    gains: Vec<Complex64>,
    sought: Sought,
    is_behind_slow_memory: bool,
}

/// The stand-in's output and the error, at the place where a part arises.
struct View<'a> {
    modelled: Cow<'a, [Complex64]>,
    error: Cow<'a, [Complex64]>,
    grid: &'a Grid,
}

impl View<'_> {
    fn evidence(&self, uses_all: bool) -> Evidence<'_> {
        Evidence { modelled: &self.modelled, error: &self.error, grid: self.grid, uses_all }
    }

    /// As if the estimate did not have `part`.
    fn without(self, part: &Part) -> Self {
        let mut error = part.effect(&self.modelled);
        error.iter_mut().zip(&*self.error).for_each(|(effect, rest)| *effect += rest);
        Self { error: error.into(), ..self }
    }

    /// Fits each of `parts` again, and leaves what they then leave.
    fn refit(mut self, parts: &mut [Part]) -> Self {
        for part in parts {
            self = self.without(part);
            *part = part.fitted(&self.evidence(true));
            self.error = taken_from(&self.error, part.effect(&self.modelled)).into();
        }
        self
    }
}

impl<'a> Estimate<'a> {
    /// `None` if nothing can be fitted.
    pub fn find(start: &'a Start, grid: &'a Grid, sought: Sought) -> Option<Self> {
        let estimate = Self {
            input: &start.input,
            output: &start.output,
            grid,
            parts: start.parts.clone(),
            modelled: Vec::new(),
            error: Vec::new(),
            gains: Vec::new(),
            sought,
            is_behind_slow_memory: false,
        };
        estimate.completed()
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

    /// The output without the chosen parts. It keeps the gain of its last quarter, which is the best
    /// guess at what follows.
    pub fn cleaned(&self, is_chosen: Choice) -> Vec<Complex64> {
        let those = |chosen: bool| {
            let parts = self.parts.iter().enumerate();
            parts.filter(move |(at, part)| is_chosen(*at, part) == chosen).map(|(_, part)| part)
        };
        let last = self.grid.inner.end - self.grid.inner.len() / 4..self.grid.inner.end;
        let mean = |part: &Part| match part {
            Part::Step(step) => step.at(last.end),
            _ => {
                last.clone().filter_map(|n| part.log_gain(n)).sum::<Complex64>() / last.len() as f64
            }
        };
        let latest = those(true).map(mean).sum::<Complex64>().exp();
        let mut output = self.undone(is_chosen).into_owned();
        multiply(&mut output, &gains(those(false), self.output.len()));
        output.iter_mut().for_each(|y| *y *= latest);
        output
    }

    /// The output without the chosen parts, and without any gain.
    fn undone(&self, is_chosen: Choice) -> Cow<'a, [Complex64]> {
        let undo = |output: &mut Cow<[Complex64]>, is_after_gains: bool| {
            for (at, part) in self.parts.iter().enumerate() {
                if part.is_after_gains() == is_after_gains && is_chosen(at, part) {
                    part.undo(output.to_mut(), &self.modelled);
                }
            }
        };
        let mut output = Cow::Borrowed(self.output);
        undo(&mut output, true);
        if !self.gains.is_empty() {
            output.to_mut().iter_mut().zip(&self.gains).for_each(|(y, gain)| *y /= gain);
        }
        undo(&mut output, false);
        output
    }

    /// What the stand-in is fitted to. It still lacks what a band has cut off.
    fn target(&self) -> Cow<'a, [Complex64]> {
        self.undone(&|_, part| !matches!(part, Part::Band(_) | Part::Clock(_)))
    }

    /// What the stand-in is given. A polynomial holds its gain beyond a peak of 1.
    fn drive(&self) -> Cow<'a, [Complex64]> {
        let mut drive = Cow::Borrowed(self.input);
        for part in self.parts.iter().rev() {
            drive = part.on_input(&drive).map_or(drive, Cow::Owned);
        }
        if let Cow::Owned(changed) = &mut drive {
            let top = peak(changed).max(1.0);
            changed.iter_mut().for_each(|x| *x /= top);
        }
        drive
    }

    fn ahead_of_gains(&self) -> View<'_> {
        View { modelled: Cow::from(&self.modelled), error: Cow::from(&self.error), grid: self.grid }
    }

    /// Where a part of this kind arises.
    fn view(&self, kind: &Part) -> View<'_> {
        let view = self.ahead_of_gains();
        if kind.is_after_gains() { self.as_recorded(view) } else { view }
    }

    fn as_recorded<'b>(&self, mut view: View<'b>) -> View<'b> {
        if !self.gains.is_empty() {
            multiply(view.modelled.to_mut(), &self.gains);
            multiply(view.error.to_mut(), &self.gains);
        }
        for part in &self.parts {
            if let Part::Skew(lag) = part {
                view.error = skewed(&view.error, *lag).into();
            }
        }
        view
    }

    fn settle(&mut self) -> Option<()> {
        for _ in 0..if self.parts.is_empty() { 0 } else { MOST_TURNS } {
            let before = self.energy(&self.error);
            self.refit_parts();
            self.fit_amplifier()?;
            if self.energy(&self.error) > (1.0 - SETTLED) * before {
                break;
            }
        }
        Some(())
    }

    /// It leaves the stand-in to be fitted anew.
    fn refit_parts(&mut self) {
        let mut parts = self.parts.clone();
        let border = parts.partition_point(Part::is_after_gains);
        let (after_gains, others) = parts.split_at_mut(border);
        // Moved, since a long capture has room for few copies.
        let modelled = std::mem::take(&mut self.modelled).into();
        let error = std::mem::take(&mut self.error).into();
        let view = View { modelled, error, grid: self.grid }.refit(others);
        if !after_gains.is_empty() {
            self.as_recorded(view).refit(after_gains);
        }
        self.parts = parts;
    }

    fn fit_amplifier(&mut self) -> Option<()> {
        crate::progress::step();
        (self.modelled, self.error, self.gains) = Default::default();
        self.gains = gains(&self.parts, self.output.len());
        let mut error = self.target().into_owned();
        self.modelled = self.stand_in(&error)?;
        if let Some(band) = self.band() {
            error = taken_from(&error, band.lost(&self.modelled));
        }
        error.iter_mut().zip(&self.modelled).for_each(|(y, modelled)| *y -= modelled);
        self.error = error;
        Some(())
    }

    fn stand_in(&self, target: &[Complex64]) -> Option<Vec<Complex64>> {
        if !self.grid.holds_a_model() {
            return Some(self.input.to_vec());
        }
        let Some(band) = self.band() else {
            return self.polynomial(target, &self.runs(None), Detail::Brief);
        };
        let (runs, fft) = (self.runs(Some(band)), RefCell::new(Fft::new(band.run())));
        let flat_bins = |run: &mut Vec<Complex64>| band.flat_bins(run, &mut fft.borrow_mut());
        let drive = self.drive();
        let mut regression = Regression::new(&drive, target, &runs, Detail::Full);
        regression.filter = Some(&flat_bins);
        Some(regression.solve()?.0.apply(&drive))
    }

    fn polynomial(
        &self,
        target: &[Complex64],
        runs: &[Range<usize>],
        detail: Detail,
    ) -> Option<Vec<Complex64>> {
        let drive = self.drive();
        Some(Regression::new(&drive, target, runs, detail).solve()?.0.apply(&drive))
    }

    fn runs(&self, band: Option<&Band>) -> Vec<Range<usize>> {
        let (most, len) = match band {
            Some(band) => (SAMPLES_IN_A_BAND.max(8 * band.run()), band.run()),
            None => (SAMPLES, Regression::RUN),
        };
        Regression::runs(self.input, self.grid.inner.clone(), most, len)
    }

    pub fn energy(&self, signal: &[Complex64]) -> f64 {
        energy(&signal[self.grid.inner.clone()])
    }
}

fn multiply(signal: &mut [Complex64], gains: &[Complex64]) {
    signal.iter_mut().zip(gains).for_each(|(sample, gain)| *sample *= gain);
}
