//! A result, and what can be made of it.

use std::io;
use std::path::PathBuf;

use dpd_plots::View;
use dpd_plots::report::{Picture, Progress, Swept, ccdf, power_sweep};
use dpd_results::{FitResult, SavedModel};
use dpd_script::{figures, files, refusal};
use dpd_settings::Settings;
use dpd_settings::table::ENDS;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::{Array, Samples, Warnings, raised, warnings};

#[pyclass(frozen)]
pub struct Outcome {
    result: FitResult,
    /// What `--json` prints.
    #[pyo3(get)]
    json: String,
}

impl Outcome {
    pub fn new(result: FitResult, json: &serde_json::Value) -> Self {
        Self { result, json: json.to_string() }
    }

    pub fn model(&self) -> PyResult<&SavedModel> {
        let lacking = || raised(refusal("not-trained", "This result has no model."));
        self.result.model.as_ref().ok_or_else(lacking)
    }
}

#[pymethods]
impl Outcome {
    /// The waveform, and the warnings about its signal.
    fn apply<'py>(
        &self,
        signal: Samples<'py>,
        ends: Option<&str>,
        sample_rate: Option<f64>,
    ) -> PyResult<(Array<'py>, Warnings)> {
        let (py, model, signal) = (signal.py(), self.model()?, signal.as_array().to_vec());
        if !signal.iter().all(|sample| sample.is_finite()) {
            return Err(raised(refusal("unusable", "The signal is not all finite.")));
        }
        let (mut settings, _) = Settings::from_query(&model.settings.to_string());
        let own = if settings.is_given(&ENDS) { settings.value(&ENDS) } else { "zero".into() };
        settings.set(ENDS.name, ends.unwrap_or(&own)).map_err(raised)?;
        let applied = py.detach(|| model.apply_with(&signal, settings.ends()));
        let findings = py.detach(|| dpd_tasks::check_signal(model, &signal, sample_rate));
        let warnings = warnings(findings);
        if !applied.iter().all(|sample| sample.is_finite()) {
            let causes = warnings.iter().map(|(message, _)| message.as_str());
            let message: Vec<_> =
                ["The waveform is not all finite."].into_iter().chain(causes).collect();
            return Err(raised(refusal("unsafe-waveform", &message.join(" "))));
        }
        Ok((PyArray1::from_vec(py, applied), warnings))
    }

    /// A failure is an `OSError`, as that of any file.
    fn save(&self, path: PathBuf) -> PyResult<()> {
        files::write(&path, self.model()?.to_json().as_bytes()).map_err(|error| {
            let kind = error.downcast_ref().map_or(io::ErrorKind::Other, io::Error::kind);
            io::Error::new(kind, format!("{error:#}")).into()
        })
    }

    fn link(&self, page: &str, coefficients: bool) -> PyResult<String> {
        self.result.link(page, coefficients).map(|link| link.url).map_err(raised)
    }

    fn sentences(&self) -> Vec<String> {
        let report = &self.result.report;
        let summary = report.summary();
        let verdict = report.fit.is_some().then_some(summary.verdict);
        let lines = [summary.source].into_iter().chain(figures::lines(report)).chain(verdict);
        lines.chain(report.power_sentence()).filter(|_| report.source.samples > 0).collect()
    }

    /// The title and the SVG of each plot that has something to show.
    fn plots(&self) -> Vec<(String, String)> {
        use Picture::*;
        let report = &self.result.report;
        let charts = [Spectrum, Convergence, AmAm, AmPm, Rounds]
            .map(|own| own.chart(report, Progress::Seconds));
        let charts = charts.into_iter().chain([ccdf(report), power_sweep(report, Swept::Aclr)]);
        let view = View { width: 480, height: 320, standalone: true, ..View::default() };
        let shown = charts.filter(|own| !own.series.is_empty() && report.source.samples > 0);
        shown.map(|own| (own.title.clone(), own.svg(&view))).collect()
    }
}
