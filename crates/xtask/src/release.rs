//! The last release: its source, for tests of what it promised, and its site, for benchmarks.

use crate::shell::{Run, cargo};
use anyhow::{Context, Result};
use std::{
    fs,
    path::{self, PathBuf},
    process::Command,
};

const COMMIT: &str = "9897a3c";

/// The folder of its source, which is unpacked once.
pub fn source() -> Result<PathBuf> {
    let tree = path::absolute(format!("target/release-{COMMIT}"))?;
    // Tar unpacks this folder last.
    if !tree.join("www").exists() {
        fs::create_dir_all(&tree)?;
        let archive = tree.join("source.tar");
        let mut git = Command::new("git");
        git.args(["archive", COMMIT, "--output"]).arg(&archive);
        git.run().with_context(|| format!("this clone lacks {COMMIT}: fetch its whole history"))?;
        Command::new("tar").args(["-xf", "source.tar"]).current_dir(&tree).run()?;
    }
    Ok(tree)
}

/// The folder of its site, which is built once by that commit's own `cargo xtask build`.
pub fn site() -> Result<PathBuf> {
    let tree = source()?;
    let site = tree.join("dist");
    // The service worker is the last file that a build writes but for the licences.
    if !site.join("service-worker.js").exists() {
        cargo().args(["xtask", "build"]).current_dir(&tree).env_remove("CARGO_TARGET_DIR").run()?;
    }
    Ok(site)
}
