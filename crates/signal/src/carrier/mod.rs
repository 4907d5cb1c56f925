//! What a receiver's oscillator and mixer add to an output: frequency offset, phase drift and DC.
//!
//! All functions take an input and an output that face each other to within a sample.

mod track;

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;
use track::Track;

use crate::fft::{Fft, bin_frequency};
use crate::metrics::{energy, ratio_db};
use crate::sketch::{REACH, Sketch};

/// A fault below −55 dB is left alone, and so is one below this share of what a sketch leaves.
const NEGLIGIBLE: f64 = 3e-6;
const SHARE_OF_RESIDUAL: f64 = 0.03;
/// Enough passes for phase and DC, which disturb each other's estimates, to settle.
const PASSES: usize = 3;

/// The frequency by which `y` is off `x`, and their correlation once that is undone.
pub fn coarse_offset(x: &[Complex64], y: &[Complex64]) -> (f64, f64) {
    let len = x.len().min(y.len()).min(16_384);
    let (x, y) = (&x[..len], &y[..len]);
    let mut products: Vec<_> = x.iter().zip(y).map(|(x, y)| x.conj() * y).collect();
    products.resize((4 * len).next_power_of_two(), Complex64::ZERO);
    Fft::new(products.len()).forward(&mut products);
    let heights = products.iter().map(Complex64::norm_sqr).enumerate();
    let (bin, height) = heights.rev().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let correlation = (height / (energy(x) * energy(y))).sqrt();
    (bin_frequency(bin, products.len()), if correlation.is_finite() { correlation } else { 0.0 })
}

/// What was found and removed. A fault too small to matter is `None`, and was left in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Removed {
    /// In cycles per sample.
    pub frequency: Option<f64>,
    /// From the lowest phase to the highest, beyond the frequency offset.
    pub drift_rad: Option<f64>,
    /// Against the output's power.
    pub dc_db: Option<f64>,
}

/// y = (clean + leakage) · exp(j·phase) + dc.
struct Estimate {
    phase: Track,
    dc: Complex64,
    /// The transmitter's DC, which turns with the signal.
    leakage: Complex64,
}

impl Estimate {
    fn clean(&self, sample: Complex64, n: usize) -> Complex64 {
        (sample - self.dc) * Complex64::cis(-self.phase.at(n)) - self.leakage
    }
}

/// Removes the faults from `y`, starting from a [`coarse_offset`] or from zero.
#[deprecated(note = "`dpd_capture::Capture` removes these with all other flaws of a bench")]
pub fn restore(x: &[Complex64], y: &mut [Complex64], coarse: f64) -> Removed {
    let blocks = blocks(x.len().min(y.len()));
    let (dc, leakage) = (Complex64::ZERO, Complex64::ZERO);
    let mut estimate = Estimate { phase: Track::steady(TAU * coarse), dc, leakage };
    if blocks.len() >= 8 {
        // A sketch cannot be fitted while the phase turns, so the input is the first reference.
        let first = measure(&blocks, y, &estimate, &|n| x[n]);
        estimate.phase = Track::fit(&first.phasors, &estimate.phase, 1e-3);
        for _ in 0..PASSES {
            let sketch = Sketch::fit(x, &|n| estimate.clean(y[n], n));
            let sums = measure(&blocks, y, &estimate, &|n| sketch.at(n));
            let floor = NEGLIGIBLE.max(SHARE_OF_RESIDUAL * sketch.residual);
            estimate.phase = Track::fit(&sums.phasors, &estimate.phase, floor);
            // A mean of few samples is itself noisy.
            let chance = 200.0 / sums.count * sketch.residual.min(0.01);
            update_dc(&mut estimate, &sums, floor.max(chance) * sums.power);
            if estimate.phase.is_still() && estimate.dc == Complex64::ZERO {
                return Removed::default();
            }
        }
    }
    y.iter_mut().enumerate().for_each(|(n, sample)| *sample = estimate.clean(*sample, n));
    let offset = estimate.dc.norm_sqr() + estimate.leakage.norm_sqr();
    Removed {
        frequency: estimate.phase.slope().map(|slope| slope / TAU),
        drift_rad: estimate.phase.wander(),
        dc_db: (offset > 0.0).then(|| ratio_db(offset * y.len() as f64, energy(y))),
    }
}

/// The stretches over which the phase counts as constant. A long capture is only sampled.
fn blocks(len: usize) -> Vec<Range<usize>> {
    let step = (len / 128).clamp(32, 2048);
    let used = if len > 1 << 20 { 256 } else { step };
    let starts = (REACH..len.saturating_sub(REACH + used - 1)).step_by(step);
    starts.map(|start| start..start + used).collect()
}

/// Means over the blocks, of the output as cleaned so far against a reference.
#[derive(Default)]
struct Sums {
    /// Each block's time, weighted by power, and its Σ conj(reference) · output.
    phasors: Vec<(f64, Complex64)>,
    count: f64,
    power: f64,
    /// The mean error, the mean of the receiver's DC for a unit value, and their correlation.
    error: Complex64,
    turn: Complex64,
    turned_error: Complex64,
}

fn measure(
    blocks: &[Range<usize>],
    y: &[Complex64],
    estimate: &Estimate,
    reference: &dyn Fn(usize) -> Complex64,
) -> Sums {
    let count = blocks.iter().map(Range::len).sum::<usize>() as f64;
    let mut sums = Sums { count, ..Sums::default() };
    for block in blocks {
        let (mut phasor, mut power, mut moment) = (Complex64::ZERO, 0.0, 0.0);
        for n in block.clone() {
            let turn = Complex64::cis(-estimate.phase.at(n));
            let (wanted, got) = (reference(n), (y[n] - estimate.dc) * turn - estimate.leakage);
            phasor += wanted.conj() * got;
            power += wanted.norm_sqr();
            moment += wanted.norm_sqr() * n as f64;
            sums.error += (got - wanted) / count;
            sums.turn += turn / count;
            sums.turned_error += turn.conj() * (got - wanted) / count;
        }
        sums.power += power / count;
        if power > 0.0 {
            sums.phasors.push((moment / power, phasor));
        }
    }
    sums
}

/// Least squares for both kinds of DC; each is kept only if it explains more power than `floor`.
fn update_dc(estimate: &mut Estimate, sums: &Sums, floor: f64) {
    let Estimate { dc, leakage, .. } = *estimate;
    let alone = sums.turned_error + dc + leakage * sums.turn.conj();
    let mean = sums.error + dc * sums.turn + leakage;
    // The two can be told apart only as far as the phase turns.
    let distinct = 1.0 - sums.turn.norm_sqr();
    let leakage = (mean - alone * sums.turn) / distinct;
    let has_leakage = distinct > 1e-6 && leakage.norm_sqr() * distinct > floor;
    estimate.leakage = if has_leakage { leakage } else { Complex64::ZERO };
    let dc = alone - estimate.leakage * sums.turn.conj();
    estimate.dc = if has_leakage || dc.norm_sqr() > floor { dc } else { Complex64::ZERO };
}
