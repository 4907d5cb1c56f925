//! Undoes what the receiver did to an output that faces its input.

use std::f64::consts::TAU;

use dpd_signal::carrier::{self, Removed};
use dpd_signal::metrics::{nmse_db, ratio_db};

use super::timing::Relation;
use super::{Facing, Log, image, skew};
use crate::flaws::{self, Wishes};
use crate::{CaptureOptions, Cause, Code, Contribution, Finding};

/// Repairs that change the output by more than this cannot be left out of a part of it.
const ESSENTIAL_DB: f64 = -20.0;
/// No model can be fitted while the phase moves by more than this, or beside a larger DC offset.
const GROSS_TURN: f64 = 1.0;
const GROSS_DC_DB: f64 = -25.0;

/// Only the first `known` samples are fitted and changed, since the rest are a test split.
pub(super) fn restore(
    facing: &mut Facing,
    relation: &Relation,
    known: Option<usize>,
    options: &CaptureOptions,
    log: &mut Log,
) {
    if relation.is_mirrored {
        facing.y.iter_mut().for_each(|sample| *sample = sample.conj());
        let fault = "The output's spectrum is mirrored: I and Q are swapped, or one is conjugated.";
        log.repairs.push((fault.to_owned(), "It was mirrored back."));
    }
    let known = known.map_or(facing.x.len(), |known| known.min(facing.x.len()));
    skew::remove(facing, relation, known, options, log);
    let removed = restore_carrier(facing, relation.frequency, known, log);
    let faults = [
        removed.frequency.map(|cycles| flaws::frequency_offset(cycles, options.sample_rate_hz)),
        removed.drift_rad.map(flaws::phase_drift),
        removed.dc_db.map(flaws::dc_offset),
    ];
    log.repairs.extend(faults.into_iter().flatten().map(|fault| (fault, "It was removed.")));
    log.removed = removed.dc_db.map_or(0.0, |db| 10f64.powf(db / 10.0));
    image::remove(facing, removed.frequency.unwrap_or(0.0), known, options, log);

    let band = options.receiver_share().unwrap_or_default();
    let is_sent = log.findings.iter().any(|finding| finding.code == Code::Image);
    let is_settled = is_sent || options.keep.contains(&Cause::Image) && !log.flaws.is_empty();
    let shift = (!is_settled).then(|| removed.frequency.unwrap_or(0.0));
    let wishes =
        Wishes { band, shift, keep: &options.keep, sample_rate_hz: options.sample_rate_hz };
    let found = flaws::remove(&mut facing.x[..known], &mut facing.y[..known], &wishes);
    let found = found.unwrap_or_default();
    // A cut in a loop would cost far more than those few samples.
    if !facing.is_looped() && known == facing.x.len() {
        facing.keep(found.unrestored..known - found.unrestored);
    }
    (log.seen_band, log.residual) = (found.seen_band, found.residual);
    // Only a note, since an image also counts as sent where neither order fits better.
    let sent = found.sent_image.map(|share| image::of_transmitter(ratio_db(share, 1.0)));
    log.findings.extend(sent.map(|message| Finding::info(Code::Image, message)));
    found.flaws.into_iter().for_each(|(flaw, sentence)| log.add(flaw, sentence));
}

impl Log {
    /// Flaws of one cause, such as two spurs, make one entry of the budget.
    pub(super) fn add(&mut self, flaw: Contribution, sentence: String) {
        let remedy = match (flaw.removed, flaw.code) {
            (false, _) => "It was left in, as `keep` asks.",
            (true, Cause::ReceiverBand | Cause::Glitch) => {
                "A model of the amplifier stands in for what is missing."
            }
            (true, _) => "It was removed.",
        };
        match flaw.code {
            Cause::Glitch => {
                self.findings.push(Finding::warning(Code::Gaps, format!("{sentence} {remedy}")))
            }
            _ => self.repairs.push((sentence, remedy)),
        }
        if flaw.removed && flaw.code != Cause::ReceiverBand {
            self.removed += flaw.share();
        }
        match self.flaws.iter_mut().find(|known| known.code == flaw.code) {
            Some(known) => {
                *known = Contribution::new(flaw.code, known.share() + flaw.share(), flaw.removed)
            }
            None => self.flaws.push(flaw),
        }
    }
}

/// What is too gross for a model to be fitted beside it, or all that can be told of tones.
fn restore_carrier(facing: &mut Facing, coarse: f64, known: usize, log: &mut Log) -> Removed {
    let Facing { x, y, .. } = facing;
    let mut restored = y[..known].to_vec();
    let removed = carrier::restore(&x[..known], &mut restored, coarse);
    let turn = removed.frequency.map_or(0.0, |cycles| TAU * cycles.abs() * known as f64);
    let is_gross = turn + removed.drift_rad.unwrap_or(0.0) > GROSS_TURN
        || removed.dc_db.is_some_and(|db| db > GROSS_DC_DB);
    let is_essential = known < x.len() && nmse_db(&restored, &y[..known]) >= ESSENTIAL_DB;
    if is_essential {
        log.repaired_test = true;
        return carrier::restore(x, y, coarse);
    }
    if !is_gross && flaws::block(&x[..known]).is_some() {
        return Removed::default();
    }
    y[..known].copy_from_slice(&restored);
    removed
}
