//! Finds or installs a Rust toolchain that can build for WebAssembly.

use crate::{
    setup,
    shell::{self, Run, which},
    stamp::unless_unchanged,
    wasm::Profile,
};
use anyhow::{Context, Result};
use std::{
    path::{self, Path, PathBuf},
    process::Command,
};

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
const CONDA_VERSION: &str = "1.96.0";
const DEBIAN_PACKAGES: [&str; 5] =
    ["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy", "lld-22"];

pub enum Toolchain {
    /// The toolchain on `PATH`, with a ready-made standard library for the target.
    Default,
    /// The Rust project's own build, from conda-forge, with its programs in this folder. It has the
    /// standard library both ready-made and as source.
    Conda(PathBuf),
    /// Debian's build, which takes over twice as long to compile, and has only the source.
    Debian,
}

impl Toolchain {
    pub fn find_or_install() -> Result<Self> {
        if default_has_target() {
            return Ok(Self::Default);
        }
        // Root is mostly in a container, whose rustup may have nothing to fetch from.
        if setup::is_root() && which("micromamba").is_some() {
            match install_from_conda() {
                Ok(programs) => return Ok(Self::Conda(programs)),
                Err(error) => eprintln!("warning: {error:#}"),
            }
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

    /// Whether the standard library is built from source, for size.
    pub fn builds_std(&self, profile: Profile) -> bool {
        match self {
            Self::Default => false,
            Self::Conda(_) => profile == Profile::Release,
            Self::Debian => true,
        }
    }

    /// Cargo's arguments for a panic that traps without a message, where the build can have that.
    pub fn silent_panics(&self, profile: Profile) -> Option<[&'static str; 2]> {
        (profile == Profile::Release && self.builds_std(profile)).then_some(SILENT_PANICS)
    }

    /// `cargo build` or `cargo clippy`, set up for the target.
    pub fn cargo(&self, subcommand: &str, profile: Profile) -> Command {
        let mut command = match self {
            Self::Default => shell::cargo(),
            Self::Conda(programs) => cargo_in(programs, subcommand),
            Self::Debian => cargo_in(Path::new("/usr/bin"), subcommand),
        };
        command
            .args([subcommand, "--target", TARGET, "--target-dir", TARGET_FOLDER])
            .args(["--profile", profile.cargo_name()])
            .env("CARGO_ENCODED_RUSTFLAGS", FLAGS.join("\x1f"));
        if self.builds_std(profile) {
            command.args(SMALLER).env("RUSTC_BOOTSTRAP", "1");
        }
        if let Self::Debian = self {
            command.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", "wasm-ld-22");
        }
        command
    }
}

/// The cargo of a toolchain that rustup does not know.
fn cargo_in(programs: &Path, subcommand: &str) -> Command {
    // By full path, or cargo would find rustup's clippy first.
    let program = if subcommand == "clippy" { "cargo-clippy" } else { "cargo" };
    let mut command = Command::new(programs.join(program));
    command
        .env("CARGO", programs.join("cargo"))
        .env("RUSTC", programs.join("rustc"))
        // These point at the toolchain that built this program.
        .env_remove("LD_LIBRARY_PATH")
        .env_remove("RUSTUP_TOOLCHAIN");
    command
}

/// Gives the folder of the toolchain's programs.
fn install_from_conda() -> Result<PathBuf> {
    let prefix = path::absolute("target/rust")?;
    let host = Command::new("rustc").arg("--print=host-tuple").read()?;
    let packages = ["rust", "rust-src", &format!("rust-std-{host}"), &format!("rust-std-{TARGET}")]
        .map(|name| format!("{name}={CONDA_VERSION}"));
    unless_unchanged(&prefix.join(".stamp"), &packages, || {
        // Its one other need is a C compiler, which has linked this program.
        Command::new("micromamba")
            .args(["create", "--yes", "--quiet", "--no-deps", "--override-channels"])
            .args(["--channel", "conda-forge", "--prefix"])
            .arg(&prefix)
            .args(&packages)
            .run()
    })?;
    Ok(prefix.join("bin"))
}

fn default_has_target() -> bool {
    let folder = Command::new("rustc").args(["--print=target-libdir", "--target", TARGET]).read();
    folder.is_ok_and(|folder| Path::new(&folder).is_dir())
}
