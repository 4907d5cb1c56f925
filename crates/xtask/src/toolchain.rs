//! Finds or installs a Rust toolchain that can build for WebAssembly.

use crate::{
    setup,
    shell::{self, Run},
};
use anyhow::{Context, Result};
use std::{path::Path, process::Command};

pub const TARGET: &str = "wasm32-unknown-unknown";
/// Apart from the native build's folder, as the two may use different compilers.
pub const TARGET_FOLDER: &str = "target/web";

/// Loop strength reduction gives each load an addition of its own, where WebAssembly has an offset
/// for free.
const FLAGS: [&str; 2] = ["-Ctarget-feature=+simd128", "-Cllvm-args=-disable-lsr"];
/// Where the standard library is built too, it can be asked for its smaller algorithms. A panic's
/// message names its file without the folders of the machine that built it.
const SMALLER: [&str; 4] = [
    "-Zbuild-std=std,panic_abort",
    "-Zbuild-std-features=optimize_for_size",
    "-Ztrim-paths",
    "--config=profile.wasm.trim-paths='object'",
];
const SILENT_PANICS: [&str; 2] =
    ["-Zpanic-immediate-abort", "--config=profile.wasm.panic='immediate-abort'"];
const DEBIAN_PACKAGES: [&str; 5] =
    ["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy", "lld-22"];

#[derive(Clone, Copy)]
pub enum Toolchain {
    /// The toolchain on `PATH`, with a ready-made standard library for the target.
    Default,
    /// Debian's compiler, which builds the standard library from source.
    Debian,
}

impl Toolchain {
    pub fn find_or_install() -> Result<Self> {
        if default_has_target() {
            return Ok(Self::Default);
        }
        if setup::debian_has(&DEBIAN_PACKAGES) {
            return Ok(Self::Debian);
        }
        if setup::apt_offers(&DEBIAN_PACKAGES) {
            setup::apt_install(&DEBIAN_PACKAGES)?;
            return Ok(Self::Debian);
        }
        Command::new("rustup").args(["target", "add", TARGET]).run().with_context(|| {
            let packages = DEBIAN_PACKAGES.join(" ");
            format!("no Rust for {TARGET}: add that target, or install Debian's {packages}")
        })?;
        Ok(Self::Default)
    }

    /// Cargo's arguments for a panic that traps without a message, where this toolchain has them.
    pub fn silent_panics(self) -> &'static [&'static str] {
        match self {
            Self::Default => &[],
            Self::Debian => &SILENT_PANICS,
        }
    }

    /// `cargo build` or `cargo clippy`, set up for the target.
    pub fn cargo(self, subcommand: &str) -> Command {
        let mut command = match self {
            Self::Default => shell::cargo(),
            // By full path, or cargo would find rustup's clippy first.
            Self::Debian if subcommand == "clippy" => Command::new("/usr/bin/cargo-clippy"),
            Self::Debian => Command::new("/usr/bin/cargo"),
        };
        command
            .args([subcommand, "--target", TARGET, "--target-dir", TARGET_FOLDER])
            .env("CARGO_ENCODED_RUSTFLAGS", FLAGS.join("\x1f"));
        if let Self::Debian = self {
            command
                .args(SMALLER)
                .env("CARGO", "/usr/bin/cargo")
                .env("RUSTC", "/usr/bin/rustc")
                .env("RUSTC_BOOTSTRAP", "1")
                .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", "wasm-ld-22")
                // These point at the toolchain that built this program.
                .env_remove("LD_LIBRARY_PATH")
                .env_remove("RUSTUP_TOOLCHAIN");
        }
        command
    }
}

fn default_has_target() -> bool {
    let folder = Command::new("rustc").args(["--print=target-libdir", "--target", TARGET]).read();
    folder.is_ok_and(|folder| Path::new(&folder).is_dir())
}
