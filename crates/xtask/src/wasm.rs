//! Builds the WebAssembly module and its JavaScript bindings.

use crate::{
    setup,
    shell::Run,
    stamp::unless_unchanged,
    toolchain::{TARGET, TARGET_FOLDER, Toolchain},
};
use anyhow::Result;
use std::{fs, path::Path};
use wasm_bindgen_cli_support::Bindgen;

const GENERATED: &str = "www/src/generated";

#[derive(Clone, Copy, PartialEq)]
pub enum Profile {
    Release,
    Quick,
}

impl Profile {
    pub fn cargo_name(self) -> &'static str {
        match self {
            Self::Release => "wasm",
            Self::Quick => "wasm-quick",
        }
    }
}

pub fn build(profile: Profile) -> Result<()> {
    let name = profile.cargo_name();
    let toolchain = Toolchain::find_or_install()?;
    // Loop strength reduction gives each load an addition of its own, where WebAssembly has an
    // offset for free. With whole-program optimisation, the last crate's flag reaches all code.
    let mut build = toolchain.cargo("rustc");
    build
        .args(["--package", "dpd-web", "--profile", name, "--", "-Cllvm-args=-disable-lsr"])
        .run()?;

    let module = Path::new(TARGET_FOLDER).join(TARGET).join(name).join("dpd_web.wasm");
    let generated = Path::new(GENERATED);
    unless_unchanged(&generated.join(".stamp"), fs::read(&module)?, || {
        Bindgen::new()
            .input_path(&module)
            .web(true)?
            .typescript(true)
            .omit_default_module_path(false)
            .remove_producers_section(true)
            .generate(generated)?;
        match profile {
            Profile::Release => shrink(&generated.join("dpd_web_bg.wasm")),
            Profile::Quick => Ok(()),
        }
    })
}

/// Sorting functions by name puts similar ones together, where gzip can see it. The passes
/// after `-O1` are those that shrink the gzipped size; the higher levels do not.
fn shrink(module: &Path) -> Result<()> {
    setup::node_tool("wasm-opt")?
        .args(["--reorder-functions-by-name", "-O1"])
        .args(["--dae", "--optimize-instructions", "--code-folding", "--rse", "--vacuum"])
        .args(["--optimize-instructions", "--precompute", "--remove-unused-brs", "--merge-blocks"])
        .args(["--vacuum", "--zero-filled-memory", "--memory-packing"])
        .args(["--reorder-locals", "--strip-debug", "--strip-target-features"])
        .arg(module)
        .arg("-o")
        .arg(module)
        .run()
}
