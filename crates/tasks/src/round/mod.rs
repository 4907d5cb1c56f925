//! Going on from a saved model: the next capture is put into that model's units and timing.

mod drive;

use dpd_capture::{Capture, CaptureOptions, Code, Finding};
use dpd_model::Model;
use dpd_results::{Ends, Predistorter, SavedModel, Task};
use dpd_signal::Complex64;
use dpd_signal::align::{self, AlignError, Calibration};
use dpd_signal::fingerprint::Fingerprint;
use dpd_signal::lag::{self, Feature};
use dpd_signal::metrics::{energy, inner_product, nmse_db, peak};
use dpd_signal::plan::{ChannelPlan, Hints, StandardChoice};
use dpd_signal::seam::{align_round, is_seamless};

use crate::TaskError;
use crate::analyser::Analyser;
use crate::range::{check_signal, plan_of};

/// What was played is the model's waveform if they differ by less than this; 12-bit samples do.
const SAME_WAVEFORM_DB: f64 = -40.0;

/// Predistortion changes a signal by much less than this.
const UNRELATED_DB: f64 = -6.0;

/// Any predistorted waveform resembles its original more than this.
pub(crate) const SAME_SIGNAL: f64 = 0.8;

/// What a capture carries on from the round before it.
#[derive(Clone)]
pub struct Continuation {
    /// Absent if another program made the predistorter.
    pub(crate) model: Option<SavedModel>,
    /// The signal before predistortion, if the capture's input has been predistorted.
    pub(crate) original: Option<Original>,
}

/// The signal of which a capture's input was made.
#[derive(Clone)]
pub(crate) struct Original {
    /// The samples that face the capture's input.
    pub facing: Vec<Complex64>,
    /// Of its whole file.
    pub fingerprint: Fingerprint,
    /// The sample of that file at which the played file begins.
    pub first: usize,
}

/// The capture as `model` would have seen it. `original` is in its file's units, and so are the
/// waveforms that were played `earlier`.
pub fn follow(
    mut capture: Capture,
    model: SavedModel,
    original: Option<Vec<Complex64>>,
    earlier: &[Vec<Complex64>],
) -> Result<(Capture, Continuation), TaskError> {
    let is_predistorted = original.is_some();
    let whole = original.unwrap_or_else(|| {
        let unit = capture.calibration.input_peak;
        capture.whole_input().iter().map(|x| x * unit).collect()
    });
    hold_against(&mut capture, &model, &whole, is_predistorted)?;
    let fingerprint = Fingerprint::of(&whole);
    let peak = model.calibration.input_peak;
    rescale(&mut capture, peak);
    let whole: Vec<_> = whole.into_iter().map(|x| x / peak).collect();
    if is_predistorted {
        let predistorter = model.predistorter.as_ref().ok_or(TaskError::NoPredistorter)?;
        // Any predistorted input leaks more than its output.
        capture.findings.retain(|finding| finding.code != Code::Direction);
        match_original(&mut capture, predistorter, &whole)?;
    }
    if model.task != Task::Correction {
        realign(&mut capture, &model)?;
    }
    let margins = Capture::margins_in(&whole, capture.offset, capture.input.len());
    capture.margins = margins.map(Vec::from);
    let original = is_predistorted.then(|| Original {
        facing: facing(&capture, &whole).collect(),
        fingerprint,
        first: 0,
    });
    if model.task != Task::Correction {
        let scaled = |waveform: &Vec<_>| facing(&capture, waveform).map(|u| u / peak).collect();
        let earlier: Vec<Vec<_>> = earlier.iter().map(scaled).collect();
        let others = original.iter().map(|own| &own.facing).chain(&earlier);
        let others: Vec<_> = others.map(Vec::as_slice).collect();
        capture.findings.extend(drive::check(&capture, &model, &others));
    }
    Ok((capture, Continuation { model: Some(model), original }))
}

/// Says where the model does not hold for `signal`, and gives the capture its rate and channels.
fn hold_against(
    capture: &mut Capture,
    model: &SavedModel,
    signal: &[Complex64],
    is_predistorted: bool,
) -> Result<(), TaskError> {
    let mut findings = check_signal(model, signal, capture.sample_rate_hz);
    // This capture may cover what the last one lacked.
    findings.retain(|finding| finding.code != Code::PartialCapture);
    let has = |code: Code| findings.iter().any(|finding| finding.code == code);
    if has(Code::AlreadyPredistorted) && !is_predistorted {
        return Err(needs_original(signal, model));
    }
    capture.sample_rate_hz = capture.sample_rate_hz.or(model.sample_rate_hz);
    if !(has(Code::OtherRate) || has(Code::OtherBand)) {
        // A predistorted input has no clean plan of its own, but the user may correct a guess.
        let earlier = plan_of(model).filter(|plan| capture.plan.guessed || !plan.guessed);
        capture.plan = earlier.unwrap_or(capture.plan.clone());
        capture.findings.retain(|finding| finding.code != Code::ChannelPlan);
    } else if is_predistorted && capture.plan.guessed {
        let mut hints = Hints::default();
        hints.sample_rate_hz = capture.sample_rate_hz;
        capture.plan = ChannelPlan::find(signal, &hints);
        capture.findings.retain(|finding| finding.code != Code::ChannelPlan);
    }
    let can_have_one = capture.sample_rate_hz.is_some() && !capture.plan.is_tones();
    match capture.standard_choice {
        StandardChoice::Given(standard) if can_have_one => capture.plan.standard = Some(standard),
        StandardChoice::None => capture.plan.standard = None,
        _ => {}
    }
    capture.findings.extend(findings);
    Ok(())
}

