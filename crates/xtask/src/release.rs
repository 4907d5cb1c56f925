//! The releases: their programs, which must go on compiling, and a site for benchmarks.

use crate::{
    native::Libraries,
    shell::{Run, cargo},
};
use anyhow::{Context, Result};
use std::{
    fs,
    path::{self, Path, PathBuf},
    process::Command,
    thread,
};

const COMMITS: [&str; 3] = ["9897a3c", "4d49d17", "048fb54"];

/// What the released tests share, each after the one that it uses.
const HELPERS: [(&str, &str); 2] = [
    ("dpd_test_support", "tests/support/src/lib.rs"),
    ("dpd_capture_tests", "tests/captures/src/lib.rs"),
];

/// Checks that each release's `dpd`, examples and integration tests compile with today's libraries.
pub fn check_programs(libraries: &Libraries) -> Result<()> {
    thread::scope(|scope| {
        let checks = COMMITS.map(|commit| scope.spawn(move || check(commit, libraries.clone())));
        checks.into_iter().try_for_each(|thread| thread.join().expect("a panic has been reported"))
    })
}

fn check(commit: &str, mut libraries: Libraries) -> Result<()> {
    let tree = source(commit)?;
    let folder = tree.join("checked");
    for (name, root) in HELPERS.into_iter().filter(|(_, root)| tree.join(root).exists()) {
        let flags = ["--cap-lints=allow", "--crate-type=lib", "--crate-name", name];
        libraries.check("rustc", &tree.join(root), &folder, &flags)?;
        libraries.add(name, folder.join(format!("lib{name}.rmeta")));
    }
    let check =
        |root: &PathBuf| libraries.check("rustc", root, &folder, &["--cap-lints=allow", "--test"]);
    programs(&tree)?.iter().try_for_each(check)
}

/// The first file of each program, where cargo would look for it.
fn programs(tree: &Path) -> Result<Vec<PathBuf>> {
    let mut roots = vec![tree.join("crates/cli/src/main.rs")];
    let mut packages = entries(&tree.join("crates"))?;
    packages.push(tree.join("tests/captures"));
    let folders = packages.iter().flat_map(|own| [own.join("tests"), own.join("examples")]);
    for folder in folders.filter(|folder| folder.is_dir()) {
        for entry in entries(&folder)? {
            let root = if entry.is_dir() { entry.join("main.rs") } else { entry };
            if root.is_file() && root.extension().is_some_and(|ending| ending == "rs") {
                roots.push(root);
            }
        }
    }
    Ok(roots)
}

pub fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect()
}

/// The folder of a release's source, which is unpacked once.
fn source(commit: &str) -> Result<PathBuf> {
    let tree = path::absolute(format!("target/release-{commit}"))?;
    // Tar unpacks this folder last.
    if !tree.join("www").exists() {
        fs::create_dir_all(&tree)?;
        let archive = tree.join("source.tar");
        let mut git = Command::new("git");
        git.args(["archive", commit, "--output"]).arg(&archive);
        git.run().with_context(|| format!("this clone lacks {commit}: fetch its whole history"))?;
        Command::new("tar").args(["-xf", "source.tar"]).current_dir(&tree).run()?;
    }
    Ok(tree)
}

/// The folder of the last release's site, which is built once by that commit's own `cargo xtask build`.
pub fn site() -> Result<PathBuf> {
    let tree = source(COMMITS[COMMITS.len() - 1])?;
    let site = tree.join("dist");
    // The service worker is the last file that a build writes but for the licences.
    if !site.join("service-worker.js").exists() {
        cargo().args(["xtask", "build"]).current_dir(&tree).env_remove("CARGO_TARGET_DIR").run()?;
    }
    Ok(site)
}
