//! Named, checked settings. Flags, URLs and forms are all made from these descriptions.

use std::collections::BTreeMap;

use serde::Serialize;

/// One value of an option that is chosen from a list.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Choice {
    /// As it is written in a flag or an address.
    pub value: &'static str,
    /// As a form shows it.
    pub label: &'static str,
}

impl Choice {
    /// A value with its label.
    pub const fn new(value: &'static str, label: &'static str) -> Self {
        Self { value, label }
    }
}

/// The values that an option can take.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Domain {
    /// A whole number.
    Integer {
        /// The least.
        min: u32,
        /// The most.
        max: u32,
    },
    /// Any number in a range.
    Number {
        /// The least.
        min: f64,
        /// The most.
        max: f64,
    },
    /// One of a list.
    Choice {
        /// The list.
        choices: &'static [Choice],
    },
    /// Any text.
    Text,
}

/// The description of an option or a setting.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Parameter {
    /// As it is written in a flag or an address.
    pub name: &'static str,
    /// As a form shows it.
    pub label: &'static str,
    /// What it does, in a sentence or two.
    pub help: &'static str,
    /// The values that it can take.
    pub domain: Domain,
    /// Empty if the setting has no value until one is given.
    pub default: &'static str,
}

/// The longest text that a setting may hold.
const MAX_TEXT: usize = 200;

impl Parameter {
    /// The same option with another default.
    pub const fn defaulting_to(self, default: &'static str) -> Self {
        Self { default, ..self }
    }

    /// What the setting accepts, to follow "must be".
    pub fn accepts(&self) -> String {
        match self.domain {
            Domain::Integer { min, max } => format!("a whole number from {min} to {max}"),
            Domain::Number { min, max } => {
                format!("a number from {} to {}", shortest(min), shortest(max))
            }
            Domain::Choice { choices } => {
                let values: Vec<_> = choices.iter().map(|choice| choice.value).collect();
                format!("one of {}", values.join(", "))
            }
            Domain::Text => format!("at most {MAX_TEXT} characters"),
        }
    }

    /// The value in its one spelling, or a sentence on what is wrong with it.
    pub fn check(&self, text: &str) -> Result<String, String> {
        let number = text.trim().parse::<f64>().ok();
        let checked = match self.domain {
            Domain::Integer { min, max } => number
                .filter(|value| value.fract() == 0.0 && (min.into()..=max.into()).contains(value))
                .map(|value| (value as u32).to_string()),
            Domain::Number { min, max } => {
                number.filter(|value| (min..=max).contains(value)).map(shortest)
            }
            // In a URL, the + of `prp+` arrives as a space.
            Domain::Choice { choices } => [&text.replace(' ', "+"), text.trim()]
                .into_iter()
                .find_map(|text| {
                    choices.iter().find(|choice| choice.value.eq_ignore_ascii_case(text))
                })
                .map(|choice| choice.value.to_owned()),
            Domain::Text => (text.chars().count() <= MAX_TEXT).then(|| text.to_owned()),
        };
        checked.ok_or_else(|| {
            let shown: String = text.chars().take(40).collect();
            format!("The setting “{}” must be {}, not “{shown}”.", self.name, self.accepts())
        })
    }
}

fn shortest(value: f64) -> String {
    let (plain, scientific) = (value.to_string(), format!("{value:e}"));
    if scientific.len() + 1 < plain.len() { scientific } else { plain }
}

/// The values that were given. Every other parameter has its default.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options(BTreeMap<&'static str, String>);

impl Options {
    /// Checks a value and keeps it, or says what is wrong with it.
    pub fn set(&mut self, parameter: &Parameter, text: &str) -> Result<(), String> {
        self.0.insert(parameter.name, parameter.check(text)?);
        Ok(())
    }

    /// Goes back to the default.
    pub fn unset(&mut self, parameter: &Parameter) {
        self.0.remove(parameter.name);
    }

    /// Whether a value has been set.
    pub fn is_given(&self, parameter: &Parameter) -> bool {
        self.0.contains_key(parameter.name)
    }

    /// The names and values that have been set.
    pub fn given(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.0.iter().map(|(name, value)| (*name, value.as_str()))
    }

    /// The value that was set, or else the default.
    pub fn text(&self, parameter: &Parameter) -> &str {
        self.0.get(parameter.name).map_or(parameter.default, String::as_str)
    }

    /// `None` for a setting with no value.
    pub fn optional(&self, parameter: &Parameter) -> Option<f64> {
        self.text(parameter).parse().ok()
    }

    /// The value of a number that has a default.
    pub fn number(&self, parameter: &Parameter) -> f64 {
        self.optional(parameter).unwrap_or(f64::NAN)
    }

    /// The value of a whole number that has a default.
    pub fn count(&self, parameter: &Parameter) -> usize {
        self.number(parameter) as usize
    }
}
