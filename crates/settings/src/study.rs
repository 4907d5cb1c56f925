//! The part of the page's form that chooses races and studies.

use dpd_optim::METHODS;
use dpd_results::study::{Kind, STUDIES};
use serde::Serialize;

use crate::form::Field;
pub use crate::settings::Tab;
use crate::table::*;
use crate::{PRESETS, Settings, entrants};

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct StudyForm {
    pub view: Tab,
    pub kind: Kind,
    /// The presets of a race, or the studies.
    pub picks: Vec<Pick>,
    /// Empty unless it is a race.
    pub methods: Vec<Pick>,
    pub about: &'static str,
    pub fields: Vec<Field>,
    /// The fits that Run will make, or why it cannot.
    pub plan: String,
    pub uses_method: bool,
    pub by: String,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Pick {
    pub name: &'static str,
    pub label: &'static str,
    pub about: &'static str,
    /// A method's family.
    pub heading: &'static str,
    pub chosen: bool,
}

impl Settings {
    pub fn study_form(&self) -> StudyForm {
        let (kind, listed) = (self.study(), self.text(&ENTRANTS));
        let pick = |name, label, about, chosen| Pick { name, label, about, heading: "", chosen };
        let (mut picks, mut methods) = (Vec::new(), Vec::new());
        if kind == Kind::Race {
            picks.extend(PRESETS.iter().map(|p| pick(p.name, p.label, p.about, p.name == listed)));
            let entrants = entrants::parse(listed).unwrap_or_default();
            methods.extend(METHODS.iter().map(|method| {
                let chosen = entrants.iter().any(|entrant| entrant.method.name == method.name);
                Pick {
                    heading: method.family,
                    ..pick(method.name, method.label, method.idea, chosen)
                }
            }));
        } else {
            picks.extend(STUDIES.iter().map(|s| pick(s.name, s.label, s.about, s.kind == kind)));
        }
        let chosen = picks.iter().find(|pick| pick.chosen);
        let shown =
            [ENTRANTS, TUNE, SIZE, CONDITIONS, SECONDS, PASSES, ITERATIONS, LEVELS].into_iter();
        StudyForm {
            view: self.view(),
            kind,
            about: chosen.map_or("Your own choice of methods, from one start.", |pick| pick.about),
            picks,
            methods,
            fields: shown.filter(|p| self.uses(p)).map(|p| self.field("Study", &p)).collect(),
            plan: self.plan().map_or_else(|error| error.0, |plan| plan.describe()),
            uses_method: kind.uses_method(),
            by: self.value(&BY),
        }
    }
}
