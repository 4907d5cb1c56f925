//! Builds, packs and serves the static site.

use crate::{
    examples,
    setup::node_tool,
    shell::Run,
    wasm::{self, Profile},
};
use anyhow::Result;
use std::{fs, path::Path, process::Command};

const ARCHIVE: &str = "target/dpd-playground-site.tar.gz";

pub fn build(profile: Profile) -> Result<()> {
    wasm::build(profile)?;
    examples::write()?;
    node_tool("vite")?.arg("build").run()
}

/// The archive unpacks into one folder, `dpd-playground`.
pub fn pack(profile: Profile) -> Result<()> {
    build(profile)?;
    let staged = Path::new("target/dpd-playground");
    if staged.exists() {
        fs::remove_dir_all(staged)?;
    }
    copy_folder(Path::new("dist"), staged)?;
    Command::new("tar").args(["-czf", ARCHIVE, "-C", "target", "dpd-playground"]).run()?;
    println!("{ARCHIVE}");
    Ok(())
}

fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let copy = to.join(entry.file_name());
        if entry.file_type()?.is_dir() {
            copy_folder(&entry.path(), &copy)?;
        } else {
            fs::copy(entry.path(), copy)?;
        }
    }
    Ok(())
}

/// Vite prints the address, and moves on to the next port if its usual one is taken.
pub fn serve() -> Result<()> {
    build(Profile::Quick)?;
    node_tool("vite")?.args(["preview", "--host", "127.0.0.1"]).env("NO_COLOR", "1").run()
}
