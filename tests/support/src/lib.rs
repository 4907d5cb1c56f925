//! What all tests share: their seed, and the rule for those that lack data or a program.

use std::io::Write;
use std::path::{Path, PathBuf};

/// The repository's root.
pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Says that the running test is skipped. Where `CI` is set and `../shared` is there, the machine
/// is meant to have everything, and the test fails instead.
pub fn skip(reason: &str) {
    let has_everything =
        std::env::var_os("CI").is_some() && repository().join("../shared").is_dir();
    assert!(!has_everything, "no test may be skipped in CI: {reason}");
    let thread = std::thread::current();
    let test = thread.name().unwrap_or("a test");
    // Past the test harness, which hides what a passing test prints.
    writeln!(std::io::stderr(), "\n*** SKIPPED {test}: {reason} ***").expect("stderr is open");
}

/// The seed that `cargo xtask test fits` is trying, or else the default.
pub fn seed() -> u64 {
    std::env::var("DPD_SEED").map_or(1, |seed| seed.parse().expect("DPD_SEED is a whole number"))
}
