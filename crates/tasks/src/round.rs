//! Going on from a saved model: the next capture is put into that model's units and timing.

use std::ops::Range;

use dpd_capture::{Capture, CaptureOptions, Code, Finding};
use dpd_results::{Ends, Predistorter, SavedModel, Task};
use dpd_signal::Complex64;
use dpd_signal::align::{self, Calibration};
use dpd_signal::lag::{self, Feature};
use dpd_signal::metrics::{energy, inner_product, nmse_db, peak};
use dpd_signal::plan::ChannelPlan;

use crate::TaskError;
use crate::original::predistorted_aclr_db;

/// What was played is the model's waveform if they differ by less than this; 12-bit samples do.
const SAME_WAVEFORM_DB: f64 = -40.0;

/// Predistortion changes a signal by much less than this.
const UNRELATED_DB: f64 = -6.0;

/// Any predistorted waveform resembles its original more than this.
const SAME_SIGNAL: f64 = 0.8;

/// What a capture carries on from the round before it.
#[derive(Clone)]
pub struct Continuation {
    /// Absent if another program made the predistorter.
    pub(crate) model: Option<SavedModel>,
    /// The signal before predistortion, if the capture's input has been predistorted.
    pub(crate) original: Option<Vec<Complex64>>,
}

/// The capture as `model` would have seen it. `original` is in its file's units.
pub fn follow(
    mut capture: Capture,
    model: SavedModel,
    original: Option<Vec<Complex64>>,
) -> Result<(Capture, Continuation), TaskError> {
    // A predistorted input has no clean plan of its own, but the user may correct a guess.
    let earlier = model.plan.clone().or(model.channels.map(ChannelPlan::from));
    capture.plan =
        earlier.filter(|plan| capture.plan.guessed || !plan.guessed).unwrap_or(capture.plan);
    capture.findings.retain(|finding| finding.code != Code::ChannelPlan);
    capture.sample_rate_hz = capture.sample_rate_hz.or(model.sample_rate_hz);
    let peak = model.calibration.input_peak;
    rescale(&mut capture, peak);
    let mut whole = [&capture.margins[0][..], &capture.input, &capture.margins[1]].concat();
    let mut original = match (&model.predistorter, original) {
        (Some(predistorter), Some(original)) => {
            // Any predistorted input leaks more than its output.
            capture.findings.retain(|finding| finding.code != Code::Direction);
            whole = original.iter().map(|x| x / peak).collect();
            Some(match_original(&mut capture, predistorter, &whole)?)
        }
        (None, Some(_)) => return Err(TaskError::NoPredistorter),
        (_, None) => refuse_predistorted(&capture, &model).map(|()| None)?,
    };
    if model.task != Task::Correction {
        let kept = realign(&mut capture, &model)?;
        original = original.map(|signal| signal[kept].to_vec());
    }
    // What was played may be several periods of the original, and then has no margins.
    let after = whole.get(capture.offset + capture.input.len()..);
    capture.margins = after
        .map_or_else(Default::default, |after| [whole[..capture.offset].to_vec(), after.to_vec()]);
    Ok((capture, Continuation { model: Some(model), original }))
}

/// A first round on a capture whose input another program has made of `original`, which is in the
/// same units.
pub fn after_another(
    mut capture: Capture,
    original: &[Complex64],
    options: &CaptureOptions,
) -> Result<(Capture, Continuation), TaskError> {
    let played = [&capture.margins[0][..], &capture.input, &capture.margins[1]].concat();
    let found = lag::find(original, &played, Feature::Waveform);
    let top = peak(original).max(capture.calibration.input_peak);
    if !(found.correlation > SAME_SIGNAL && top.is_finite()) {
        return Err(TaskError::NotOriginal);
    }
    rescale(&mut capture, top);
    let first = (-found.lag).rem_euclid(original.len() as i64) as usize;
    let mut whole = original.iter().cycle().skip(first).map(|x| x / top);
    let lengths = [capture.margins[0].len(), capture.input.len(), capture.margins[1].len()];
    let [before, signal, after] = lengths.map(|len| whole.by_ref().take(len).collect::<Vec<_>>());
    capture.margins = [before, after];
    capture.replan(&signal, options).map_err(|error| TaskError::Unmatched(error.to_string()))?;
    capture.findings.retain(|finding| finding.code != Code::Direction);
    Ok((capture, Continuation { model: None, original: Some(signal) }))
}

