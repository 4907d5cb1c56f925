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
    collections::BTreeSet,
    path::{Path, PathBuf},
    process::Command,
    thread,
    time::Instant,
};

/// Each lane's stages run in turn. Much of a stage uses one core, so the lanes run side by side.
type Lanes = &'static [&'static [&'static str]];

/// Every behaviour, with the page's quick build.
const BEHAVIOUR: Lanes = &[
    &["clippy", "rust", "scripts", "gpu", "released", "fuzz", "package"],
    &["modules", "browser"],
    &["install", "format", "python", "typescript"],
];
/// What only the page that is published can show.
const RELEASE: Lanes = &[&["published"], &["wasm-clippy"]];

const DENY: [&str; 3] = ["--", "-D", "warnings"];

pub fn all() -> Result<()> {
    side_by_side(BEHAVIOUR)
}

fn side_by_side(lanes: Lanes) -> Result<()> {
    let start = Instant::now();
    let outcomes: Vec<_> = thread::scope(|scope| {
        let threads: Vec<_> = lanes.iter().map(|names| scope.spawn(|| lane(names))).collect();
        threads.into_iter().map(|own| own.join().expect("a panic has been reported")).collect()
    });
    let mut times = outcomes.into_iter().collect::<Result<Vec<_>>>()?.concat();
    times.push(("in all", start.elapsed().as_secs()));
    eprintln!();
    for (name, seconds) in times {
        eprintln!("{name:>11} {seconds:5} s");
    }
    Ok(())
}

/// Runs stages in turn, and gives the seconds of each.
fn lane(names: &[&'static str]) -> Result<Vec<(&'static str, u64)>> {
    names.iter().map(|&name| Ok((name, timed(name)?))).collect()
}

fn timed(name: &str) -> Result<u64> {
    let start = Instant::now();
    let outcome = stage(name, &[]).with_context(|| format!("the stage `{name}` failed"));
    let seconds = start.elapsed().as_secs();
    eprintln!("== {name}: {} in {seconds} s", if outcome.is_ok() { "ok" } else { "FAILED" });
    outcome.map(|()| seconds)
}

pub fn stage(name: &str, arguments: &[String]) -> Result<()> {
    match name {
        "install" => install(),
        "format" => format(),
        "python" => lint_python(),
        "clippy" => clippy(),
        "rust" => rust_tests(arguments)?.run(),
        "scripts" => scripts::test(arguments),
        "installing" => scripts::test_installing(),
        "gpu" => gpu(),
        "released" => release::check_programs(&native::build()?),
        "fuzz" => fuzz(),
        "fits" => fits(arguments),
        "package" => package(),
        "modules" => wasm::build(Profile::Quick),
        "typescript" => typescript(),
        "browser" => browser(arguments),
        "release" => side_by_side(RELEASE),
        "published" => published(arguments),
        "wasm-clippy" => wasm_clippy(),
        _ => {
            let names = [BEHAVIOUR, RELEASE].concat().concat();
            bail!("unknown stage `{name}`: choose `release`, or one of {}", names.join(", "))
        }
    }
}

/// Each stage installs what it lacks. Installing mostly waits for the network and the disk, so a
/// whole run does it ahead of them, beside the builds.
fn install() -> Result<()> {
    python::for_tests()?;
    node_tool("tsc")?;
    setup::test_program("octave-cli", "octave")?;
    setup::software_gpu()?;
    setup::chromium()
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
    // One folder at a time, since scripts in different folders may share a name.
    let files = Command::new(&python).args(["-m", "ruff", "check", "--show-files"]).read()?;
    let folders: BTreeSet<_> = files.lines().filter_map(|file| Path::new(file).parent()).collect();
    for folder in folders.into_iter().filter(|folder| !folder.ends_with("tests/scripts")) {
        let own = files.lines().filter(|file| Path::new(file).parent() == Some(folder));
        Command::new(&python).args(["-m", "mypy"]).args(own).run()?;
    }
    Ok(())
}

fn clippy() -> Result<()> {
    native::build()?;
    // As a test, so that this program is not written over while it runs.
    native::without_warnings(native::linting("build").args(["--package", "xtask", "--tests"]))?;
    Ok(())
}

/// The quick build's profile, whose macros and build scripts are there already.
fn wasm_clippy() -> Result<()> {
    let toolchain = Toolchain::find_or_install()?;
    toolchain.cargo("clippy", Profile::Quick).args(wasm::PACKAGES).args(DENY).run()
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

fn typescript() -> Result<()> {
    wasm::build(Profile::Quick)?;
    node_tool("tsc")?.run()?;
    node_tool("tsc")?.args(["--project", "www/offline"]).run()?;
    node_tool("tsc")?.args(["--project", "bench"]).run()?;
    node_tool("eslint")?.args(["--max-warnings", "0"]).run()?;
    node_tool("vitest")?.arg("run").run()
}

fn browser(arguments: &[String]) -> Result<()> {
    site::pack(Profile::Quick)?;
    playwright("quick", arguments)?.env("DPD_CLI", native::command_line()?).run()
}

/// Leaves the site that it has tested in `dist`.
fn published(arguments: &[String]) -> Result<()> {
    setup::test_program("firefox-esr", "firefox-esr")?;
    site::pack(Profile::Release)?;
    let has_prebuilt_std = !Toolchain::find_or_install()?.builds_std(Profile::Release);
    playwright("published", arguments)?
        .envs(has_prebuilt_std.then_some(("DPD_PREBUILT_STD", "1")))
        .run()
}

/// `project` is one of those in `playwright.config.ts`.
fn playwright(project: &str, arguments: &[String]) -> Result<Command> {
    setup::chromium()?;
    let mut command = node_tool("playwright")?;
    command.arg("test").arg(format!("--project={project}")).args(arguments);
    command.env("DPD_PYTHON", python::for_tests()?);
    Ok(command)
}
