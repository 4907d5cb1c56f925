//! The settings as the page's form shows them.

use dpd_optim::{Choice, Domain, METHODS, Method, Parameter};
use serde::Serialize;

use crate::Settings;
use crate::table::{GROUPS, METHOD, RAW_TYPE};

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Form {
    /// Only the settings that have an effect.
    pub fields: Vec<Field>,
    /// The chosen method's idea.
    pub idea: &'static str,
    /// The model's size, or why there is no such model.
    pub size: String,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Field {
    pub name: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    /// The heading of its list in the table, or "Method" for a method's own option.
    pub group: &'static str,
    pub value: String,
    pub given: bool,
    /// Empty unless the value is one of a list.
    pub choices: Vec<FieldChoice>,
    /// Absent unless the value is a number.
    pub range: Option<FieldRange>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct FieldChoice {
    pub value: &'static str,
    pub label: &'static str,
    /// The heading under which it is listed, if any.
    pub heading: &'static str,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct FieldRange {
    pub min: f64,
    pub max: f64,
    pub whole: bool,
}

/// The methods that head the list, outside their families.
const LEADING_METHODS: usize = 4;

impl Settings {
    pub fn form(&self) -> Form {
        let groups = GROUPS.iter().copied().chain([("Method", self.method().parameters)]);
        let fields = groups.flat_map(|(group, parameters)| {
            let used = parameters.iter().filter(|parameter| self.uses(parameter));
            used.map(move |parameter| self.field(group, parameter))
        });
        let size = self.shape().map_or_else(
            |error| error.0,
            |shape| {
                format!("{} × {}: {} parameters", shape.layers, shape.blocks, shape.parameters())
            },
        );
        Form { fields: fields.collect(), idea: self.method().idea, size }
    }

    pub(crate) fn field(&self, group: &'static str, parameter: &Parameter) -> Field {
        let Parameter { name, label, help, domain, .. } = *parameter;
        let heading = |value: &str| {
            let later = METHODS.iter().skip(LEADING_METHODS).any(|method| method.name == value);
            let method = Method::named(value).filter(|_| later && name == METHOD.name);
            method.map_or("", |method| method.family)
        };
        let (choices, range) = match domain {
            Domain::Choice { choices } => (choices, None),
            Domain::Integer { min, max } => (&[][..], Some((min.into(), max.into(), true))),
            Domain::Number { min, max } => (&[][..], Some((min, max, false))),
            Domain::Text => (&[][..], None),
        };
        let guessed = (name == RAW_TYPE.name).then_some(Choice::new("", "Guess from the bytes"));
        let choices = guessed.iter().chain(choices).map(|c| FieldChoice {
            value: c.value,
            label: c.label,
            heading: heading(c.value),
        });
        Field {
            name,
            label,
            help,
            group,
            value: self.value(parameter),
            given: self.is_given(parameter),
            choices: choices.collect(),
            range: range.map(|(min, max, whole)| FieldRange { min, max, whole }),
        }
    }
}