fn needs_original(signal: &[Complex64], model: &SavedModel) -> TaskError {
    let aclr_db = |plan: ChannelPlan| {
        let analyser = Analyser::new(signal, &plan, None, false);
        Some(analyser.aclr(&analyser.input_spectrum)?.mean_db())
    };
    let now_db = plan_of(model).and_then(aclr_db).unwrap_or(f64::NAN);
    TaskError::NeedsOriginal { now_db, first_db: model.input_aclr_db.unwrap_or(f64::NAN) }
}

/// The samples of the loop `signal` that face the capture's input.
fn facing(capture: &Capture, signal: &[Complex64]) -> impl Iterator<Item = Complex64> {
    signal.iter().cycle().skip(capture.offset).take(capture.input.len()).copied()
}

/// A first round on a capture whose input another program has made of `original`, which is in the
/// same units.
pub fn after_another(
    mut capture: Capture,
    original: &[Complex64],
    options: &CaptureOptions,
) -> Result<(Capture, Continuation), TaskError> {
    let played = capture.whole_input();
    let found = lag::find(original, &played, Feature::Waveform);
    let top = peak(original).max(capture.calibration.input_peak);
    if !(found.correlation > SAME_SIGNAL && top.is_finite()) {
        return Err(TaskError::NotOriginal);
    }
    rescale(&mut capture, top);
    let first = (-found.lag).rem_euclid(original.len() as i64) as usize;
    let whole = original.iter().cycle().skip(first).take(played.len());
    let whole: Vec<_> = whole.map(|x| x / top).collect();
    let signal: Vec<_> = facing(&capture, &whole).collect();
    capture.margins = Capture::margins_in(&whole, capture.offset, signal.len()).map(Vec::from);
    capture.replan(&signal, options).map_err(|error| TaskError::Unmatched(error.to_string()))?;
    capture.findings.retain(|finding| finding.code != Code::Direction);
    let original = Original { facing: signal, fingerprint: Fingerprint::of(original), first };
    Ok((capture, Continuation { model: None, original: Some(original) }))
}

/// Divides the signals by `peak` instead of by their own.
fn rescale(capture: &mut Capture, peak: f64) {
    let factor = std::mem::replace(&mut capture.calibration.input_peak, peak) / peak;
    let signals = [&mut capture.input, &mut capture.output].into_iter().chain(&mut capture.margins);
    signals.flatten().for_each(|sample| *sample *= factor);
    capture.averaged.iter_mut().for_each(|averaged| averaged.noise_power *= factor * factor);
}

/// Fails unless what was played was made of the original, or of a loop of it.
fn match_original(
    capture: &mut Capture,
    predistorter: &Predistorter,
    original: &[Complex64],
) -> Result<(), TaskError> {
    // It may have been exported with either kind of ends.
    let reduced = predistorter.reduced(original);
    let [once, looped] = [Ends::Zero, Ends::Loop].map(|ends| {
        let expected: Vec<_> = facing(capture, &ends.run(predistorter, &reduced)).collect();
        let scale = inner_product(&expected, &capture.input) / energy(&expected);
        let scaled: Vec<_> = expected.iter().map(|u| u * scale).collect();
        (nmse_db(&scaled, &capture.input), scale, expected)
    });
    let (difference_db, scale, expected) = if looped.0 < once.0 { looped } else { once };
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
    Ok(())
}

/// A receiver's gain, phase and delay differ from one capture to the next. Aligning the output to
/// what the last model expects keeps that model, and the target gain, valid.
fn realign(capture: &mut Capture, model: &SavedModel) -> Result<(), TaskError> {
    let response = |input: &[Complex64]| model.response(input, &(0..input.len()));
    let ends = if is_seamless(&capture.input) { Ends::Loop } else { Ends::Zero };
    let expected = ends.apply(&capture.input, model.model.reach(), response);
    let unmatched = |error: AlignError| TaskError::Unmatched(error.to_string());
    align::validate(&expected, &capture.output).map_err(unmatched)?;
    let lag = lag::find(&expected, &capture.output, Feature::Waveform).lag;
    let delay = align::refine_delay(&expected, &capture.output, lag);
    let aligned = align_round(&expected, &capture.output, delay).map_err(unmatched)?;
    let Calibration { input_peak, gain, delay } = aligned.calibration;
    let kept = aligned.offset..aligned.offset + aligned.output.len();
    capture.output = aligned.output.iter().map(|y| y * input_peak).collect();
    capture.input = capture.input[kept].to_vec();
    capture.offset += aligned.offset;
    capture.calibration.gain *= gain;
    capture.calibration.delay += delay;
    Ok(())
}
