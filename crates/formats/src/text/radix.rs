//! Rewrites columns of hexadecimal, octal or binary words in decimal.

use std::fmt::Write;

use super::dialect::{Line, lines};
use crate::Note;

/// The columns are judged by the later half of this many lines.
const OPENING: usize = 400;
const FEWEST_ROWS: usize = 8;

fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split([',', ';', '\t', ' '])
        .map(|cell| cell.trim_matches(['"', '\r']))
        .filter(|cell| !cell.is_empty())
}

/// The digits of `0x1F`, `16'h1F` or `1Fh`.
fn marked(cell: &str) -> Option<&str> {
    let prefixed = cell
        .strip_prefix("0x")
        .or(cell.strip_prefix("0X"))
        .or(cell.split_once("'h").map(|parts| parts.1));
    prefixed.or(cell.strip_suffix(['h', 'H']))
}

fn word(cell: &str, radix: u32) -> Option<u64> {
    u64::from_str_radix(marked(cell).unwrap_or(cell), radix).ok()
}

/// From a logic analyser's row such as `Radix - UNSIGNED,HEX,SIGNED`.
fn stated(line: &Line) -> Option<Vec<u32>> {
    let radix = |name: &str| match name {
        "HEX" => 16,
        "OCTAL" => 8,
        "BINARY" => 2,
        _ => 10,
    };
    Some(cells(line.text.strip_prefix("Radix - ")?).map(radix).collect())
}

fn guessed(opening: &[Line]) -> Option<Vec<u32>> {
    let rows = opening[opening.len() / 2..].iter().filter(|line| !line.is_comment());
    let rows: Vec<Vec<_>> = rows.map(|line| cells(line.text).take(65).collect()).collect();
    let width = rows.first().filter(|_| rows.len() >= FEWEST_ROWS)?.len();
    let column = |at: usize| rows.iter().filter_map(move |row| row.get(at).copied());
    let may_be_hex = |at| column(at).all(|cell| word(cell, 16).is_some());
    let is_hex = |at| {
        let lettered = column(at).filter(|cell| cell.parse::<f64>().is_err()).count();
        // A column of labels such as “A” and “B” has no digits.
        may_be_hex(at)
            && lettered * 10 > rows.len()
            && column(at).any(|cell| cell.contains(char::is_numeric))
    };
    // Beside two columns of fractions, such words are labels.
    let fractions = (0..width).filter(|&at| column(at).any(|cell| cell.contains('.'))).count();
    let any = fractions < 2 && (0..width).any(is_hex);
    any.then(|| (0..width).map(|at| if is_hex(at) { 16 } else { 10 }).collect())
}

/// The text in decimal with its lines numbered as before, or `None` if it is decimal already.
pub(super) fn in_decimal(text: &str) -> Option<(String, Option<Note>)> {
    let opening: Vec<Line> = lines(text).take(OPENING).collect();
    let radix_row = opening.iter().find_map(|line| Some((line.number, stated(line)?)));
    let (skipped, radices) = radix_row.or_else(|| Some((0, guessed(&opening)?)))?;
    let usual_len = opening.last()?.text.len();
    let (mut decimal, mut number, mut has_begun) = (String::new(), 1, false);
    for line in lines(text).filter(|line| line.number != skipped) {
        decimal.extend(std::iter::repeat_n(
            '\n',
            line.number - std::mem::replace(&mut number, line.number),
        ));
        // Headings such as “ADC” and “DAC” are hexadecimal too.
        let is_like_a_row = line.text.contains(char::is_numeric) || line.text.len() == usual_len;
        let is_row = cells(line.text).zip(&radices).all(|(cell, &radix)| {
            word(cell, radix).is_some() || radix == 10 && cell.parse::<f64>().is_ok()
        });
        has_begun |= is_row && is_like_a_row && line.number > skipped;
        if !has_begun || line.is_comment() {
            decimal.push_str(line.text);
            continue;
        }
        let separator =
            [",", ";", "\t"].into_iter().find(|own| line.text.contains(own)).unwrap_or(" ");
        for (at, cell) in cells(line.text).enumerate() {
            decimal.push_str(if at == 0 { "" } else { separator });
            match radices.get(at).filter(|&&radix| radix != 10).map(|&radix| word(cell, radix)) {
                Some(Some(value)) => drop(write!(decimal, "{value}")),
                // Such as an unknown bit, which must not pass for a decimal number.
                Some(None) => drop(write!(decimal, "{cell}?")),
                None => decimal.push_str(cell),
            }
        }
    }
    Some((
        decimal,
        (skipped == 0).then(|| Note::Info("its words were read as hexadecimal.".into())),
    ))
}
