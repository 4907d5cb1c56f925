//! Takes the measured examples from OpenDPD's Python package, for the site to serve.

use crate::{python, shell::Run, stamp::unless_unchanged};
use anyhow::{Context, Result};
use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

const NAMES: [&str; 2] = ["APA_200MHz", "DPA_200MHz"];
const REQUIREMENTS: &str = "crates/xtask/opendpd/requirements.txt";
const SCRIPT: &str = "crates/xtask/opendpd/extract.py";
const CACHE: &str = "target/opendpd";
/// Vite copies this folder into the site.
const FOLDER: &str = "www/public/examples";

/// Always writes `index.json`, which lists the examples that could be had.
pub fn write() -> Result<()> {
    let folder = Path::new(FOLDER);
    fs::create_dir_all(CACHE)?;
    fs::create_dir_all(folder)?;
    let present = NAMES.map(|name| folder.join(name).with_extension("npy").exists());
    let stamp = Path::new(CACHE).join("extracted.stamp");
    if present.contains(&false) && stamp.exists() {
        fs::remove_file(&stamp)?;
    }
    let recipe = (fs::read(REQUIREMENTS)?, fs::read(SCRIPT)?, NAMES);
    let names: &[&str] = match unless_unchanged(&stamp, recipe, extract) {
        Ok(()) => &NAMES,
        Err(error) => {
            eprintln!("warning: the site will have no measured examples: {error:#}");
            &[]
        }
    };
    Ok(fs::write(folder.join("index.json"), format!("{names:?}\n"))?)
}

fn extract() -> Result<()> {
    Command::new(python::any()?).arg(SCRIPT).arg(wheel()?).arg(FOLDER).args(NAMES).run()
}

/// OpenDPD's package, which is fetched if need be.
pub fn wheel() -> Result<PathBuf> {
    let python = python::any()?;
    let pin = fs::read_to_string(REQUIREMENTS)?;
    let package = pin.split_whitespace().next().context("no package is pinned")?;
    let wheel = Path::new(CACHE).join(format!("{}-py3-none-any.whl", package.replace("==", "-")));
    // pip checks the hash, and does not fetch a wheel that is there already.
    Command::new(&python)
        .args(["-m", "pip", "download", "--quiet", "--disable-pip-version-check", "--retries=1"])
        .args(["--no-deps", "--only-binary=:all:", "--ignore-requires-python", "--require-hashes"])
        .args(["--requirement", REQUIREMENTS, "--dest", CACHE])
        .run()?;
    Ok(wheel)
}
