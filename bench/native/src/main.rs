//! The benchmarks that need no browser. `cargo xtask bench` runs this from the repository's root.

mod paper;

use anyhow::{Result, bail};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.split_first() {
        Some((name, tables)) if name == "paper" => paper::run(tables),
        _ => bail!("choose a benchmark: paper [TABLE ...]"),
    }
}
