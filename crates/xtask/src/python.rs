//! Finds Python, and sets up the packages that the tests use.

use crate::{
    setup::{apt_install, apt_offers},
    shell::Run,
    stamp::unless_unchanged,
};
use anyhow::{Context, Result, ensure};
use std::{
    fs,
    ops::RangeInclusive,
    path::{self, Path, PathBuf},
    process::Command,
};

/// The minor versions of Python 3 for which every pinned package has a wheel.
const WITH_WHEELS: RangeInclusive<u32> = 11..=14;

/// The minor version and the path of each Python 3 that answers. Being on `PATH` is not enough:
/// on Windows `python3` is often a stub that only points to the Store.
fn interpreters() -> impl Iterator<Item = (u32, PathBuf)> {
    let versioned =
        WITH_WHEELS.rev().flat_map(|minor| [format!("python3.{minor}"), format!("py -3.{minor}")]);
    ["python3", "python", "py -3"].map(String::from).into_iter().chain(versioned).filter_map(
        |line| {
            let mut words = line.split(' ');
            let script = "import sys; print('%d.%d' % sys.version_info[:2], sys.executable)";
            let answer =
                Command::new(words.next()?).args(words).args(["-c", script]).read().ok()?;
            let (minor, path) = answer.strip_prefix("3.")?.split_once(' ')?;
            Some((minor.parse().ok()?, path.into()))
        },
    )
}

pub fn any() -> Result<PathBuf> {
    interpreters().next().map(|(_, path)| path).context("Python 3 is not on PATH")
}

fn with_wheels() -> Result<PathBuf> {
    let found = interpreters().find(|(minor, _)| WITH_WHEELS.contains(minor));
    found.map(|(_, path)| path).with_context(|| {
        let (oldest, newest) = WITH_WHEELS.into_inner();
        format!(
            "the tests' packages need Python 3.{oldest} to 3.{newest}: install one beside any \
             other, so that `python3.{newest}` or `py -3.{newest}` starts it"
        )
    })
}

pub fn in_venv(venv: &Path) -> PathBuf {
    venv.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" })
}

/// The interpreter of a virtual environment that holds the tests' Python packages.
pub fn for_tests() -> Result<PathBuf> {
    const REQUIREMENTS: &str = "tests/python/requirements.txt";
    let venv = path::absolute("target/venv")?;
    let python = in_venv(&venv);
    unless_unchanged(&venv.join(".stamp"), fs::read(REQUIREMENTS)?, || {
        let system = with_wheels()?;
        // Debian packages this part of Python separately.
        if Command::new(&system).args(["-c", "import ensurepip"]).read().is_err() {
            ensure!(apt_offers(&["python3-venv"]), "Python lacks venv: install python3-venv");
            apt_install(&["python3-venv"])?;
        }
        Command::new(&system).args(["-m", "venv", "--clear"]).arg(&venv).run()?;
        Command::new(&python)
            .args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check"])
            .args(["--no-compile", "--requirement", REQUIREMENTS])
            .run()
    })?;
    Ok(python)
}
