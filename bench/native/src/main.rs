//! The benchmarks that need no browser. `cargo xtask bench` runs this from the repository's root.

mod check;
mod paper;
mod scorecard;

use anyhow::{Result, bail};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.split_first() {
        Some((name, tables)) if name == "paper" => paper::run(tables),
        Some((name, seeds)) if name == "scorecard" => scorecard::run(seeds),
        Some((name, [])) if name == "check" => check::run(),
        _ => {
            bail!("choose a benchmark: check, paper [TABLE ...] or scorecard [FIRST_SEED [COUNT]]")
        }
    }
}
