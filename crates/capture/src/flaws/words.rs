//! Names each part that was found, and says how large it is.

use std::f64::consts::{LOG10_E, TAU};

use dpd_signal::metrics::ratio_db;

use super::Flaw;
use super::estimate::Estimate;
use super::part::Part;
use super::track::Track;
use crate::numbers::{fixed, prefixed};
use crate::{CaptureOptions, Cause, Code, Contribution, Finding};

/// A phase of at most so many intervals goes with a drifting gain, and is no noise.
const SLOW_INTERVALS: usize = 4;
/// The instants at which a track is read.
const POINTS: usize = 1024;

/// `None` for a part that is not the receiver's.
pub fn flaw(part: &Part, estimate: &Estimate, options: &CaptureOptions) -> Option<Flaw> {
    let cause = cause(part, estimate)?;
    let size = estimate.share(part);
    let share = match part {
        // A phase of this variance keeps exp(−variance) of the power coherent.
        Part::Turn(_) | Part::Phase(_) => -(-size).exp_m1(),
        _ => size,
    };
    Some(Flaw {
        entry: Contribution::new(cause, share, options.removes(cause)),
        sentence: sentence(part, cause, size, estimate, options.sample_rate_hz),
        is_linear_error: !(matches!(part, Part::Glitch(_) | Part::Band(_)) || part.is_gross()),
    })
}

fn cause(part: &Part, estimate: &Estimate) -> Option<Cause> {
    let has_gain = estimate.parts.iter().any(|part| matches!(part, Part::Gain(_)));
    let is_slow = |track: &Track| track.intervals() <= SLOW_INTERVALS && !track.is_gross();
    Some(match part {
        Part::Glitch(_) => Cause::Glitch,
        Part::Tone(tone) | Part::Leakage(tone) if tone.frequency == 0.0 => Cause::DcOffset,
        Part::Tone(_) | Part::Leakage(_) => Cause::Spur,
        Part::Skew(_) | Part::Image(_) => Cause::Image,
        Part::Turn(track) | Part::Phase(track) if has_gain && is_slow(track) => Cause::GainDrift,
        Part::Turn(_) => Cause::FrequencyOffset,
        Part::Phase(_) => Cause::PhaseNoise,
        Part::Step(_) => Cause::GainStep,
        Part::Gain(_) => Cause::GainDrift,
        Part::Band(_) => Cause::ReceiverBand,
        Part::Clock(_) => Cause::ClockOffset,
        Part::Sent(_) => return None,
    })
}

/// A warning if the transmitter's image is the largest error that a model of the amplifier meets.
pub fn sent_image(estimate: &Estimate) -> Option<Finding> {
    let part = Part::Sent(estimate.sent_image()?);
    let share = estimate.share(&part);
    let finding = if share > estimate.residual() { Finding::warning } else { Finding::info };
    Some(finding(Code::Image, sentence(&part, Cause::Image, share, estimate, None)))
}

fn sentence(
    part: &Part,
    cause: Cause,
    size: f64,
    estimate: &Estimate,
    rate: Option<f64>,
) -> String {
    let level = fixed(ratio_db(size, 1.0), 1);
    let len = estimate.modelled.len() as f64;
    let degrees = |track: &Track| fixed(span(track, estimate).to_degrees(), 1);
    match part {
        Part::Glitch(mask) => format!(
            "The output has corrupt samples: {} in all, the first after {} samples.",
            mask.0.len(),
            mask.0.first().map_or(0, |(place, _)| *place)
        ),
        Part::Tone(_) if cause == Cause::DcOffset => {
            format!("The output has a DC offset of {level} dBc.")
        }
        Part::Tone(tone) => {
            format!("The output has a spur of {level} dBc at {}.", frequency(tone.frequency, rate))
        }
        Part::Leakage(_) => {
            format!("The output has a DC offset of {level} dBc at the input's own centre.")
        }
        Part::Skew(lag) => format!("The receiver's Q lags its I by {} samples.", fixed(*lag, 2)),
        Part::Image(_) => format!("The receiver adds an I/Q image of {level} dBc."),
        Part::Turn(track) | Part::Phase(track) if cause == Cause::GainDrift => {
            format!("The output has a slow phase drift of {}°.", degrees(track))
        }
        Part::Turn(track) => {
            let cycles = (track.at(len) - track.at(0.0)) / len / TAU;
            format!("The output has a frequency offset of {}.", frequency(cycles, rate))
        }
        Part::Phase(track) => format!(
            "The output has phase noise of {}° rms, and a phase drift of {}° in all.",
            fixed(size.sqrt().to_degrees(), 2),
            degrees(track)
        ),
        Part::Step(step) => format!(
            "The gain jumps by {} dB and {}° after {} samples.",
            fixed(20.0 * LOG10_E * step.size.re, 2),
            fixed(step.size.im.to_degrees(), 1),
            step.place
        ),
        Part::Gain(track) => {
            format!("The gain drifts by {} dB.", fixed(20.0 * LOG10_E * span(track, estimate), 3))
        }
        Part::Band(band) => format!(
            "The receiver {} {} to {}, and cuts off distortion of {level} dBc.",
            if band.is_given { "is said to pass" } else { "passes only" },
            frequency(band.edges[0], rate),
            frequency(band.edges[1], rate),
        ),
        Part::Clock(slip) => format!(
            "The receiver's clock is off by {} ppm, which comes to {} samples.",
            fixed(-1e6 * slip, 2),
            fixed(slip.abs() * len, 2)
        ),
        Part::Sent(_) => format!(
            "The transmitter adds an I/Q image of {level} dBc before the amplifier. It is really \
             sent, so it stays in the capture. It limits a model of the amplifier, and a \
             predistorter cancels it."
        ),
    }
}

fn frequency(cycles: f64, rate: Option<f64>) -> String {
    match rate {
        Some(rate) => format!("{}Hz", prefixed(cycles * rate)),
        None if cycles.abs() < 1e-3 => format!("{cycles:.4e} fs").replace('-', "−"),
        None => format!("{} fs", fixed(cycles, 6).trim_end_matches('0')),
    }
}

/// From a track's lowest value to its highest, while the signal is on.
fn span(track: &Track, estimate: &Estimate) -> f64 {
    let (modelled, inner) = (&estimate.modelled, estimate.grid.inner.clone());
    let power = estimate.energy(modelled) / inner.len() as f64;
    let instants = inner.clone().step_by(inner.len().div_ceil(POINTS));
    let on = instants.filter(|&n| modelled[n].norm_sqr() > 0.1 * power);
    let values: Vec<_> = on.map(|n| track.at(n as f64)).collect();
    let highest = values.iter().copied().fold(f64::MIN, f64::max);
    values.iter().map(|value| highest - value).fold(0.0, f64::max)
}
