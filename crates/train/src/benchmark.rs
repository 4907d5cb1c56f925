//! Times the gradient of a 4 × 1 model, beside a plain version and the hardware's peak rate.

use std::hint::black_box;
use std::sync::Arc;

use dpd_model::reference::Pass;
use dpd_model::{Backend, Cascade, Cpu, Init, Planes, Problem, Shape, Span, ThisThread, ceiling};
use dpd_results::Error;
use dpd_signal::amplifier::{Kind, VirtualAmplifier};
use dpd_signal::ofdm::Ofdm;
use num_complex::Complex32;
use serde::{Deserialize, Serialize};

use crate::Host;

/// The training part of a capture of the paper's length.
pub const SAMPLES: usize = 184_320;

/// The scalar version is timed on one part in this many, to keep the benchmark short.
const SCALAR_PARTS: usize = 16;

/// A complex multiply-add is 8 flop, and a gradient takes three for each tap: forward, back to
/// the input, and to the tap.
const FLOP_PER_TAP: f64 = 24.0;

/// Rounds of timing. The contestants take turns, so that a slow spell hits them all alike.
const ROUNDS: usize = 9;

/// The speed of one way to compute a gradient.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Timing {
    /// What was timed.
    pub name: String,
    /// For one gradient; for the ceiling, for as many operations as a gradient's filters take.
    pub milliseconds: f64,
    /// The time, over the samples and the blocks.
    pub nanoseconds_per_sample_and_block: f64,
    /// The rate of floating-point operations.
    pub gigaflops: f64,
    /// Of one core's ceiling.
    pub percent_of_ceiling: f64,
    /// The speed against the plain scalar version's.
    pub times_scalar: f64,
}

/// A synthetic amplifier to be modelled by a 4 × 1 cascade, repeated to the length asked for.
pub fn problem(samples: usize) -> Problem {
    let input = Ofdm::default().generate();
    let output = VirtualAmplifier::new(Kind::Thermal).play(&input, 1);
    let repeated = |signal: Vec<_>| signal.into_iter().cycle().take(samples).collect::<Vec<_>>();
    let input = Planes::new(&repeated(input));
    let target = Planes::new(&repeated(output));
    Problem { shape: Shape::default(), input, target, through: None }
}

fn scalar_gradient(problem: &Problem, weights: &[f32], samples: usize) {
    let signal = |planes: &Planes| -> Vec<_> {
        (0..samples).map(|at| Complex32::new(planes.re[at], planes.im[at])).collect()
    };
    let pass = Pass::forward(problem.shape, weights, &signal(&problem.input));
    let residual: Vec<_> =
        pass.output.iter().zip(signal(&problem.target)).map(|(y, t)| y - t).collect();
    black_box(pass.backward(&residual));
}

/// The best times of the ceiling, the scalar version, SIMD on this thread, and each of `others`.
pub async fn run(host: &dyn Host, others: &mut [&mut dyn Backend]) -> Result<Vec<Timing>, Error> {
    let reach = Shape::default().reach();
    let problem = Arc::new(problem(SAMPLES + 2 * reach));
    let weights = Cascade::new(problem.shape, Init::Uniform, 1).single_precision();
    let flop = FLOP_PER_TAP * (problem.taps() * SAMPLES) as f64;
    let mut alone = Cpu(ThisThread::default());
    let mut backends: Vec<&mut dyn Backend> = vec![&mut alone];
    for other in others {
        backends.push(&mut **other);
    }
    for backend in &mut backends {
        backend.load(problem.clone()).await?;
    }

    let mut best = vec![f64::INFINITY; 2 + backends.len()];
    for _ in 0..ROUNDS {
        if host.checkpoint().await.is_err() {
            return Err(Error("The benchmark was stopped.".into()));
        }
        let mut last = host.seconds();
        let mut lap = |row: usize, scale: f64| {
            let now = host.seconds();
            best[row] = best[row].min((now - std::mem::replace(&mut last, now)) * scale);
        };
        lap(0, flop / ceiling::multiply_add(10_000_000));
        scalar_gradient(&problem, &weights, SAMPLES / SCALAR_PARTS);
        lap(1, SCALAR_PARTS as f64);
        for (index, backend) in backends.iter_mut().enumerate() {
            black_box(backend.gradient(&weights, &[Span { start: reach, len: SAMPLES }]).await?);
            lap(2 + index, 1.0);
        }
    }

    let names = ["Peak rate: multiply-add loop".into(), "Plain scalar f32".into()];
    let names = names.into_iter().chain(backends.iter().map(|backend| backend.name()));
    let timing = |(name, &seconds): (String, &f64)| Timing {
        name,
        milliseconds: 1e3 * seconds,
        nanoseconds_per_sample_and_block: 1e9 * seconds
            / (SAMPLES * problem.shape.block_count()) as f64,
        gigaflops: flop / seconds / 1e9,
        percent_of_ceiling: 100.0 * best[0] / seconds,
        times_scalar: best[1] / seconds,
    };
    Ok(names.zip(&best).map(timing).collect())
}
