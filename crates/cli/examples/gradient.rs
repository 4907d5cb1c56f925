//! Prints the native timings of one gradient as JSON, for `cargo xtask bench`.

use dpd_model::{Cpu, Threads};
use dpd_train::{Unattended, benchmark};

fn main() -> anyhow::Result<()> {
    let mut threads = Cpu(Threads::new(None)?);
    let timings = pollster::block_on(benchmark::run(&Unattended::default(), &mut [&mut threads]))?;
    println!("{}", serde_json::to_string(&timings)?);
    Ok(())
}
