//! Which column of a sweep table holds what.

use dpd_formats::Signal;
use dpd_formats::names::words;
use dpd_formats::sweep::{Quantity, heading_words, quantity, scope_and_heading, title};

use crate::selection::names;
use crate::{Candidate, CaptureError, CaptureOptions, Selection};

/// One column, and what its heading says.
pub struct Column {
    /// The value of `input` or `output` that chooses it.
    pub name: String,
    aliases: [String; 5],
    /// Its file, its sheet or struct, and its place in a matrix of several sweeps.
    scope: (String, String, Option<usize>),
    words: Vec<String>,
    pub quantity: Option<Quantity>,
    pub values: Vec<f64>,
}

impl Column {
    pub fn of(signal: &Signal, name: String) -> Self {
        let file = if signal.name.is_empty() { "" } else { &signal.file };
        let words = heading_words(title(signal));
        // These do not make a table a sweep, but are clear in one.
        let plain = match words.join(" ").as_str() {
            "in" | "input" => Some(Quantity::Input),
            "out" | "output" => Some(Quantity::Output),
            _ => None,
        };
        let (scope, heading) = scope_and_heading(title(signal));
        let place = heading.strip_suffix(']').and_then(|own| own.rsplit_once('[')?.1.parse().ok());
        Self {
            name,
            aliases: names(signal),
            scope: (file.to_owned(), scope.to_owned(), place),
            words,
            quantity: quantity(title(signal)).or(plain),
            values: signal.samples.iter().map(|value| value.re).collect(),
        }
    }

    /// Whether its heading has any of these words.
    pub fn says(&self, any: &[&str]) -> bool {
        self.words.iter().any(|word| any.contains(&word.as_str()))
    }

    /// A missing cell is not a number.
    pub fn at(&self, row: usize) -> f64 {
        self.values.get(row).copied().unwrap_or(f64::NAN)
    }
}

/// The input's column and the output's, as far as the options or the headings settle them.
pub fn choose<'a>(columns: &'a [Column], options: &CaptureOptions) -> [Option<&'a Column>; 2] {
    let only = |wanted| sole(columns.iter().filter(|own| own.quantity == Some(wanted)));
    let pick = |name: &Option<String>, found| name.as_ref().map_or(found, |n| named(columns, n));
    let has_outputs = columns.iter().any(|own| own.quantity == Some(Quantity::Output));
    let gain = only(Quantity::Gain).filter(|_| !has_outputs);
    let output = pick(&options.output, only(Quantity::Output).or(gain));
    let beside = |wanted| sole(companions(columns, output?, wanted));
    let input = beside(Quantity::Input).or(only(Quantity::Input)).or(beside(Quantity::Power));
    let input = pick(&options.input, input);
    let is_other = |own: &&Column| input.is_none_or(|input| input.name != own.name);
    let left = only(Quantity::Power).filter(|_| input.is_some() && options.output.is_none());
    [input, output.or(left).filter(is_other)]
}

/// The columns of a quantity that stand beside `column`.
pub fn companions<'a>(
    columns: &'a [Column],
    column: &'a Column,
    wanted: Quantity,
) -> impl Iterator<Item = &'a Column> {
    let is_beside = |own: &&Column| own.scope == column.scope && own.name != column.name;
    columns.iter().filter(is_beside).filter(move |own| own.quantity == Some(wanted))
}

fn sole<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// `Pin` also means `Pin (dBm)`, and `2` means `data[2]`.
fn named<'a>(columns: &'a [Column], name: &str) -> Option<&'a Column> {
    let exact = columns.iter().filter(|own| own.aliases.iter().any(|alias| alias == name));
    let (wanted, numbered) = (words(name), format!("[{name}]"));
    let begins = |own: &&Column| own.words.starts_with(&wanted) || own.name.ends_with(&numbered);
    sole(exact).or_else(|| sole(columns.iter().filter(begins)))
}

pub fn selection(columns: &[Column], chosen: [Option<&Column>; 2]) -> Selection {
    let candidate = |column: &Column| Candidate {
        name: column.name.clone(),
        samples: column.values.len(),
        real: true,
        preview: Vec::new(),
    };
    let [input, output] = chosen.map(|own| own.map(|own| own.name.clone()).unwrap_or_default());
    Selection { candidates: columns.iter().map(candidate).collect(), input, output, raw: false }
}

pub fn ask(columns: &[Column]) -> CaptureError {
    let names: Vec<_> = columns.iter().take(24).map(|own| format!("“{}”", own.name)).collect();
    CaptureError::Choice(format!(
        "This is a table of powers. Choose the columns of its input power and of its output power or \
         gain, with `input` and `output`. The columns are {}.",
        names.join(", ")
    ))
}
