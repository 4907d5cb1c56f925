//! Samples that are missing: not numbers at all, dropouts, or lost on their way.

use std::ops::Range;

use dpd_signal::Complex64;
use dpd_signal::faults::{dropouts, runs};
use dpd_signal::metrics::energy;

use super::breaks::{self, Break};
use super::timing::Relation;
use super::{Facing, Log};
use crate::numbers::fixed;
use crate::{Code, Finding, Repairs};

/// Samples beside a gap that are left out with it, since filters smear it.
const MARGIN: usize = 8;
const SIDES: [&str; 2] = ["input", "output"];

/// The runs that were not finite, in the input and in the output.
pub(super) struct Gaps {
    runs: [Vec<Range<usize>>; 2],
    /// Output samples now, for each one in its file.
    stretch: f64,
}

impl Gaps {
    /// Replaces what is not finite by zero, so that the signals can be aligned.
    pub fn blank(x: &mut [Complex64], y: &mut [Complex64]) -> Self {
        let runs = [x, y].map(|signal| {
            let runs = runs(signal.len(), |n| !signal[n].is_finite());
            // With nothing else in it, a signal is refused for what it is and not as silent.
            if runs.first() != Some(&(0..signal.len())) {
                runs.iter().for_each(|run| signal[run.clone()].fill(Complex64::ZERO));
            }
            runs
        });
        Self { runs, stretch: 1.0 }
    }

    pub fn stretch_output(&mut self, ratio: f64) {
        self.stretch = ratio;
    }

    /// Reports every gap and keeps the longest stretch without one, if that is worth fitting.
    ///
    /// Dropouts show only against a partner that the signal is firmly tied to.
    pub fn avoid(&self, facing: &mut Facing, relation: &Relation, repairs: Repairs, log: &mut Log) {
        let len = facing.x.len();
        let in_file = |side: usize, n: usize| match side {
            0 => facing.input_index(n),
            _ => ((facing.y_start + n) as f64 / self.stretch).round() as usize,
        };
        let (mut faults, mut bad, mut has_nan) = (Vec::new(), Vec::new(), false);
        let mut dropped = Vec::new();
        for (side, own) in self.runs.iter().enumerate() {
            let touches = |from: usize, to: usize| {
                own.get(own.partition_point(|run| run.end <= from))
                    .is_some_and(|run| run.start <= to)
            };
            let step = if side == 1 { (1.0 / self.stretch) as usize } else { 0 };
            let is_blank =
                |n: usize| touches(in_file(side, n).saturating_sub(step), in_file(side, n) + step);
            if let Some(first) = own.first() {
                let count: usize = own.iter().map(Range::len).sum();
                faults.push(format!(
                    "The {} has NaN or infinite values: {count} in all, the first at sample {}.",
                    SIDES[side], first.start
                ));
                bad.extend(runs(len, is_blank));
                has_nan = true;
            }
            let [signal, partner] = [[&facing.x, &facing.y], [&facing.y, &facing.x]][side];
            let mut lost = if relation.is_firm { dropouts(signal, partner) } else { Vec::new() };
            lost.retain(|run| !is_blank((run.start + run.end) / 2));
            let is_padding =
                |run: &mut Range<usize>| (run.start == 0 || run.end == len) && 20 * run.len() < len;
            for run in lost.extract_if(.., is_padding) {
                let (count, end) = (run.len(), if run.start == 0 { "first" } else { "last" });
                let fault =
                    format!("The {}'s {end} {count} samples are only padding.", SIDES[side]);
                log.repairs.push((fault, "They were left out."));
                bad.push(run);
            }
            if let Some(first) = lost.first() {
                let count: usize = lost.iter().map(Range::len).sum();
                dropped.push(format!(
                    "The {} has dropouts: {count} samples in all, the first at sample {}.",
                    SIDES[side],
                    in_file(side, first.start)
                ));
            }
            bad.extend(lost);
        }
        let breaks = match relation.is_firm {
            true => breaks::find(&facing.x, &facing.y, relation, &bad),
            false => Vec::new(),
        };
        // Beyond a break, each signal's lulls face the other's peaks and pass for dropouts.
        faults.extend(breaks.first().map_or(dropped, |first| vec![describe(first, facing)]));
        let code = if has_nan || breaks.is_empty() { Code::Gaps } else { Code::Slip };
        bad.extend(breaks.iter().map(|own| own.within.clone()));
        let (faults, best) = (faults.join(" "), fullest_between(bad, &facing.x));
        if faults.is_empty() {
            return facing.keep(best);
        }
        let is_enough = 10.0 * energy(&facing.x[best.clone()]) >= energy(&facing.x);
        log.findings.push(if repairs == Repairs::On && is_enough {
            let (count, from) = (best.len(), facing.input_index(best.start));
            facing.keep(best);
            if !breaks.is_empty() {
                facing.retime(relation);
            }
            Finding::warning(
                code,
                format!(
                    "{faults} Only the longest intact segment is used: {count} samples from input \
                 sample {from} on. Capture again to use more."
                ),
            )
        } else {
            let advice = match repairs {
                Repairs::On => "No intact segment spans a tenth of the capture. Capture again.",
                _ => "Capture again, or set `repairs` to `on` to use the longest intact segment.",
            };
            let finding = if has_nan { Finding::error } else { Finding::warning };
            finding(code, format!("{faults} {advice}"))
        });
    }
}

fn describe(Break { within, jump }: &Break, facing: &Facing) -> String {
    let effect = jump.map_or("the output does not follow the input".to_owned(), |jump| {
        format!("the delay changes by {} samples", fixed(jump, 1))
    });
    let [from, to] = [within.start, within.end - 1].map(|n| facing.input_index(n));
    format!(
        "Between input samples {from} and {to} {effect}: the receiver lost samples, or kept stale ones."
    )
}

/// The stretch that holds the most of `signal`. The longest may be idle time.
fn fullest_between(mut bad: Vec<Range<usize>>, signal: &[Complex64]) -> Range<usize> {
    bad.sort_by_key(|run| run.start);
    let (mut best, mut most, mut start) = (0..0, 0.0, 0);
    let end = signal.len() + MARGIN;
    for run in bad.into_iter().chain(std::iter::once(end..end)) {
        let stretch = start..run.start.saturating_sub(MARGIN);
        let held = signal.get(stretch.clone()).map_or(0.0, energy);
        if held > most {
            (best, most) = (stretch, held);
        }
        start = start.max(run.end + MARGIN);
    }
    best
}
