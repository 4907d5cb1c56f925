//! The native half of `dpd_playground`. The Python half gives it its names and its documentation.

mod outcome;
mod released;

use std::path::PathBuf;

use dpd_capture::{Finding, Severity};
use dpd_results::{FitResult, Report};
use dpd_script::fit::{self, Extras};
use dpd_script::inspect::Inspection;
use dpd_script::settings::{self, Given};
use dpd_script::{closed_loop, files, refusal};
use numpy::{Complex64, PyArray1, PyReadonlyArray1};
use outcome::Outcome;
use pyo3::prelude::*;
use released::{released, released_with};

type Samples<'py> = PyReadonlyArray1<'py, Complex64>;
type Array<'py> = Bound<'py, PyArray1<Complex64>>;

pyo3::import_exception!(dpd_playground._types, Error);

fn raised(error: impl Into<anyhow::Error>) -> PyErr {
    let error = error.into();
    Error::new_err((format!("{error:#}"), dpd_script::code_of(&error)))
}

/// Each message with its code.
type Warnings = Vec<(String, String)>;

fn warnings(findings: impl IntoIterator<Item = Finding>) -> Warnings {
    let code = |own: &Finding| serde_json::json!(own.code).as_str().unwrap_or_default().to_owned();
    let those = findings.into_iter().filter(|own| own.severity == Severity::Warning);
    those.map(|own| (own.message.clone(), code(&own))).collect()
}

/// Files, and arrays with their names.
#[derive(FromPyObject)]
struct Sources<'py>(Vec<PathBuf>, Vec<(String, Samples<'py>)>);

impl Sources<'_> {
    fn split(self) -> (Vec<PathBuf>, Vec<dpd_formats::Signal>) {
        let signals = self.1.iter().map(|(name, own)| files::signal(name, own.as_array().to_vec()));
        (self.0.clone(), signals.collect())
    }
}

#[pyfunction]
fn inspect(py: Python, sources: Sources, given: Given) -> PyResult<Outcome> {
    let (paths, signals) = sources.split();
    released(py, |_| {
        let settings = settings::parse(&given)?;
        let (measurement, selection) = files::open_with(&paths, signals, &settings)?;
        let inspection = Inspection::new(&measurement, &settings);
        let json = inspection.json(&measurement, &selection);
        Ok(Outcome::new(inspection.preview, &json))
    })
}

/// The outcome, and the warnings about its capture.
#[pyfunction(name = "fit")]
fn run_fit(
    py: Python,
    sources: Sources,
    given: Given,
    previous: Option<&Outcome>,
    original: Option<Samples>,
    power_sweep: bool,
) -> PyResult<(Outcome, Warnings)> {
    let (paths, signals) = sources.split();
    let previous = previous.map(Outcome::model).transpose()?.cloned();
    let original = original.map(|own| own.as_array().to_vec());
    released(py, |is_stopped| {
        let settings = settings::for_fit(&given, previous.as_ref(), power_sweep)?;
        let (measurement, _) = files::open_with(&paths, signals, &settings)?;
        let measurement = fit::as_round(measurement, previous, original, &settings)?;
        let extras = Extras { power_sweep, trade_off: false };
        let fitted = fit::run(&measurement, &settings, extras, is_stopped)?;
        if let Some(failure) = fitted.result.report.failure {
            return Err(refusal("training", &failure));
        }
        let mut findings = measurement.findings(&settings.config(&measurement));
        findings.extend(fitted.result.report.findings());
        Ok((Outcome::new(fitted.result, &fitted.json), warnings(findings)))
    })
}

#[pyfunction]
fn read(py: Python<'_>, path: PathBuf, given: Given) -> PyResult<Array<'_>> {
    let samples = released(py, |_| {
        let options = settings::parse(&given)?.source_config().options;
        let contents =
            dpd_formats::read_as(files::read(&[path])?, &options.reading, &|_| {})?.contents;
        if contents.signals.len() > 1 && options.input.is_none() {
            let names: Vec<_> = contents.signals.iter().map(dpd_formats::Signal::label).collect();
            let message = format!("Name one of these signals: {}.", names.join(", "));
            return Err(refusal("needs-choice", &message));
        }
        Ok(dpd_capture::choose_signal(contents, &options)?.samples)
    })?;
    Ok(PyArray1::from_vec(py, samples))
}

#[pyfunction]
fn load(path: PathBuf) -> PyResult<Outcome> {
    let unreadable = |error| raised(refusal("unreadable", &format!("{error:#}")));
    let model = files::read_model(&path).map_err(unreadable)?;
    Ok(Outcome::new(FitResult::new(Report::default(), Some(model)), &serde_json::json!({})))
}

#[pyclass]
struct Loop {
    rounds: closed_loop::Loop,
    switch_off: Py<PyAny>,
}

#[pymethods]
impl Loop {
    #[new]
    fn new(
        signal: Samples,
        given: Given,
        peak: Option<f64>,
        rounds: usize,
        switch_off: Py<PyAny>,
    ) -> PyResult<Self> {
        let signal = files::signal("signal", signal.as_array().to_vec());
        let rounds = closed_loop::Loop::new(signal, given, peak, rounds).map_err(raised)?;
        Ok(Self { rounds, switch_off })
    }

    fn waveform<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Array<'py>>> {
        let waveform = released_with(py, Some(&self.switch_off), |is_stopped| {
            Ok(self.rounds.waveform(is_stopped)?.map(Vec::from))
        })?;
        Ok(waveform.map(|own| PyArray1::from_vec(py, own)))
    }

    fn take(&mut self, py: Python, capture: Samples) -> PyResult<(String, Warnings)> {
        let capture = files::signal("measured", capture.as_array().to_vec());
        let (line, findings) =
            released_with(py, Some(&self.switch_off), |_| self.rounds.take(capture))?;
        Ok((line, warnings(findings)))
    }

    fn best(&self) -> PyResult<Outcome> {
        self.rounds.outcome().map(|own| Outcome::new(own.result, &own.json)).map_err(raised)
    }
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Loop, Outcome, inspect, load, read, run_fit};
}
