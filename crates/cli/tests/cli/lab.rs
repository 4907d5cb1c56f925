//! Looped signals with a known plan, an amplifier, and leakage by one plain transform.

use std::f64::consts::TAU;
use std::path::Path;

use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, inner_product};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;
use rustfft::FftPlanner;
use serde_json::Value;
use tempfile::TempDir;

pub type Samples = Vec<Complex64>;

pub fn noise(len: usize, seed: u64) -> Samples {
    let mut rng = Pcg64::seed_from_u64(seed);
    (0..len)
        .map(|_| Complex64::new(rng.sample(StandardNormal), rng.sample(StandardNormal)))
        .collect()
}

pub fn frequency(bin: usize, len: usize) -> f64 {
    (bin as f64 / len as f64 + 0.5) % 1.0 - 0.5
}

/// Noise with this amplitude at each frequency, and a peak of 1.
pub fn shaped(len: usize, seed: u64, gain: impl Fn(f64) -> f64) -> Samples {
    let mut signal = noise(len, seed);
    signal.iter_mut().enumerate().for_each(|(bin, z)| *z *= gain(frequency(bin, len)));
    FftPlanner::new().plan_fft_inverse(len).process(&mut signal);
    let peak = dpd_signal::metrics::peak(&signal);
    signal.iter().map(|z| z / peak).collect()
}

/// Flat carriers, each a centre, an occupied width and an amplitude.
pub fn carriers(len: usize, seed: u64, plan: &[(f64, f64, f64)]) -> Samples {
    shaped(len, seed, |f| amplitude_at(plan, f))
}

pub fn amplitude_at(plan: &[(f64, f64, f64)], frequency: f64) -> f64 {
    let inside = plan.iter().find(|(centre, width, _)| (frequency - centre).abs() <= width / 2.0);
    inside.map_or(0.0, |carrier| carrier.2)
}

pub const WIDTH: f64 = 0.2;

/// One carrier in the middle, in a channel of [`WIDTH`].
pub fn carrier(len: usize, seed: u64) -> Samples {
    carriers(len, seed, &[(0.0, 0.9 * WIDTH, 1.0)])
}

pub fn tones(len: usize, frequencies: &[f64]) -> Samples {
    let sum = |n: usize| {
        frequencies.iter().map(|f| Complex64::cis(TAU * f * n as f64)).sum::<Complex64>()
    };
    (0..len).map(|n| sum(n) / frequencies.len() as f64).collect()
}

/// The signal `by` samples later in its loop.
pub fn rolled(signal: &[Complex64], by: usize) -> Samples {
    let mut later = signal.to_vec();
    later.rotate_right(by);
    later
}

pub fn mixed(a: &[Complex64], b: &[Complex64], weight: f64) -> Samples {
    a.iter().zip(b).map(|(a, b)| a + weight * b).collect()
}

/// A tilt, and then a soft limiter that turns the phase.
pub fn amplified(drive: &[Complex64]) -> Samples {
    let amplify = |(x, before): (&Complex64, Complex64)| {
        let x = 1.2 * (x + Complex64::new(0.08, 0.05) * (before - x));
        let power = x.norm_sqr();
        x / (1.0 + power * power).powf(0.25) * Complex64::cis(0.3 * power / (1.0 + power))
    };
    drive.iter().zip(rolled(drive, 1)).map(amplify).collect()
}

/// A gain that follows the power over 80 samples, in a loop.
pub fn biased(drive: &[Complex64]) -> Samples {
    let mut power = 0.0;
    let twice = drive.iter().chain(drive).map(|x| {
        power += (x.norm_sqr() - power) / 80.0;
        x * (1.0 - Complex64::new(0.7, 0.4) * (power - 0.1))
    });
    twice.collect::<Samples>().split_off(drive.len())
}

