//! Times the capture check on synthetic captures, each against a simpler one of the same run.

use std::f64::consts::TAU;

use anyhow::{Result, ensure};
use cpu_time::ProcessTime;
use dpd_capture::{Capture, CaptureOptions, Cause};
use dpd_formats::{Contents, Signal};
use dpd_signal::amplifier::{Kind, VirtualAmplifier};
use dpd_signal::metrics::energy;
use dpd_signal::ofdm::Ofdm;
use dpd_signal::{Complex64, Fft};
use dpd_tasks::{Measurement, SourceConfig};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const SAMPLES: [usize; 2] = [1 << 17, 1 << 20];
const SAMPLES_TO_A_GLITCH: usize = 10_000;
const VECTORS: [usize; 2] = [100, 1000];
const VECTOR_SAMPLES: usize = 1000;

pub fn run() -> Result<()> {
    println!("| Samples | Clean | Four flaws | With glitches too | Ratio |\n|---|---|---|---|---|");
    for samples in SAMPLES {
        let x = Ofdm { samples, ..Ofdm::default() }.generate();
        let clean = VirtualAmplifier::new(Kind::Rapp).play(&x, 1);
        let flawed = with_four_flaws(&clean);
        let mut glitched = flawed.clone();
        glitched.iter_mut().skip(500).step_by(SAMPLES_TO_A_GLITCH).for_each(|y| *y *= -2.0);

        let (of_clean, _) = timed_check(&x, clean)?;
        let (of_flawed, _) = timed_check(&x, flawed)?;
        let (of_glitched, capture) = timed_check(&x, glitched)?;
        ensure!(capture.flaws.iter().any(|flaw| flaw.code == Cause::Glitch), "no glitch was found");
        let ratio = of_glitched / of_flawed;
        println!(
            "| {samples} | {of_clean:.2} s | {of_flawed:.2} s | {of_glitched:.2} s | {ratio:.2} |"
        );
    }
    println!("\n| Unrelated vectors | Until the question |\n|---|---|");
    for count in VECTORS {
        println!("| {count} | {:.3} s |", timed_question(count)?);
    }
    Ok(())
}

fn timed_check(x: &[Complex64], y: Vec<Complex64>) -> Result<(f64, Capture)> {
    let start = ProcessTime::now();
    let capture = Capture::from_signals("", x.to_vec(), y, &CaptureOptions::default())?;
    Ok((start.elapsed().as_secs_f64(), capture))
}

/// A narrow receiver, phase noise, a sinking gain and a spur.
fn with_four_flaws(output: &[Complex64]) -> Vec<Complex64> {
    let len = output.len() as f64;
    let (mut received, mut fft) = (output.to_vec(), Fft::new(output.len()));
    fft.forward(&mut received);
    let edge = 0.7 * Ofdm::default().bandwidth;
    for (bin, value) in received.iter_mut().enumerate() {
        let frequency = bin.min(output.len() - bin) as f64 / len;
        *value /= (1.0 + (frequency / edge).min(2.0).powi(120)).sqrt();
    }
    fft.inverse(&mut received);

    let spur = 0.02 * (energy(output) / len).sqrt();
    for (n, y) in received.iter_mut().enumerate() {
        let time = n as f64;
        let phase: f64 = [1.3e-4, 3.7e-4, 7.1e-4].map(|f| (TAU * f * time).sin()).iter().sum();
        *y *= Complex64::from_polar(1.0 - 0.05 * time / len, 0.03 * phase);
        *y += Complex64::from_polar(spur, TAU * 0.9 * edge * time);
    }
    received
}

/// The seconds until one file of so many real vectors is answered by a question.
fn timed_question(count: usize) -> Result<f64> {
    let mut rng = Pcg64::seed_from_u64(1);
    let mut vector = |number: usize| Signal {
        name: format!("v{number}"),
        file: "workspace.mat".into(),
        samples: (0..VECTOR_SAMPLES).map(|_| rng.random_range(-1.0..1.0).into()).collect(),
        ..Signal::default()
    };
    let contents =
        Contents { signals: (0..count).map(&mut vector).collect(), ..Contents::default() };
    let start = ProcessTime::now();
    let opened = Measurement::try_from_contents(contents, &SourceConfig::default(), &|_| {});
    ensure!(opened.is_err(), "unrelated vectors were taken for a capture");
    Ok(start.elapsed().as_secs_f64())
}
