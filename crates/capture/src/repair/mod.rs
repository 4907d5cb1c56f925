//! Undoes what the measurement did to the output, so that only the amplifier is left.
//!
//! The input's samples are never changed: it is only cut, so [`Aligned::offset`] indexes its file.

mod breaks;
mod gaps;
mod intermediate;
mod rates;
mod receiver;
mod timing;

use dpd_signal::align::{AlignError, Aligned, align_at, refine_delay, validate};
use dpd_signal::metrics::{energy, peak, ratio_db};
use dpd_signal::seam::align_round;
use dpd_signal::{Complex64, align};
use gaps::Gaps;
pub(super) use intermediate::make_complex;
pub(super) use timing::periods;
use timing::{Facing, Relation};

use super::flaws::Traits;
use super::numbers::fixed;
use super::{CaptureOptions, Code, Contribution, Finding, Repairs, correction, flaws};

/// A capture counts as aligned within this many samples, if they add no more than this to its error.
const ALIGNED: f64 = 0.02;
const UNNOTICED_DB: f64 = 0.05;

/// Two signals as they were read.
#[derive(Clone)]
pub(super) struct Raw {
    pub x: Vec<Complex64>,
    pub y: Vec<Complex64>,
    /// The sample rates that the files state, if they differ.
    pub rates: Option<[f64; 2]>,
    /// Where in the input a data set's test split begins.
    pub test_start: Option<usize>,
}