/// Divides the signals by `peak` instead of by their own.
fn rescale(capture: &mut Capture, peak: f64) {
    let factor = std::mem::replace(&mut capture.calibration.input_peak, peak) / peak;
    let signals = [&mut capture.input, &mut capture.output].into_iter().chain(&mut capture.margins);
    signals.flatten().for_each(|sample| *sample *= factor);
    capture.averaged.iter_mut().for_each(|averaged| averaged.noise_power *= factor * factor);
}

/// The part of the original that faces what was played, which may be a loop of it.
fn match_original(
    capture: &mut Capture,
    predistorter: &Predistorter,
    original: &[Complex64],
) -> Result<Vec<Complex64>, TaskError> {
    let facing = |signal: &[Complex64]| -> Vec<_> {
        signal.iter().cycle().skip(capture.offset).take(capture.input.len()).copied().collect()
    };
    // It may have been exported with either kind of ends.
    let reduced = predistorter.reduced(original);
    let [once, looped] = [Ends::Zero, Ends::Loop].map(|ends| {
        let expected = facing(&ends.run(predistorter, &reduced));
        let scale = inner_product(&expected, &capture.input) / energy(&expected);
        let scaled: Vec<_> = expected.iter().map(|u| u * scale).collect();
        (nmse_db(&scaled, &capture.input), scale, expected)
    });
    let (difference_db, scale, expected) = if looped.0 < once.0 { looped } else { once };
    let signal = facing(original);
    let exchanged = difference_db > SAME_WAVEFORM_DB
        && align::align(&expected, &capture.output)
            .is_ok_and(|fit| fit.linear_nmse_db < SAME_WAVEFORM_DB);
    if exchanged || !(scale.is_finite() && difference_db < UNRELATED_DB) {
        return Err(TaskError::NotPredistorted);
    }
    if difference_db > SAME_WAVEFORM_DB {
        capture.findings.push(Finding::warning(Code::PlayedWaveform, format!(
            "What was played differs by {difference_db:.1} dB from what this model makes of the \
             original signal. Check that the model is the last round's."
        )));
    }
    if (scale - 1.0).norm() > 0.01 && difference_db <= SAME_WAVEFORM_DB {
        capture.findings.push(Finding::info(Code::PlayedWaveform, format!(
            "The played file is the exported waveform times {:.4}. That is taken as a change of \
             units, not of drive.",
            scale.norm()
        )));
        capture.input.iter_mut().chain(&mut capture.output).for_each(|sample| *sample /= scale);
        capture.calibration.gain *= scale;
    }
    Ok(signal)
}

fn refuse_predistorted(capture: &Capture, model: &SavedModel) -> Result<(), TaskError> {
    match predistorted_aclr_db(&capture.input, &capture.plan, model) {
        Some((now_db, first_db)) => Err(TaskError::NeedsOriginal { now_db, first_db }),
        None => Ok(()),
    }
}

/// A receiver's gain, phase and delay differ from one capture to the next. Aligning the output to
/// what the last model expects keeps that model, and the target gain, valid. Returns the samples
/// that are kept.
fn realign(capture: &mut Capture, model: &SavedModel) -> Result<Range<usize>, TaskError> {
    let expected = model.response(&capture.input, &(0..capture.input.len()));
    let aligned = align::align(&expected, &capture.output)
        .map_err(|error| TaskError::Unmatched(error.to_string()))?;
    let Calibration { input_peak, gain, delay } = aligned.calibration;
    let kept = aligned.offset..aligned.offset + aligned.output.len();
    capture.output = aligned.output.iter().map(|y| y * input_peak).collect();
    capture.input = capture.input[kept.clone()].to_vec();
    capture.offset += aligned.offset;
    capture.calibration.gain *= gain;
    capture.calibration.delay += delay;
    Ok(kept)
}
