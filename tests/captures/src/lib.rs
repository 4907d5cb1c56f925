//! Access to the public captures and to Python, for tests that are skipped loudly without them.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use dpd_capture::{Capture, CaptureOptions, choose_signal};
use dpd_formats::{File, Signal};
use dpd_test_support::{repository, skip};

/// Other people's captures and format samples, in `../shared/data` beside the repository.
pub struct SharedData(PathBuf);

/// Use as `let Some(data) = shared_data() else { return };`.
pub fn shared_data() -> Option<SharedData> {
    let folder = repository().join("../shared/data");
    if !folder.is_dir() {
        skip("there is no ../shared/data beside the repository");
        return None;
    }
    Some(SharedData(folder))
}

impl SharedData {
    /// The path of one of its files.
    pub fn path(&self, relative: &str) -> PathBuf {
        self.0.join(relative)
    }

    /// The named files of a folder under `captures`, or all of them if none is named.
    pub fn files(&self, folder: &str, names: &[&str]) -> Vec<File> {
        let folder = self.path("captures").join(folder);
        match names {
            [] => paths_in(&folder).iter().map(|path| load(path)).collect(),
            _ => names.iter().map(|name| load(&folder.join(name))).collect(),
        }
    }

    /// The training pair of an OpenDPD data set, such as `APA_200MHz`.
    pub fn opendpd(&self, name: &str) -> Capture {
        open(self.files(&format!("opendpd/{name}"), &["train_input.csv", "train_output.csv"]))
    }

    /// The capture of ten LTE carriers.
    pub fn lte_10c(&self) -> Capture {
        open(self.files("lte-10c", &[]))
    }
}

/// Opens a capture with the default options.
pub fn open(files: Vec<File>) -> Capture {
    Capture::open(files, &CaptureOptions::default(), &|_| {})
        .unwrap_or_else(|error| panic!("{error}"))
}

/// The one signal in these files.
pub fn read_signal(files: Vec<File>) -> Signal {
    let contents = dpd_formats::read(files).unwrap_or_else(|error| panic!("{error}"));
    choose_signal(contents, &CaptureOptions::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// Reads a file that must exist.
pub fn load(path: &Path) -> File {
    let bytes = std::fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    File { name: path.file_name().expect("a file").to_string_lossy().into_owned(), bytes }
}

/// The entries of a folder, sorted.
pub fn paths_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).expect("the folder exists");
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("it is readable").path()).collect();
    paths.sort();
    paths
}

/// The interpreter that `cargo xtask test` sets up, with NumPy and SciPy.
pub struct Python(PathBuf);

/// Use as `let Some(python) = python() else { return };`.
pub fn python() -> Option<Python> {
    let interpreter = std::env::var_os("DPD_PYTHON");
    if interpreter.is_none() {
        skip("DPD_PYTHON is not set; run `cargo xtask test`");
    }
    interpreter.map(|path| Python(path.into()))
}

impl Python {
    /// Runs a script of `tests/python` and parses the JSON that it prints.
    pub fn run(&self, script: &str, arguments: &[&dyn AsRef<OsStr>]) -> serde_json::Value {
        let script = repository().join("tests/python").join(script);
        let output = Command::new(&self.0).arg("-B").arg(script).args(arguments).output();
        let output = output.expect("Python starts");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).expect("the script prints JSON")
    }
}

/// Octave's program, which `cargo xtask test` installs where it can.
pub fn octave() -> Option<PathBuf> {
    let found = Command::new("octave-cli").arg("--version").output().is_ok();
    if !found {
        skip("octave-cli is not on PATH");
    }
    found.then(|| "octave-cli".into())
}

/// Fails unless `value` is within `tolerance` of `expected`.
#[track_caller]
pub fn assert_near(what: &str, value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{what}: {value} is not {expected} ± {tolerance}"
    );
}
