//! Rewrites columns of hexadecimal, octal or binary words in decimal.

use std::fmt::Write;

use super::dialect::{Line, lines};
use crate::Note;
use crate::limits::{MAX_COLUMNS, MAX_SAMPLES};
use crate::table::Beats;

/// The columns are judged by the later half of this many lines.
const OPENING: usize = 400;
const FEWEST_ROWS: usize = 8;
/// Fewer digits of 0 and 1 may be a decimal number.
const FEWEST_BITS: usize = 8;
/// Of 32 bits, in a bus of 1,024.
const MOST_LANES: usize = 32;

pub(super) struct Decimal {
    /// With its lines numbered as before.
    pub text: String,
    pub note: Option<Note>,
    pub beats: Vec<Beats>,
}

fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split([',', ';', '\t', ' '])
        .map(|cell| cell.trim_matches(['"', '\r']))
        .filter(|cell| !cell.is_empty())
}

/// The digits of `0x1F`, `16'h1F`, `1Fh`, `0b11` or `2'b11`.
fn digits(cell: &str, radix: u32) -> &str {
    let sized = |mark: &str| cell.split_once(mark).map(|(_, digits)| digits);
    let marked = match radix {
        2 => cell.strip_prefix("0b").or(sized("'b")),
        16 => {
            let prefixed = cell.strip_prefix("0x").or(cell.strip_prefix("0X")).or(sized("'h"));
            prefixed.or(cell.strip_suffix(['h', 'H']))
        }
        _ => None,
    };
    marked.unwrap_or(cell)
}

/// Writes a word into `lanes` of 32 bits, lowest first. `None` if it is no word, or does not fit.
fn parse(cell: &str, radix: u32, lanes: &mut [u32]) -> Option<()> {
    let negated = cell.strip_prefix('-').filter(|_| radix == 10);
    let digits = digits(negated.unwrap_or(cell), radix);
    digits.chars().next()?.to_digit(radix)?;
    lanes.fill(0);
    // Verilog groups digits with underscores.
    for digit in digits.chars().filter(|&c| c != '_') {
        let mut carry = u64::from(digit.to_digit(radix)?);
        for lane in lanes.iter_mut() {
            carry += u64::from(*lane) * u64::from(radix);
            (*lane, carry) = (carry as u32, carry >> 32);
        }
        (carry == 0).then_some(())?;
    }
    if negated.is_some() {
        let mut carry = true;
        lanes.iter_mut().for_each(|lane| (*lane, carry) = (!*lane).overflowing_add(carry.into()));
    }
    Some(())
}

fn word(cell: &str, radix: u32) -> Option<u64> {
    let mut lanes = [0; 2];
    parse(cell, radix, &mut lanes).map(|()| u64::from(lanes[1]) << 32 | u64::from(lanes[0]))
}

fn is_word(cell: &str, radix: u32) -> bool {
    parse(cell, radix, &mut [0; MOST_LANES]).is_some()
}

