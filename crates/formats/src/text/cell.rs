//! One cell of a text table.

use num_complex::Complex64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell {
    Empty,
    Real(f64),
    Complex(Complex64),
    Text,
}

/// How spreadsheets, R and C libraries print a missing value.
const MISSING: [&str; 9] =
    ["#N/A", "#NUM!", "#DIV/0!", "#VALUE!", "NA", "N/A", "1.#QNAN", "-1.#IND", "-nan(ind)"];

impl Cell {
    pub fn parse(text: &str) -> Self {
        if let Ok(value) = text.parse() {
            return Self::Real(value);
        }
        if MISSING.iter().any(|missing| missing.eq_ignore_ascii_case(text)) {
            return Self::Real(f64::NAN);
        }
        // Python puts complex numbers in brackets, but a spreadsheet does so with negative ones.
        let is_bracketed = text.starts_with('(') && text.ends_with(')');
        let Some(text) = normalise(text) else { return Self::Text };
        if text.is_empty() {
            return Self::Empty;
        }
        let complex = || complex(&text).map_or(Self::Text, Self::Complex);
        text.parse().ok().filter(|_| !is_bracketed).map_or_else(complex, Self::Real)
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Real(_) | Self::Complex(_))
    }
}

/// Respells a number as Rust reads it. `None` if a space splits its digits.
fn normalise(text: &str) -> Option<String> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || "()[]'\u{feff}".contains(c));
    let mut result = String::with_capacity(text.len());
    let mut after_space = false;
    for c in text.chars() {
        let in_digits = result.ends_with(|c: char| c.is_ascii_digit());
        match c {
            _ if c.is_whitespace() => {}
            '0'..='9' | '.' if after_space && in_digits => return None,
            ',' => result.push('.'),
            '−' | '–' => result.push('-'),
            // Fortran's exponent.
            'D' | 'd' if in_digits => result.push('e'),
            '*' => {}
            _ => result.push(c),
        }
        after_space = c.is_whitespace();
    }
    (!result.starts_with('.') || !result.ends_with('.')).then_some(result)
}

/// `a+bi`, `a-bj`, `a+-bj`, `a+jb` or `bj`.
fn complex(text: &str) -> Option<Complex64> {
    const UNITS: [char; 4] = ['i', 'j', 'I', 'J'];
    let text = text.replace("+-", "-");
    let starts_term = |&(index, _): &(usize, &str)| !text[..index].ends_with(['e', 'E']);
    let split = text.rmatch_indices(['+', '-']).find(starts_term).map_or(0, |(index, _)| index);
    let (re, im) = text.split_at(split);
    let digits = im.trim_start_matches(['+', '-']);
    let digits = digits.strip_suffix(UNITS).or(digits.strip_prefix(UNITS).filter(|_| split > 0))?;
    let magnitude: f64 = if digits.is_empty() && split > 0 { 1.0 } else { digits.parse().ok()? };
    let re = if re.is_empty() { 0.0 } else { re.parse().ok()? };
    Some(Complex64::new(re, if im.starts_with('-') { -magnitude } else { magnitude }))
}
