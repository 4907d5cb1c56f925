//! Builds the WebAssembly modules and their JavaScript bindings.

use crate::{
    setup,
    shell::Run,
    stamp::unless_unchanged,
    toolchain::{TARGET, TARGET_FOLDER, Toolchain},
};
use anyhow::Result;
use std::{fs, path::Path, thread};
use wasm_bindgen_cli_support::Bindgen;

const GENERATED: &str = "www/src/generated";

const MODULES: [&str; 3] = ["viewer", "engine", "readers"];
/// The crates of the modules, as cargo's arguments.
pub const PACKAGES: [&str; 2] = ["--package", "dpd-web-*"];

/// The crates that the profile `wasm` builds for speed.
const ARITHMETIC: [&str; 7] =
    ["dpd-model", "faer", "gemm", "gemm-common", "gemm-f32", "gemm-f64", "rustfft"];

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
    let toolchain = Toolchain::find_or_install()?;
    let cargo = || toolchain.cargo("build", profile);
    if let Some(silent_panics) = toolchain.silent_panics(profile) {
        cargo().args(["--package", "dpd-web-engine", "--package", "dpd-web-readers"]).run()?;
        // A link waits for the viewer alone, so that leaves out its panics' messages. It fits
        // nothing, so its arithmetic is built for size, which is quicker too.
        let for_size =
            ARITHMETIC.map(|name| format!("--config=profile.wasm.package.{name}.opt-level='z'"));
        cargo().args(["--package", "dpd-web-viewer"]).args(silent_panics).args(for_size).run()?;
    } else {
        cargo().args(PACKAGES).run()?;
    }
    thread::scope(|scope| {
        let bindings = MODULES.map(|module| scope.spawn(move || bind(module, profile)));
        bindings
            .into_iter()
            .try_for_each(|thread| thread.join().expect("a panic has been reported"))
    })
}

fn bind(name: &str, profile: Profile) -> Result<()> {
    let built = Path::new(TARGET_FOLDER).join(TARGET).join(profile.cargo_name());
    let (module, generated) = (built.join(format!("dpd_web_{name}.wasm")), Path::new(GENERATED));
    unless_unchanged(&generated.join(format!(".{name}.stamp")), fs::read(&module)?, || {
        Bindgen::new()
            .input_path(&module)
            .out_name(name)
            .web(true)?
            .typescript(true)
            .omit_default_module_path(true)
            .remove_producers_section(true)
            .generate(generated)?;
        match profile {
            Profile::Release => shrink(&generated.join(format!("{name}_bg.wasm"))),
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
