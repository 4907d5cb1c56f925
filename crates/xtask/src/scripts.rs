//! The tests of `dpd loop` and of the Python package, which are in `tests/scripts`.

use crate::{native, python, setup, shell::Run};
use anyhow::Result;
use std::{
    env::{self, consts},
    fs,
    path::{self, Path},
    process::Command,
};

const PACKAGE: &str = "crates/python/dpd_playground";

/// With the module of the shared build, since maturin would compile every crate again.
pub fn test(arguments: &[String]) -> Result<()> {
    let folder = path::absolute("target/python")?;
    let package = folder.join("dpd_playground");
    fs::create_dir_all(&package)?;
    for file in fs::read_dir(PACKAGE)?.flatten().filter(|own| own.path().is_file()) {
        fs::copy(file.path(), package.join(file.file_name()))?;
    }
    let library = format!("{}dpd_playground_native{}", consts::DLL_PREFIX, consts::DLL_SUFFIX);
    let module = if cfg!(windows) { "_native.pyd" } else { "_native.abi3.so" };
    fs::copy(native::command_line()?.with_file_name(library), package.join(module))?;
    pytest(&python::for_tests()?)?.args(arguments).env("PYTHONPATH", folder).run()
}

/// Installs a wheel, and then the last commit by its git URL, each in a new environment outside the
/// checkout, and tests both. Each is a release build, which takes too long for every run.
pub fn test_installing() -> Result<()> {
    let folder = env::temp_dir().join(format!("dpd-installing-{}", std::process::id()));
    let wheels = folder.join("wheels");
    let system = python::for_tests()?;
    let build = ["-m", "pip", "wheel", "--quiet", "--no-deps", "./crates/python", "--wheel-dir"];
    Command::new(&system).args(build).arg(&wheels).run()?;
    let built = fs::read_dir(&wheels)?.flatten().map(|own| own.path().into_os_string());
    let url = format!("git+file://{}#subdirectory=crates/python", env::current_dir()?.display());
    for source in built.chain([url.into()]) {
        let venv = folder.join("venv");
        Command::new(&system).args(["-m", "venv", "--clear"]).arg(&venv).run()?;
        let python = python::in_venv(&venv);
        Command::new(&python)
            .args(["-m", "pip", "install", "--quiet", "pytest"])
            .arg(source)
            .run()?;
        pytest(&python)?.args(["-k", "test_package"]).run()?;
    }
    Ok(fs::remove_dir_all(folder)?)
}

fn pytest(python: &Path) -> Result<Command> {
    setup::test_program("octave-cli", "octave")?;
    let mut command = Command::new(python);
    command.args(["-m", "pytest", "--quiet", "-p", "no:cacheprovider", "tests/scripts"]);
    command.env("DPD_CLI", native::command_line()?);
    Ok(command)
}
