//! Every lint and test, in stages that can also run alone.

use crate::{
    native, python, release, scripts,
    setup::{self, node_tool},
    shell::{Run, cargo},
    site,
    toolchain::Toolchain,
    wasm::{self, Profile},
};
use anyhow::{Context, Result, bail};
use std::{
    path::{Path, PathBuf},
    process::Command,
    thread,
    time::Instant,
};

/// Much of each stage uses one core, so the two lanes run side by side.
const LANES: [&[&str]; 2] = [
    &["format", "python", "rust", "scripts", "gpu", "released", "fuzz", "package"],
    &["clippy", "typescript", "browser"],
];

const DENY: [&str; 3] = ["--", "-D", "warnings"];

pub fn all(profile: Profile) -> Result<()> {
    let start = Instant::now();
    let mut times = vec![("build", timed("build", install_and_build)?)];
    let lanes = thread::scope(|scope| {
        let threads = LANES.map(|names| scope.spawn(move || lane(names, profile)));
        threads.map(|thread| thread.join().expect("a panic has been reported"))
    });
    for lane in lanes {
        times.extend(lane?);
    }
    eprintln!();
    for (name, seconds) in times.into_iter().chain([("in all", start.elapsed().as_secs())]) {
        eprintln!("{name:>10} {seconds:5} s");
    }
    Ok(())
}

/// Runs stages in turn, and gives the seconds of each.
fn lane(names: &[&'static str], profile: Profile) -> Result<Vec<(&'static str, u64)>> {
    names.iter().map(|&name| Ok((name, timed(name, || stage(name, profile, &[]))?))).collect()
}

fn timed(name: &str, work: impl FnOnce() -> Result<()>) -> Result<u64> {
    let start = Instant::now();
    work().with_context(|| format!("the stage `{name}` failed"))?;
    let seconds = start.elapsed().as_secs();
    eprintln!("== {name}: ok in {seconds} s");
    Ok(seconds)
}

/// Each stage installs and builds what it lacks. Installing mostly waits for the network and the
/// disk, so a whole run does it beside the build.
fn install_and_build() -> Result<()> {
    let install = || {
        python::for_tests()?;
        Toolchain::find_or_install()?;
        setup::test_program("octave-cli", "octave")?;
        setup::software_gpu()?;
        setup::chromium()?;
        setup::test_program("firefox-esr", "firefox-esr")?;
        node_tool("tsc").map(drop)
    };
    thread::scope(|scope| {
        let installed = scope.spawn(install);
        native::build()?;
        installed.join().expect("a panic has been reported")
    })
}

pub fn stage(name: &str, profile: Profile, arguments: &[String]) -> Result<()> {
    match name {
        "format" => format(),
        "python" => lint_python(),
        "clippy" => clippy(profile),
        "rust" => rust_tests(arguments)?.run(),
        "scripts" => scripts::test(arguments),
        "installing" => scripts::test_installing(),
        "gpu" => gpu(),
        "released" => release::check_programs(&native::build()?),
        "fuzz" => fuzz(),
        "fits" => fits(arguments),
        "package" => package(),
        "typescript" => typescript(profile),
        "browser" => browser(profile, arguments),
        _ => bail!("unknown stage `{name}`: choose from {}", LANES.concat().join(", ")),
    }
}

fn format() -> Result<()> {
    cargo().args(["fmt", "--all", "--check"]).run()?;
    cargo().args(["fmt", "--check", "--manifest-path", "fuzz/Cargo.toml"]).run()?;
    node_tool("prettier")?.args(["--check", "--log-level", "warn", "."]).run()
}

fn lint_python() -> Result<()> {
    let python = python::for_tests()?;
    let tool = |arguments: &[&str]| Command::new(&python).arg("-m").args(arguments).run();
    tool(&["ruff", "format", "--check"])?;
    tool(&["ruff", "check"])?;
    // One file at a time, since scripts in different folders may share a name.
    let files = Command::new(&python).args(["-m", "ruff", "check", "--show-files"]).read()?;
    let is_source =
        |file: &&str| !Path::new(file).parent().is_some_and(|own| own.ends_with("tests/scripts"));
    files.lines().filter(is_source).try_for_each(|file| tool(&["mypy", file]))
}

fn clippy(profile: Profile) -> Result<()> {
    native::build()?;
    cargo().args(["clippy", "--package", "xtask"]).args(DENY).run()?;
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
    let mut tests = if chooses_crate { cargo() } else { native::cargo_for_all("test") };
    tests.args(chooses_crate.then_some("test")).args(arguments);
    tests.env("DPD_PYTHON", python::for_tests()?);
    Ok(tests)
}

/// The native GPU back end, on whatever adapter there is.
fn gpu() -> Result<()> {
    const TESTS: [&str; 4] = ["--features", "dpd-gpu/native,dpd-tasks/gpu", "--test", "native"];
    setup::software_gpu()?;
    native::without_warnings(native::cargo_for_all("build").args(TESTS))?;
    native::cargo_for_all("test").args(TESTS).run()
}

fn fuzz() -> Result<()> {
    let libraries = native::build()?;
    let lint = |target: &PathBuf| {
        libraries.check("clippy-driver", target, Path::new("target/fuzz-checked"), &["-Dwarnings"])
    };
    release::entries(Path::new("fuzz/targets"))?.iter().try_for_each(lint)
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
        .args(native::CRATES)
        .args([
            "--exclude",
            "dpd-bench",
            "--exclude",
            "dpd-capture-tests",
            "--exclude",
            "dpd-test-support",
            "--exclude",
            "dpd-python",
        ])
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
        .env("DPD_CLI", native::command_line()?)
        .run()
}
