//! Builds the site of the last release, for benchmarks to run beside today's.

use crate::shell::{Run, cargo};
use anyhow::{Context, Result};
use std::{
    fs,
    path::{self, PathBuf},
    process::Command,
};

const COMMIT: &str = "9897a3c";

/// The folder of its site, which is built once by that commit's own `cargo xtask build`.
pub fn site() -> Result<PathBuf> {
    let tree = path::absolute(format!("target/release-{COMMIT}"))?;
    let site = tree.join("dist");
    // The service worker is the last file that a build writes but for the licences.
    if !site.join("service-worker.js").exists() {
        fs::create_dir_all(&tree)?;
        let archive = tree.join("source.tar");
        let mut git = Command::new("git");
        git.args(["archive", COMMIT, "--output"]).arg(&archive);
        git.run().with_context(|| format!("this clone lacks {COMMIT}: fetch its whole history"))?;
        Command::new("tar").arg("-xf").arg(&archive).current_dir(&tree).run()?;
        cargo().args(["xtask", "build"]).current_dir(&tree).env_remove("CARGO_TARGET_DIR").run()?;
    }
    Ok(site)
}
