//! Linearises virtual benches with no hint but a sample rate, plays each result, and sets the
//! prediction beside what came out.

mod bench;

use anyhow::{Context, Result};
use bench::{Bench, SIGNALS};
use dpd_capture::{Capture, CaptureOptions};
use dpd_model::{Cpu, ThisThread};
use dpd_results::report::Origin;
use dpd_results::{Ends, FitResult, Task};
use dpd_signal::Complex64;
use dpd_tasks::{FitConfig, Measurement};
use dpd_train::{Trainer, Unattended};
use rayon::prelude::*;

/// Each signal meets each amplifier three times.
const USUAL_COUNT: u64 = 72;

/// A prediction is right if it promises at most this much too much, and this much too little.
const TOO_KIND_DB: f64 = 2.0;
const TOO_HARSH_DB: f64 = 4.0;

/// A predistorter works if it gains this much, or comes this near to the noise.
const GAIN_DB: f64 = 22.0;
const NEAR_NOISE_DB: f64 = 3.0;

/// Leakages in dBc.
struct Score {
    seed: u64,
    signal_name: &'static str,
    untreated: f64,
    /// Absent if it was withheld.
    predicted: Option<f64>,
    played: f64,
    noise_floor: f64,
}

impl Score {
    /// Positive if the prediction was too kind.
    fn shortfall(&self) -> Option<f64> {
        self.predicted.map(|predicted| self.played - predicted)
    }

    fn is_predicted(&self) -> bool {
        self.shortfall().is_some_and(|db| (-TOO_HARSH_DB..=TOO_KIND_DB).contains(&db))
    }

    fn works(&self) -> bool {
        self.played <= (self.untreated - GAIN_DB).max(self.noise_floor + NEAR_NOISE_DB)
    }
}

/// `arguments` may give the first seed, and then how many to try.
pub fn run(arguments: &[String]) -> Result<()> {
    let number = |at: usize, usual: u64| arguments.get(at).map_or(Ok(usual), |word| word.parse());
    let first = number(0, 1).context("the first seed is a whole number")?;
    let count = number(1, USUAL_COUNT).context("the count is a whole number")?;
    let seeds = first..first.saturating_add(count);
    let of_seed = |seed| score(seed).with_context(|| format!("seed {seed}"));
    let scores: Vec<_> = seeds.into_par_iter().map(of_seed).collect::<Result<_>>()?;

    println!("| Signal | Benches | Predicted | Works | Played less predicted (dB) |");
    println!("|---|---|---|---|---|");
    for name in SIGNALS {
        print_row(name, scores.iter().filter(|score| score.signal_name == name).collect());
    }
    print_row("All", scores.iter().collect());
    println!(
        "\nPredicted: at most {TOO_KIND_DB} dB better and {TOO_HARSH_DB} dB worse than what was \
         played.\nWorks: it gains {GAIN_DB} dB, or comes within {NEAR_NOISE_DB} dB of the noise.\n"
    );
    for score in scores.iter().filter(|score| !(score.is_predicted() && score.works())) {
        let Score { seed, signal_name, untreated, played, noise_floor, .. } = score;
        let predicted = score.predicted.map_or("nothing".into(), |db| format!("{db:.1}"));
        println!(
            "Seed {seed}, {signal_name}: untreated {untreated:.1}, predicted {predicted}, played \
             {played:.1}, noise {noise_floor:.1} dBc"
        );
    }
    Ok(())
}

fn print_row(name: &str, scores: Vec<&Score>) {
    let predicted = scores.iter().filter(|score| score.is_predicted()).count();
    let working = scores.iter().filter(|score| score.works()).count();
    let shortfalls = || scores.iter().filter_map(|score| score.shortfall());
    let range = shortfalls().reduce(f64::min).zip(shortfalls().reduce(f64::max));
    let range = range.map_or(String::new(), |(least, most)| format!("{least:+.1} to {most:+.1}"));
    println!("| {name} | {} | {predicted} | {working} | {range} |", scores.len());
}

fn score(seed: u64) -> Result<Score> {
    let bench = Bench::draw(seed)?;
    let untreated = bench.play(&bench.signal, seed);
    let result = linearise(&bench, bench.record(&untreated), seed)?;
    let drive = result.model.context("no model")?.apply_with(&bench.signal, Ends::Loop);
    // With other noise than the capture had.
    let played = bench.play(&drive, !seed);
    let predicted = result.report.linearised.and_then(|figures| figures.aclr_predicted);
    Ok(Score {
        seed,
        signal_name: bench.signal_name,
        untreated: bench.leakage_db(&untreated)?,
        predicted: predicted.map(|aclr| aclr.mean_db()),
        played: bench.leakage_db(&played)?,
        noise_floor: bench.noise_floor_db(&played)?,
    })
}

fn linearise(bench: &Bench, recorded: Vec<Complex64>, seed: u64) -> Result<FitResult> {
    let mut options = CaptureOptions::default();
    options.sample_rate_hz = bench.sample_rate_hz;
    let capture = Capture::from_signals("bench", bench.signal.clone(), recorded, &options)?;
    let measurement = Measurement::new(capture, Origin::Own, None, false);
    let mut config = FitConfig::new(Task::Linearise);
    config.recipe.seed = seed;
    let host = Unattended::default();
    let mut backend = Cpu(ThisThread::default());
    let mut trainer = Trainer::new(&host, &mut backend);
    Ok(pollster::block_on(dpd_tasks::fit(&mut trainer, &measurement, &config, &|_, _| {}))?)
}