pub fn filtered(signal: &[Complex64], gain: impl Fn(f64) -> f64) -> Samples {
    let (mut bins, len) = (signal.to_vec(), signal.len());
    FftPlanner::new().plan_fft_forward(len).process(&mut bins);
    bins.iter_mut().enumerate().for_each(|(bin, z)| *z *= gain(frequency(bin, len)) / len as f64);
    FftPlanner::new().plan_fft_inverse(len).process(&mut bins);
    bins
}

/// With noise about 55 dB below a usual output.
pub fn played(drive: &[Complex64], seed: u64) -> Samples {
    mixed(&amplified(drive), &noise(drive.len(), 1000 + seed), 4.5e-4)
}

/// The power around `at` over the power around `reference`, each in this width.
pub fn ratio_db(signal: &[Complex64], at: f64, reference: f64, width: f64) -> f64 {
    let mut bins = signal.to_vec();
    FftPlanner::new().plan_fft_forward(bins.len()).process(&mut bins);
    let power = |centre: f64| -> f64 {
        let is_inside = |bin: &usize| (frequency(*bin, bins.len()) - centre).abs() <= width / 2.0;
        (0..bins.len()).filter(is_inside).map(|bin| bins[bin].norm_sqr()).sum()
    };
    10.0 * (power(at) / power(reference)).log10()
}

/// The mean of both sides, for one channel in the middle.
pub fn aclr_db(signal: &[Complex64], width: f64) -> f64 {
    ratio_db(signal, -width, 0.0, width).midpoint(ratio_db(signal, width, 0.0, width))
}

/// What is left of `output` after its best gain times `wanted`.
pub fn error_db(output: &[Complex64], wanted: &[Complex64]) -> f64 {
    let likeness = inner_product(output, wanted).norm_sqr() / (energy(output) * energy(wanted));
    10.0 * (likeness.recip() - 1.0).log10()
}

/// A capture as files.
pub struct Lab(TempDir);

impl Lab {
    pub fn new(x: &[Complex64], y: &[Complex64]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        crate::write(folder.path(), "x", x);
        crate::write(folder.path(), "y", y);
        Self(folder)
    }

    pub fn run(&self, command: &str, flags: &str) -> Value {
        crate::json(self.0.path(), format!("{command} x.csv y.csv {flags}").trim_end())
    }

    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    /// What a command that must succeed says on standard error.
    #[track_caller]
    pub fn does(&self, line: &str) -> String {
        let output = crate::dpd(self.folder(), line);
        let said = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(output.status.success(), "{line}: {said}");
        said
    }

    #[track_caller]
    pub fn refuses(&self, line: &str, cause: &str) {
        let output = crate::dpd(self.folder(), line);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && said.contains(cause), "{line}: {said}");
    }

    /// The waveform that a command writes.
    pub fn writes(&self, line: &str) -> Samples {
        self.does(&format!("{line} --out written.csv"));
        crate::read(self.folder(), "written.csv")
    }

    /// The report for a loop, with the model in m.json, and its waveform.
    pub fn deploy(&self, flags: &str) -> (Value, Samples) {
        let report =
            self.run("fit", &format!("--task linearise --ends loop --save m.json {flags}"));
        (report, self.writes("apply m.json x.csv --ends loop"))
    }

    /// The report, and the waveform that its model makes with these flags.
    pub fn linearise(&self, flags: &str) -> (Value, Samples) {
        let report = self.run("fit", &format!("--task linearise --save m.json {flags}"));
        let line = format!("apply m.json x.csv --out drive.npy {flags}");
        assert!(crate::dpd(self.0.path(), &line).status.success());
        (report, crate::read(self.0.path(), "drive.npy"))
    }
}

pub fn has_finding(report: &Value, code: &str) -> bool {
    report["findings"].as_array().unwrap().iter().any(|finding| finding["code"] == code)
}

#[track_caller]
pub fn assert_near(value: &Value, expected: f64, within: f64) {
    let is_near = value.as_f64().is_some_and(|value| (value - expected).abs() <= within);
    assert!(is_near, "{value} is not {expected} ± {within}");
}
