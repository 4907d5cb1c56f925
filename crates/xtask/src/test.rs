//! Every lint and test, in stages that can also run alone.

use crate::{
    python, release,
    setup::{self, node_tool},
    shell::{Run, cargo},
    site,
    toolchain::Toolchain,
    wasm::{self, Profile},
};
use anyhow::{Result, bail};
use std::{
    env, fs,
    path::{self, PathBuf},
    process::Command,
    time::Instant,
};

const STAGES: [&str; 10] = [
    "format",
    "python",
    "clippy",
    "rust",
    "gpu",
    "released",
    "fuzz",
    "package",
    "typescript",
    "browser",
];

/// Leaving xtask out keeps its dependencies, built once already, from being built again with
/// other features. The bindings are tested in the browser.
const TESTED_CRATES: [&str; 5] = ["--workspace", "--exclude", "xtask", "--exclude", "dpd-web-*"];

const DENY: [&str; 3] = ["--", "-D", "warnings"];

pub fn all(profile: Profile) -> Result<()> {
    for name in STAGES {
        let start = Instant::now();
        stage(name, profile, &[])?;
        eprintln!("== {name}: ok in {} s", start.elapsed().as_secs());
    }
    Ok(())
}

pub fn stage(name: &str, profile: Profile, arguments: &[String]) -> Result<()> {
    match name {
        "format" => format(),
        "python" => lint_python(),
        "clippy" => clippy(profile),
        "rust" => rust_tests(arguments)?.run(),
        "gpu" => gpu(),
        "released" => release::source().and_then(|_| compile_apart("tests/released", "check", &[])),
        "fuzz" => compile_apart("fuzz", "clippy", &DENY),
        "fits" => fits(arguments),
        "package" => package(),
        "typescript" => typescript(profile),
        "browser" => browser(profile, arguments),
        _ => bail!("unknown stage `{name}`: choose from {}", STAGES.join(", ")),
    }
}

fn format() -> Result<()> {
    cargo().args(["fmt", "--all", "--check"]).run()?;
    cargo().args(["fmt", "--check", "--manifest-path", "fuzz/Cargo.toml"]).run()
}

fn lint_python() -> Result<()> {
    let python = python::for_tests()?;
    let tool = |arguments: &[&str]| Command::new(&python).arg("-m").args(arguments).run();
    tool(&["ruff", "format", "--check"])?;
    tool(&["ruff", "check"])?;
    // One file at a time, since scripts in different folders may share a name.
    let files = Command::new(&python).args(["-m", "ruff", "check", "--show-files"]).read()?;
    files.lines().try_for_each(|file| tool(&["mypy", file]))
}

fn clippy(profile: Profile) -> Result<()> {
    cargo().args(["clippy", "--workspace", "--all-targets"]).args(DENY).run()?;
    // The build's own profile, so that the two share their macros and build scripts.
    Toolchain::find_or_install()?
        .cargo("clippy")
        .args(wasm::PACKAGES)
        .args(["--profile", profile.cargo_name()])
        .args(DENY)
        .run()
}

fn rust_tests(arguments: &[String]) -> Result<Command> {
    setup::test_program("octave-cli", "octave")?;
    let chooses_crate = arguments.iter().any(|word| word == "-p" || word == "--package");
    let mut tests = cargo();
    tests
        .arg("test")
        .args(if chooses_crate { &[][..] } else { &TESTED_CRATES })
        .args(arguments)
        .env("DPD_PYTHON", python::for_tests()?);
    Ok(tests)
}

/// The native GPU back end, on whatever adapter there is.
fn gpu() -> Result<()> {
    setup::software_gpu()?;
    // With the other tests' choice of crates, so that what they share is not compiled again.
    cargo()
        .arg("test")
        .args(TESTED_CRATES)
        .args(["--features", "dpd-gpu/native,dpd-tasks/gpu", "--test", "native"])
        .run()
}

/// Compiles a package that is outside the workspace, with the workspace's versions of all crates.
fn compile_apart(folder: &str, subcommand: &str, arguments: &[&str]) -> Result<()> {
    fs::copy("Cargo.lock", format!("{folder}/Cargo.lock"))?;
    cargo()
        .args([subcommand, "--all-targets", "--manifest-path", &format!("{folder}/Cargo.toml")])
        .args(["--target-dir", "target/apart", "--config", "profile.dev.debug=false"])
        .args(arguments)
        .run()
}

/// The Rust tests again, for several seeds on each vector unit. A unit that the processor lacks
/// stands for its widest. This takes too long for every run, and so is not among the stages.
fn fits(arguments: &[String]) -> Result<()> {
    for (unit, seed) in
        ["avx512", "avx2", "sse"].into_iter().flat_map(|unit| (1..=5).map(move |seed| (unit, seed)))
    {
        eprintln!("== fits: {unit}, seed {seed}");
        rust_tests(arguments)?
            .env("DPD_VECTOR_UNIT", unit)
            .env("DPD_SEED", seed.to_string())
            .run()?;
    }
    Ok(())
}

/// Checks the manifests. Verifying would compile every crate once more.
fn package() -> Result<()> {
    cargo()
        .args(["package", "--quiet", "--no-verify", "--allow-dirty"])
        .args(TESTED_CRATES)
        .args(["--exclude", "dpd-capture-tests", "--exclude", "dpd-test-support"])
        .run()
}

fn typescript(profile: Profile) -> Result<()> {
    wasm::build(profile)?;
    node_tool("tsc")?.run()?;
    node_tool("tsc")?.args(["--project", "www/offline"]).run()?;
    node_tool("tsc")?.args(["--project", "bench"]).run()?;
    node_tool("eslint")?.args(["--max-warnings", "0"]).run()?;
    node_tool("vitest")?.arg("run").run()
}

fn browser(profile: Profile, arguments: &[String]) -> Result<()> {
    setup::chromium()?;
    setup::test_program("firefox-esr", "firefox-esr")?;
    site::pack(profile)?;
    let has_prebuilt_std = matches!(Toolchain::find_or_install()?, Toolchain::Default);
    node_tool("playwright")?
        .envs(has_prebuilt_std.then_some(("DPD_PREBUILT_STD", "1")))
        .arg("test")
        .args(arguments)
        .env("DPD_PYTHON", python::for_tests()?)
        .env("DPD_CLI", command_line()?)
        .run()
}

/// Builds `dpd` with the tests' choice of crates and features, so nothing compiles twice.
/// Asking for examples is what makes cargo count the features of dev-dependencies.
fn command_line() -> Result<PathBuf> {
    cargo().args(["build", "--bins", "--examples"]).args(TESTED_CRATES).run()?;
    let target = env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into());
    Ok(path::absolute(target)?.join(format!("debug/dpd{}", env::consts::EXE_SUFFIX)))
}
