//! A race or a study on the main thread.

use dpd_plots::study::Comparison;
use dpd_results::{Study, link};
use dpd_settings::Settings;
use dpd_settings::entrants;
use dpd_settings::table::{BY, ENTRANTS};
use dpd_web_shared::{from_js, to_js};
use wasm_bindgen::prelude::*;

use crate::fit_result::FitResult;
use crate::plot::Plot;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export interface StudyTable { title: string; headings: string[]; rows: string[][]; best: [number, number][] }
"#;

#[wasm_bindgen(js_name = studyForm, unchecked_return_type = "StudyForm")]
pub fn study_form(query: &str) -> Result<JsValue, JsError> {
    to_js(&Settings::parse(query)?.study_form())
}

/// The `methods` setting with one method taken out or put in.
#[wasm_bindgen(js_name = toggledMethod)]
pub fn toggled_method(query: &str, method: &str) -> Result<String, JsError> {
    Ok(entrants::toggled(Settings::parse(query)?.text(&ENTRANTS), method)?)
}

#[wasm_bindgen(js_name = isStudyLink)]
pub fn is_study_link(fragment: &str) -> bool {
    fragment.starts_with(link::STUDY_PREFIX)
}

#[wasm_bindgen]
pub struct StudyResult(Study);

impl StudyResult {
    /// `by` is a value of the setting of that name.
    fn compared(&self, by: &str) -> Result<Comparison<'_>, JsError> {
        Ok(Comparison::new(&self.0, from_js(by.into())?))
    }
}

#[wasm_bindgen]
impl StudyResult {
    /// The study that the settings name, before it is run.
    pub fn blank(query: &str) -> Result<StudyResult, JsError> {
        let mut study = Study::default();
        study.kind = Settings::parse(query)?.study();
        Ok(Self(study))
    }

    #[wasm_bindgen(js_name = fromJson)]
    pub fn from_json(json: &str) -> Result<StudyResult, JsError> {
        Ok(Self(Study::from_json(json)?))
    }

    #[wasm_bindgen(js_name = fromLink)]
    pub fn from_link(fragment: &str) -> Result<StudyResult, JsError> {
        Ok(Self(Study::from_link(fragment)?))
    }

    /// This snapshot, as the result of stopping it there.
    pub fn stopped(&self) -> StudyResult {
        Self(self.0.clone().stopped())
    }

    /// The capture and the settings, as a result with no fit.
    pub fn capture(&self) -> FitResult {
        FitResult(dpd_results::FitResult::new(self.0.report.clone(), None))
    }

    #[wasm_bindgen(getter, unchecked_return_type = "Kind")]
    pub fn kind(&self) -> Result<JsValue, JsError> {
        to_js(&self.0.kind)
    }

    #[wasm_bindgen(getter)]
    pub fn fingerprint(&self) -> String {
        self.0.report.source.fingerprint.clone()
    }

    /// The capture and what the fits had in common, in one line.
    #[wasm_bindgen(getter)]
    pub fn conditions(&self) -> String {
        format!("{} — {}", self.0.report.summary().source, self.0.conditions)
    }

    #[wasm_bindgen(getter)]
    pub fn notes(&self) -> String {
        self.0.notes.join("\n")
    }

    pub fn sentence(&self, by: &str) -> Result<String, JsError> {
        Ok(self.compared(by)?.sentence())
    }

    pub fn plots(&self, by: &str) -> Result<Vec<Plot>, JsError> {
        Ok(self.compared(by)?.charts().into_iter().map(Plot).collect())
    }

    /// The landscape, the line between two minima and the overfitting; each is empty if absent.
    pub fn insights(&self, by: &str) -> Result<Vec<Plot>, JsError> {
        Ok(self.compared(by)?.insights().map(|chart| Plot(chart.unwrap_or_default())).into())
    }

    #[wasm_bindgen(unchecked_return_type = "StudyTable")]
    pub fn table(&self, by: &str) -> Result<JsValue, JsError> {
        to_js(&self.compared(by)?.table())
    }

    pub fn csv(&self, by: &str) -> Result<String, JsError> {
        Ok(self.compared(by)?.table().csv())
    }

    /// The link opens with the measure that is now shown.
    #[wasm_bindgen(unchecked_return_type = "Link")]
    pub fn link(&self, address: &str, by: &str) -> Result<JsValue, JsError> {
        let (mut study, mut settings) =
            (self.0.clone(), Settings::from_query(&self.0.report.settings.to_string()).0);
        settings.set(BY.name, by)?;
        study.report.settings = settings.to_query().into();
        to_js(&study.link(address)?)
    }
}
