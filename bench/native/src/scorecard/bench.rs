//! A virtual bench that is drawn from a seed, and an analyser that knows its channels.

use std::f64::consts::TAU;

use anyhow::{Context, Result};
use dpd_signal::Complex64;
use dpd_signal::amplifier::{Kind, VirtualAmplifier};
use dpd_signal::delay::delay;
use dpd_signal::metrics::{energy, inner_product, peak};
use dpd_signal::ofdm::Ofdm;
use dpd_signal::plan::{Carrier, ChannelPlan};
use dpd_signal::spectrum::evenly_weighted;
use dpd_signal::standard::Standard;
use dpd_signal::test_signal::TestSignal;
use dpd_tasks::VirtualBench;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// Seeds take these in turn, and then the next amplifier.
pub const SIGNALS: [&str; 6] =
    ["OFDM, 1 carrier", "OFDM, 4 carriers", "NR", "LTE", "Wi-Fi", "Two tones"];

/// The analyser's segment for carriers. Tones get half of the signal.
const SEGMENT: usize = 4096;

pub struct Bench {
    pub signal_name: &'static str,
    /// It loops without a seam, and has a peak of 1.
    pub signal: Vec<Complex64>,
    pub sample_rate_hz: Option<f64>,
    pub amplifier: VirtualAmplifier,
    plan: ChannelPlan,
    receiver_gain: Complex64,
    receiver_delay: f64,
}

impl Bench {
    pub fn draw(seed: u64) -> Result<Self> {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let amplifier = VirtualAmplifier {
            kind: Kind::ALL[seed as usize / SIGNALS.len() % Kind::ALL.len()],
            drive_db: rng.random_range(-2.0..2.0),
            memory: rng.random_range(0.5..1.5),
            noise_db: rng.random_range(-60.0..-45.0),
        };
        let ofdm = Ofdm { bandwidth: rng.random_range(0.1..0.2), seed, ..Ofdm::default() };
        let place = seed as usize % SIGNALS.len();
        let (signal, plan, sample_rate_hz) = match place {
            0 => carriers(Ofdm { carriers: 1, papr_limit_db: None, ..ofdm }),
            1 => carriers(ofdm),
            2 => of_standard(Standard::Nr, 1, seed)?,
            3 => of_standard(Standard::Lte, 2, seed)?,
            4 => of_standard(Standard::Wifi, 1, seed)?,
            _ => tones(VirtualBench::new(ofdm, amplifier)),
        };
        let top = peak(&signal);
        Ok(Self {
            signal_name: SIGNALS[place],
            signal: signal.iter().map(|x| x / top).collect(),
            sample_rate_hz,
            amplifier,
            plan,
            receiver_gain: Complex64::from_polar(
                rng.random_range(0.1..10.0),
                rng.random_range(0.0..TAU),
            ),
            receiver_delay: rng.random_range(0.0..50.0),
        })
    }

    /// The amplifier's output for the second period of `drive` in a loop.
    pub fn play(&self, drive: &[Complex64], noise_seed: u64) -> Vec<Complex64> {
        self.amplifier.play(&drive.repeat(2), noise_seed).split_off(drive.len())
    }

    /// What the receiver makes of an output, with a gain and a delay of its own.
    pub fn record(&self, output: &[Complex64]) -> Vec<Complex64> {
        let late = delay(&output.repeat(3), self.receiver_delay);
        late[output.len()..][..output.len()].iter().map(|y| y * self.receiver_gain).collect()
    }

    /// The mean of both sides' ACLR, or of their IMD3 for tones.
    pub fn leakage_db(&self, output: &[Complex64]) -> Result<f64> {
        let segment = if self.plan.is_tones() { output.len() / 2 } else { SEGMENT };
        let spectrum = evenly_weighted(output, segment, true);
        let leakage = self.plan.intermodulation(&spectrum, 3).or(self.plan.aclr(&spectrum, 1));
        Ok(leakage.context("the adjacent channels lie outside the band")?.mean_db())
    }

    /// The leakage of a perfect amplifier with this one's noise, at the gain that `output` has.
    pub fn noise_floor_db(&self, output: &[Complex64]) -> Result<f64> {
        let gain = inner_product(&self.signal, output) / energy(&self.signal);
        let noise = self.play(&vec![Complex64::ZERO; output.len()], 0);
        let perfect: Vec<_> = self.signal.iter().zip(noise).map(|(x, n)| gain * x + n).collect();
        self.leakage_db(&perfect)
    }
}

/// Samples, their channels, and their sample rate if they have one.
type Waveform = (Vec<Complex64>, ChannelPlan, Option<f64>);

fn carriers(ofdm: Ofdm) -> Waveform {
    (ofdm.generate(), ofdm.channels().into(), None)
}

/// Carriers of 20 MHz.
fn of_standard(standard: Standard, carriers: usize, seed: u64) -> Result<Waveform> {
    let mut signal = TestSignal::default();
    signal.standard = Some(standard);
    signal.carriers = carriers;
    signal.bandwidth_hz *= carriers as f64;
    signal.seed = seed;
    let bandwidth = signal.bandwidth_hz / signal.rate_hz();
    let channels = Ofdm { carriers, bandwidth, ..Ofdm::default() }.channels();
    Ok((signal.generate()?, channels.into(), Some(signal.rate_hz())))
}

fn tones(mut bench: VirtualBench) -> Waveform {
    bench.has_tones = true;
    let tones = bench.tones().into_iter().flatten().map(|tone| Carrier::new(tone, 0.0));
    (bench.generate(), ChannelPlan::new(tones.collect()), None)
}
