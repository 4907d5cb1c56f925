//! `cargo xtask`: sets up what is missing, then builds, serves or tests the project.

mod bench;
mod examples;
mod native;
mod python;
mod release;
mod scripts;
mod setup;
mod shell;
mod site;
mod stamp;
mod test;
mod toolchain;
mod wasm;

use anyhow::{Context, Result, bail};
use std::{env, path::Path, process::ExitCode};
use wasm::Profile;

const USAGE: &str = "\
cargo xtask serve             make a quick build of the page, and serve it on loopback
cargo xtask build [--quick]   write the static site to dist/
cargo xtask pack [--quick]    build the site and pack it as an archive under target/
cargo xtask wasm [--quick]    build only the WebAssembly modules and their bindings
cargo xtask test              check every behaviour, on a quick build
cargo xtask test release      check the site that is published: its sizes, Firefox, and clippy for
                              WebAssembly
cargo xtask test STAGE [-- ARGS]
                              run one of: format, python, clippy, rust, scripts, gpu, released,
                              fuzz, package, typescript, browser, published, wasm-clippy; ARGS go
                              to `cargo test` (rust), to pytest (scripts) or to Playwright
                              (browser, published)
cargo xtask test installing   install the Python package from a wheel and by git, and test it
cargo xtask test fits [-- ARGS]
                              run the Rust tests with five seeds on each vector unit
cargo xtask bench [--pytorch] [-- NAME]
                              print the benchmark tables: arena, release, gradient, fits, limits,
                              accuracy, power; `pictures` redraws those of the manual
cargo xtask bench -- check    time the capture check, with and without glitches
cargo xtask bench -- paper [TABLE ...]
                              redraw the tables and plots of docs/paper.md
cargo xtask bench -- scorecard [FIRST_SEED [COUNT]]
                              check predictions against virtual amplifiers

--quick skips whole-program optimisation: larger modules, built much sooner. `serve` and `test`
always do.";

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<()> {
    // Every path in this crate is relative to the repository's root.
    let manifest = env::var_os("CARGO_MANIFEST_DIR").context("start this as `cargo xtask`")?;
    env::set_current_dir(Path::new(&manifest).join("../.."))?;

    let mut arguments = env::args().skip(1);
    let own: Vec<String> = arguments.by_ref().take_while(|word| word != "--").collect();
    let passed_on: Vec<String> = arguments.collect();
    let (quick, words): (Vec<&str>, Vec<&str>) =
        own.iter().map(String::as_str).partition(|&word| word == "--quick");
    let profile = if quick.is_empty() { Profile::Release } else { Profile::Quick };

    match words[..] {
        ["serve"] => site::serve(),
        ["build"] => site::build(profile),
        ["pack"] => site::pack(profile),
        ["wasm"] => wasm::build(profile),
        ["bench"] => bench::run(profile, false, &passed_on),
        ["bench", "--pytorch"] => bench::run(profile, true, &passed_on),
        ["test"] => test::all(),
        ["test", stage] => test::stage(stage, &passed_on),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("unknown command `{}`\n\n{USAGE}", words.join(" ")),
    }
}