/// What was found, in sentences.
#[derive(Default)]
struct Log {
    /// Each fault that can be repaired, and what was done about it.
    repairs: Vec<(String, &'static str)>,
    findings: Vec<Finding>,
    /// The power of the flaws that were removed, against what remains.
    removed: f64,
    repaired_test: bool,
    flaws: Vec<Contribution>,
    traits: Traits,
}

pub(super) struct Repaired {
    pub aligned: Aligned,
    pub findings: Vec<Finding>,
    /// What one gain and one delay leave of the output as it was recorded, with its flaws.
    pub linear_nmse_db: f64,
    /// Repairs were fitted to the test split too, so that an error on it would flatter.
    pub repaired_test: bool,
    pub flaws: Vec<Contribution>,
    pub traits: Traits,
}

pub(super) fn align(raw: Raw, options: &CaptureOptions) -> Result<Repaired, AlignError> {
    let mut log = Log::default();
    // With repairs off they are still tried on a copy, to be able to say what is wrong.
    let untouched = (options.repairs != Repairs::On).then(|| raw.clone());
    let mut aligned = repair(raw, options, &mut log)?;
    let mut findings = log.findings;
    let Some(Raw { mut x, mut y, .. }) = untouched else {
        findings.extend(alignment(&aligned, options));
        let told = |(fault, remedy)| Finding::info(Code::Repair, format!("{fault} {remedy}"));
        findings.extend(log.repairs.into_iter().map(told));
        let error = 10f64.powf(aligned.linear_nmse_db / 10.0);
        let linear_nmse_db = ratio_db(error + log.removed, 1.0 + log.removed);
        return Ok(Repaired {
            aligned,
            findings,
            linear_nmse_db,
            repaired_test: log.repaired_test,
            flaws: log.flaws,
            traits: log.traits,
        });
    };

    let delay = aligned.calibration.delay;
    if options.repairs == Repairs::Off && delay.abs() >= 0.1 {
        log.repairs.push((format!("The output is delayed by {} samples.", fixed(delay, 2)), ""));
    }
    let told = |(fault, _)| {
        Finding::warning(Code::Repair, format!("{fault} Set `repairs` to `on` to correct it."))
    };
    findings.extend(log.repairs.into_iter().map(told));
    Gaps::blank(&mut x, &mut y);
    aligned = match (options.correction, options.repairs) {
        (true, Repairs::Off) => correction::align(&x, &y, 0),
        (true, _) => correction::align(&x, &y, correction::lag(&x, &y)),
        (false, Repairs::Off) => only_scaled(&x, &y)?,
        (false, _) => align::align(&x, &y)?,
    };
    findings.extend(alignment(&aligned, options));
    Ok(Repaired {
        linear_nmse_db: aligned.linear_nmse_db,
        aligned,
        findings,
        repaired_test: false,
        flaws: log.flaws.into_iter().map(|flaw| Contribution { removed: false, ..flaw }).collect(),
        traits: log.traits,
    })
}

fn repair(raw: Raw, options: &CaptureOptions, log: &mut Log) -> Result<Aligned, AlignError> {
    let Raw { mut x, mut y, rates, test_start } = raw;
    let mut gaps = Gaps::blank(&mut x, &mut y);
    validate(&x, &y)?;
    if !options.correction {
        flaws::tame_wild(&mut y);
    }
    // At unit scale no product of two samples can overflow.
    let scale = if options.correction { 1.0 } else { peak(&x) / peak(&y) };
    y.iter_mut().for_each(|sample| *sample *= scale);
    if let Some(rates) = rates {
        gaps.stretch_output(rates::equalise(&x, &mut y, rates, log));
    }
    validate(&x, &y)?;

    let relation = match options.correction {
        true => Relation::weak(correction::lag(&x, &y)),
        false => breaks::for_the_most(&x, &y, Relation::find(&x, &y)),
    };
    let mut facing = Facing::new(x, y, relation.lag, log);
    gaps.avoid(&mut facing, &relation, options.repairs, log);
    if relation.is_firm {
        let known = test_start.map(|start| start.saturating_sub(facing.input_index(0)));
        receiver::restore(&mut facing, &relation, known, options, log);
    }
    let lag = facing.lag;
    let (x, y, first) = facing.into_input_order();
    validate(&x, &y)?;

    let mut aligned = match options.correction {
        true => correction::align(&x, &y, 0),
        false if relation.is_linear => align_finely(&x, &y, lag)?,
        false => align_at(&x, &y, 0.0)?,
    };
    aligned.offset += first;
    aligned.calibration.delay += lag as f64;
    aligned.calibration.gain /= scale;
    Ok(aligned)
}

/// A capture that comes aligned keeps its timing. What little delay it has is the amplifier's, and a
/// predistorter then makes the output line up with the input sample by sample.
fn align_finely(x: &[Complex64], y: &[Complex64], lag: i64) -> Result<Aligned, AlignError> {
    let delay = refine_delay(x, y, 0);
    let shifted = align_round(x, y, delay)?;
    let as_it_came =
        (lag == 0 && delay.abs() < ALIGNED).then(|| align_at(x, y, 0.0)).transpose()?;
    Ok(as_it_came
        .filter(|own| own.linear_nmse_db < shifted.linear_nmse_db + UNNOTICED_DB)
        .unwrap_or(shifted))
}

/// Equal power, with delay and phase left in.
fn only_scaled(x: &[Complex64], y: &[Complex64]) -> Result<Aligned, AlignError> {
    let mut aligned = align_at(x, y, 0.0)?;
    let gain = aligned.calibration.gain;
    let level = gain.norm() * (energy(&aligned.output) / energy(&aligned.input)).sqrt();
    aligned.output.iter_mut().for_each(|sample| *sample *= gain / level);
    aligned.calibration.gain = level.into();
    Ok(aligned)
}

pub(super) fn alignment(aligned: &Aligned, options: &CaptureOptions) -> Option<Finding> {
    let align::Calibration { gain, delay, .. } = aligned.calibration;
    let gain_db = fixed(20.0 * gain.norm().log10(), 1);
    let (samples, phase) = (fixed(delay, 2), fixed(gain.arg().to_degrees(), 0));
    Some(Finding::info(
        Code::Alignment,
        match (options.correction, options.repairs) {
            (true, _) if delay == 0.0 => return None,
            (true, _) => format!("Removed a delay of {samples} samples."),
            (false, Repairs::Off) => {
                format!("Repairs are off: only a gain of {gain_db} dB was removed.")
            }
            (false, _) => format!(
                "Removed a delay of {samples} samples, a gain of {gain_db} dB and a phase of {phase}°."
            ),
        },
    ))
}