/// The lanes in the words of a column, if they have several.
fn lanes<'a>(column: impl Iterator<Item = &'a str>, radix: u32) -> Option<usize> {
    let words = column.filter(|cell| is_word(cell, radix));
    let count = |cell| digits(cell, radix).chars().filter(char::is_ascii_hexdigit).count();
    let lanes = words.map(count).max()? as f64 * f64::from(radix).log2() / 32.0;
    // The digits of a decimal number only come near to its width.
    let is_whole = (lanes - lanes.round()).abs() <= if radix == 10 { 0.2 } else { 0.0 };
    Some(lanes.round() as usize).filter(|lanes| is_whole && (2..=MOST_LANES).contains(lanes))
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

fn guessed(rows: &[Vec<&str>]) -> Option<Vec<u32>> {
    let width = rows.first().filter(|_| rows.len() >= FEWEST_ROWS)?.len();
    let column = |at: usize| rows.iter().filter_map(move |row| row.get(at).copied());
    let is_binary = |at| {
        column(at).all(|cell| is_word(cell, 2))
            && column(at).any(|cell| cell.len() >= FEWEST_BITS && cell.contains('1'))
    };
    let is_hex = |at| {
        let lettered = column(at).filter(|cell| cell.parse::<f64>().is_err()).count();
        // A column of labels such as “A” and “B” has no digits.
        lettered * 10 > rows.len()
            && column(at).all(|cell| is_word(cell, 16))
            && column(at).any(|cell| cell.contains(char::is_numeric))
    };
    let radix = |at| match () {
        _ if is_binary(at) => 2,
        _ if is_hex(at) => 16,
        _ => 10,
    };
    // Beside two columns of fractions, such words are labels.
    let fractions = (0..width).filter(|&at| column(at).any(|cell| cell.contains('.'))).count();
    let radices: Vec<u32> = (0..width).map(radix).collect();
    (fractions < 2 && radices.iter().any(|&radix| radix != 10)).then_some(radices)
}

/// `None` if the text is decimal already.
pub(super) fn in_decimal(text: &str) -> Option<Decimal> {
    // The zeros of an idle bus look the same in every radix.
    let is_zero = |cell: &str| digits(digits(cell, 16), 2).chars().all(|c| c == '0' || c == '_');
    let is_busy = |line: &Line| !cells(line.text).all(is_zero);
    let opening: Vec<Line> = lines(text).filter(is_busy).take(OPENING).collect();
    let rows = opening[opening.len() / 2..].iter().filter(|line| !line.is_comment());
    let rows: Vec<Vec<_>> =
        rows.map(|line| cells(line.text).take(MAX_COLUMNS + 1).collect()).collect();
    let radix_row = opening.iter().find_map(|line| Some((line.number, stated(line)?)));
    let (skipped, radices) = radix_row.or_else(|| Some((0, guessed(&rows)?)))?;
    let wide = |(column, &radix): (usize, &u32)| {
        let lanes = lanes(rows.iter().filter_map(|row| row.get(column).copied()), radix)?;
        Some(Beats { column, lanes, words: Vec::new() })
    };
    let mut beats: Vec<_> = radices.iter().enumerate().filter_map(wide).collect();

    let usual_len = opening.last()?.text.len();
    let (mut decimal, mut number, mut has_begun) = (String::new(), 1, false);
    for line in lines(text).filter(|line| line.number != skipped) {
        decimal.extend(std::iter::repeat_n(
            '\n',
            line.number - std::mem::replace(&mut number, line.number),
        ));
        // Headings such as “ADC” and “DAC” are hexadecimal too.
        let is_like_a_row = line.text.contains(char::is_numeric) || line.text.len() == usual_len;
        let is_number = |(cell, &radix): (&str, &u32)| {
            is_word(cell, radix) || radix == 10 && cell.parse::<f64>().is_ok()
        };
        let is_row = || cells(line.text).zip(&radices).all(is_number);
        has_begun = has_begun || is_like_a_row && line.number > skipped && is_row();
        if !has_begun || line.is_comment() {
            decimal.push_str(line.text);
            continue;
        }
        let separator =
            [",", ";", "\t"].into_iter().find(|own| line.text.contains(own)).unwrap_or(" ");
        for (at, cell) in cells(line.text).enumerate() {
            decimal.push_str(if at == 0 { "" } else { separator });
            let radix = radices.get(at).copied().unwrap_or(10);
            let value = match beats.iter_mut().find(|beats| beats.column == at) {
                Some(beats) => set_aside(cell, radix, beats),
                None if radix == 10 => {
                    decimal.push_str(cell);
                    continue;
                }
                None => word(cell, radix),
            };
            // Writing to a `String` cannot fail.
            let _ = match value {
                Some(value) => write!(decimal, "{value}"),
                // Such as an unknown bit, which must not pass for a decimal number.
                None => write!(decimal, "{cell}?"),
            };
        }
    }
    let name = if radices.contains(&16) { "hexadecimal" } else { "binary" };
    let note = (skipped == 0).then(|| Note::Info(format!("its words were read as {name}.")));
    Some(Decimal { text: decimal, note, beats })
}

/// Adds a wide word to `beats`, and returns its index.
fn set_aside(cell: &str, radix: u32, beats: &mut Beats) -> Option<u64> {
    let lanes = &mut [0; MOST_LANES][..beats.lanes];
    parse(cell, radix, lanes)?;
    let index = beats.words.len() / beats.lanes;
    // A file of zeros could otherwise grow sixtyfold. It is refused for its length.
    if beats.words.len() <= MAX_SAMPLES {
        beats.words.extend_from_slice(lanes);
    }
    Some(index as u64)
}
