//! The one native build that the stages of the tests share. Clippy compiles it, so that no crate
//! is read once to be linted and again to be tested.

use crate::shell::cargo;
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::{
    collections::BTreeMap,
    env,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

/// Leaving xtask out keeps its dependencies, built once already, from being built again with
/// other features. The bindings are linted for their own target, and tested in the browser.
pub const CRATES: [&str; 5] = ["--workspace", "--exclude", "xtask", "--exclude", "dpd-web-*"];

/// Other people's crates that the released programs and the fuzz targets name.
const THIRD_PARTY: [&str; 24] = [
    "anyhow",
    "async_trait",
    "base64",
    "clap",
    "crc",
    "crc32fast",
    "ctrlc",
    "indicatif",
    "libfuzzer_sys",
    "miniz_oxide",
    "nix",
    "num_complex",
    "pollster",
    "proptest",
    "rand",
    "rand_distr",
    "rand_pcg",
    "rawzip",
    "roxmltree",
    "rustfft",
    "serde_json",
    "shlex",
    "signal_hook",
    "tempfile",
];

/// `cargo build` or `cargo test`, with clippy as the compiler of our own crates.
pub fn linting(subcommand: &str) -> Command {
    let mut command = cargo();
    command.arg(subcommand).env("RUSTC_WORKSPACE_WRAPPER", "clippy-driver");
    command
}

/// The same, with the crates and the features of the shared build.
pub fn cargo_for_all(subcommand: &str) -> Command {
    let mut command = linting(subcommand);
    command.args(CRATES).args(["--features", "dpd-test-support/later-stages"]);
    command
}

/// The compiled libraries, by the names that programs use.
#[derive(Clone)]
pub struct Libraries(BTreeMap<String, PathBuf>);

/// Builds every library, program and test. A warning is an error.
pub fn build() -> Result<Libraries> {
    without_warnings(cargo_for_all("build").args(["--lib", "--bins", "--tests", "--examples"]))
}

/// Runs a command of cargo's that compiles. Cargo repeats a warning even when nothing has changed.
pub fn without_warnings(command: &mut Command) -> Result<Libraries> {
    let output = command.arg("--message-format=json").stderr(Stdio::inherit()).output()?;
    let mut libraries = Libraries(BTreeMap::new());
    let mut complaints = 0;
    for line in String::from_utf8_lossy(&output.stdout).lines() {
        let message: Value = serde_json::from_str(line).context("cargo prints JSON")?;
        if let Some(text) = message["message"]["rendered"].as_str() {
            eprint!("{text}");
            complaints += 1;
        }
        if let Some((name, file)) = library(&message) {
            libraries.add(name, file.into());
        }
    }
    ensure!(output.status.success() && complaints == 0, "the build has errors or warnings");
    Ok(libraries)
}

fn library(message: &Value) -> Option<(&str, &str)> {
    let name = message["target"]["name"].as_str()?;
    let is_wanted = name.starts_with("dpd_") || THIRD_PARTY.contains(&name);
    let is_library = matches!(message["target"]["kind"][0].as_str()?, "lib" | "proc-macro");
    let file = message["filenames"][0].as_str()?;
    (is_wanted && is_library && message["executable"].is_null()).then_some((name, file))
}

impl Libraries {
    pub fn add(&mut self, name: &str, file: PathBuf) {
        self.0.insert(name.to_owned(), file);
    }

    /// Type-checks a crate that is outside the workspace, and leaves its metadata in `folder`. A
    /// manifest of its own would have cargo check all the libraries again.
    pub fn check(&self, compiler: &str, root: &Path, folder: &Path, flags: &[&str]) -> Result<()> {
        let mut command = Command::new(compiler);
        command.arg(root).args(["--edition=2024", "--emit=metadata"]).args(flags);
        command.arg("--out-dir").arg(folder);
        let mut searched: Vec<_> = self.0.values().filter_map(|file| file.parent()).collect();
        searched.sort();
        searched.dedup();
        for folder in searched {
            command.arg("-L").arg(format!("dependency={}", folder.display()));
        }
        for (name, file) in &self.0 {
            command.arg("--extern").arg(format!("{name}={}", file.display()));
        }
        // What cargo would have set. Nothing is run, so the values do not matter.
        for name in ["CARGO_BIN_EXE_dpd", "CARGO_MANIFEST_DIR", "CARGO_PKG_VERSION"] {
            command.env(name, ".");
        }
        eprintln!("    Checking {}", root.display());
        ensure!(command.status()?.success(), "{} does not compile", root.display());
        Ok(())
    }
}

/// The `dpd` of the shared build.
pub fn command_line() -> Result<PathBuf> {
    build()?;
    let target = env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into());
    Ok(std::path::absolute(target)?.join(format!("debug/dpd{}", env::consts::EXE_SUFFIX)))
}
