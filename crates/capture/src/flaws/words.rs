//! Names each part that was found, and says how large it is.

use std::f64::consts::{LOG10_E, TAU};

use dpd_signal::metrics::ratio_db;

use super::estimate::Estimate;
use super::part::Part;
use super::track::Track;
use super::{Found, Wishes};
use crate::numbers::{fixed, prefixed};
use crate::{Cause, Contribution};

/// A phase is a frequency offset if a line leaves less than this share of its variance.
const STRAIGHT: f64 = 0.02;
/// A phase of at most so many intervals goes with a drifting gain, and is no noise.
const SLOW_INTERVALS: usize = 4;
/// The instants at which a track is read.
const POINTS: usize = 1024;

pub fn describe(estimate: &Estimate, wishes: &Wishes) -> Found {
    let power = estimate.energy(&estimate.modelled);
    let flaw = |part: &Part| {
        let code = cause(part, estimate);
        let share = estimate.energy(&part.effect(&estimate.modelled)) / power;
        let text = sentence(part, code, share, estimate, wishes.sample_rate_hz);
        (Contribution::new(code, share, !wishes.keep.contains(&code)), text)
    };
    let flaws = estimate.parts.iter().map(flaw).collect();
    let filled = estimate.band().filter(|_| !wishes.keep.contains(&Cause::ReceiverBand));
    let unrestored = filled.map_or(0, |band| band.fade);
    let residual = Some(estimate.energy(&estimate.error) / power);
    Found {
        flaws,
        seen_band: estimate.band().map(|band| band.flat),
        residual,
        sent_image: estimate.sent_image,
        unrestored,
    }
}

pub fn cause(part: &Part, estimate: &Estimate) -> Cause {
    let has_gain = estimate.parts.iter().any(|part| matches!(part, Part::Gain(_)));
    match part {
        Part::Tone(tone) if tone.frequency == 0.0 => Cause::DcOffset,
        Part::Tone(_) => Cause::Spur,
        Part::Image(_) => Cause::Image,
        Part::Clock(_) => Cause::ClockOffset,
        Part::Step(_) => Cause::GainStep,
        Part::Gain(_) => Cause::GainDrift,
        Part::Phase(track) => match Course::of(track, estimate) {
            course if course.intervals <= SLOW_INTERVALS && has_gain => Cause::GainDrift,
            course if course.bent < STRAIGHT => Cause::FrequencyOffset,
            _ => Cause::PhaseNoise,
        },
        Part::Band(_) => Cause::ReceiverBand,
    }
}

fn sentence(
    part: &Part,
    code: Cause,
    share: f64,
    estimate: &Estimate,
    rate: Option<f64>,
) -> String {
    let level_db = ratio_db(share, 1.0);
    match part {
        Part::Tone(_) if code == Cause::DcOffset => dc_offset(level_db),
        Part::Tone(tone) => format!(
            "The output has a spur of {} dBc at {}.",
            fixed(level_db, 1),
            frequency(tone.frequency, rate)
        ),
        Part::Image(_) => format!(
            "The receiver adds an I/Q image of {} dBc that changes across the band.",
            fixed(level_db, 1)
        ),
        Part::Clock(slip) => format!(
            "The receiver's clock is off by {} ppm, which comes to {} samples.",
            fixed(-1e6 * slip, 2),
            fixed(slip.abs() * estimate.modelled.len() as f64, 2)
        ),
        Part::Step(step) => format!(
            "The gain jumps by {} dB and {}° after {} samples.",
            fixed(20.0 * LOG10_E * step.size.re, 2),
            fixed(step.size.im.to_degrees(), 1),
            step.place
        ),
        Part::Gain(track) => {
            let span_db = 20.0 * Course::of(track, estimate).span * LOG10_E;
            format!("The gain drifts by {} dB.", fixed(span_db, 3))
        }
        Part::Phase(track) => match Course::of(track, estimate) {
            course if code == Cause::FrequencyOffset => frequency_offset(course.slope / TAU, rate),
            course if code == Cause::GainDrift => phase_drift(course.span),
            course => format!(
                "The output has phase noise of {}° rms, and a phase drift of {}° in all.",
                fixed(share.sqrt().to_degrees(), 2),
                fixed(course.span.to_degrees(), 1)
            ),
        },
        Part::Band(band) => format!(
            "The receiver {} {} to {}, and cuts off distortion of {} dBc.",
            if band.is_given { "is said to pass" } else { "passes only" },
            frequency(band.edges[0], rate),
            frequency(band.edges[1], rate),
            fixed(level_db, 1)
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

pub fn frequency_offset(cycles: f64, rate: Option<f64>) -> String {
    format!("The output has a frequency offset of {}.", frequency(cycles, rate))
}

pub fn phase_drift(span: f64) -> String {
    format!("The output has a slow phase drift of {}°.", fixed(span.to_degrees(), 1))
}

pub fn glitches(places: &[usize]) -> String {
    let first = places.first().unwrap_or(&0);
    format!(
        "The output has corrupt samples: {} in all, the first after {first} samples.",
        places.len()
    )
}

pub fn dc_offset(level_db: f64) -> String {
    format!("The output has a DC offset of {} dBc.", fixed(level_db, 1))
}

/// How a track runs while the signal is on.
struct Course {
    intervals: usize,
    /// From its lowest value to its highest.
    span: f64,
    /// For each sample.
    slope: f64,
    /// The share of its variance that a line leaves.
    bent: f64,
}

impl Course {
    fn of(track: &Track, estimate: &Estimate) -> Self {
        let (modelled, inner) = (&estimate.modelled, estimate.grid.inner.clone());
        let power = estimate.energy(modelled) / inner.len() as f64;
        let instants = inner.clone().step_by(inner.len().div_ceil(POINTS));
        let on = instants.filter(|&n| modelled[n].norm_sqr() > 0.1 * power);
        let points: Vec<_> = on.map(|n| (n as f64, track.at(n))).collect();
        let mean = |of: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|&(time, value)| of(time, value)).sum::<f64>() / points.len() as f64
        };
        let (middle, centre) = (mean(&|time, _| time), mean(&|_, value| value));
        let shared = mean(&|time, value| (time - middle) * (value - centre));
        let slope = shared / mean(&|time, _| (time - middle).powi(2));
        let values = || points.iter().map(|point| point.1);
        Self {
            intervals: track.intervals(),
            span: values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min),
            slope,
            bent: 1.0 - slope * shared / mean(&|_, value| (value - centre).powi(2)),
        }
    }
}
