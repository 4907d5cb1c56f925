//! What a logic analyser's or an FPGA's dump has: flags, bit ranges in names, and packed words.

use num_complex::Complex64;

use super::{Column, Table, Values};
use crate::names::{part, words};
use crate::{Note, Words};

const VALID: [&str; 5] = ["valid", "tvalid", "vld", "dv", "strobe"];
const FLAGS: [&str; 13] = [
    "trigger", "trig", "marker", "mkr", "flag", "sync", "ready", "tready", "last", "tlast",
    "enable", "en", "clk",
];
/// A column of 0 and 1 is a flag by its values alone from this many rows on.
const UNMISTAKABLE: usize = 16;
/// Below this RMS, the upper half of a word may be only its sign.
const FAINTEST: f64 = 8.0;

fn says(column: &Column, any: &[&str]) -> bool {
    words(&column.heading).iter().any(|word| any.contains(&word.as_str()))
}

fn reals(column: &Column) -> &[f64] {
    if let Values::Real(values) = &column.values { values } else { &[] }
}

/// The indices of the columns that are no samples. Rows that are not valid are taken out.
pub(super) fn flags(table: &mut Table) -> Vec<usize> {
    let count = table.columns.iter().filter(|column| !reals(column).is_empty()).count();
    let is_bit = |column: &Column| {
        !reals(column).is_empty() && reals(column).iter().all(|&v| v == 0.0 || v == 1.0)
    };
    let is_flag = |column: &Column| {
        let is_small = || {
            reals(column).iter().all(|value| value.fract() == 0.0 && (0.0..256.0).contains(value))
        };
        let is_named = (says(column, &VALID) || says(column, &FLAGS))
            && is_small()
            && !reals(column).is_empty();
        // A column of zeros may be the Q of a real signal.
        let is_bare = is_bit(column)
            && part(&column.heading).is_none()
            && reals(column).len() >= UNMISTAKABLE
            && count > 2
            && (reals(column).contains(&1.0) || count % 2 == 1);
        is_named || is_bare || words(&column.heading).starts_with(&["sample".into(), "in".into()])
    };
    let flags: Vec<_> =
        (0..table.columns.len()).filter(|&at| is_flag(&table.columns[at])).collect();
    if flags.len() == table.columns.len() {
        return Vec::new();
    }
    let valid = flags
        .iter()
        .map(|&at| &table.columns[at])
        .filter(|column| says(column, &VALID) && is_bit(column));
    let valid: Vec<_> =
        valid.map(|column| (column.heading.clone(), reals(column).to_vec())).collect();
    for column in &mut table.columns {
        // Each stream may have its own, which is named like it.
        let likeness = |(heading, _): &&(String, _)| {
            heading.chars().zip(column.heading.chars()).take_while(|(a, b)| a == b).count()
        };
        let Some((_, bits)) =
            valid.iter().rev().max_by_key(likeness).filter(|(_, bits)| bits.contains(&1.0))
        else {
            continue;
        };
        let mut bits = bits.iter();
        match &mut column.values {
            Values::Real(values) => values.retain(|_| bits.next() != Some(&0.0)),
            Values::Complex(values) => values.retain(|_| bits.next() != Some(&0.0)),
        }
    }
    if !flags.is_empty() {
        let numbers: Vec<_> = flags.iter().map(|at| (at + 1).to_string()).collect();
        let has_gaps = valid.iter().any(|(_, bits)| bits.contains(&0.0) && bits.contains(&1.0));
        let rows = if has_gaps { ", and so were the rows that are not valid" } else { "" };
        table.notes.push(Note::Info(format!(
            "counters and flags were left out (column {}){rows}.",
            numbers.join(", ")
        )));
    }
    flags
}

/// `tx_i[15:0]` is `tx_i`. Slices of one bus keep their ranges, which alone tell them apart.
pub(super) fn drop_bit_range(heading: &mut String) {
    let range = heading.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    let name = range.filter(|(name, bits)| bits.contains(':') && part(name).is_some());
    heading.truncate(name.map_or(heading.len(), |(name, _)| name.len()));
}

/// Splits a column whose words each hold I and Q. The lower half of any other word is like noise
/// that fills its range.
pub(super) fn unpack(column: &mut Column, q_first: bool) -> Option<Note> {
    let values = reals(column);
    let is_word = |value: &f64| {
        value.fract() == 0.0 && (f64::from(i32::MIN)..=f64::from(u32::MAX)).contains(value)
    };
    if part(&column.heading).is_some() || !values.iter().all(is_word) {
        return None;
    }
    let words = values.iter().map(|&value| value as i64 as u32);
    let width = words.clone().max()?.checked_ilog2()? + 1;
    let halves = |bits: u32| {
        words
            .clone()
            .map(move |word| Complex64::new((word >> bits).into(), (word % (1 << bits)).into()))
    };
    let is_pair = |&bits: &u32| {
        let Some(coding) =
            Words::guess(halves(bits)).filter(|_| (bits + 8..=2 * bits).contains(&width))
        else {
            return false;
        };
        let powers = halves(bits)
            .map(|word| coding.decode(word))
            .map(|z| Complex64::new(z.re * z.re, z.im * z.im));
        let Complex64 { re: upper, im: lower } = powers.sum::<Complex64>() / values.len() as f64;
        (0.25..4.0).contains(&(upper / lower))
            && (FAINTEST..0.52 * coding.half_range()).contains(&lower.sqrt())
    };
    let bits = [16, 14, 12].into_iter().find(is_pair)?;
    let ordered = |z: Complex64| if q_first { Complex64::new(z.im, z.re) } else { z };
    column.values = Values::Complex(halves(bits).map(ordered).collect());
    let (upper, other) = if q_first { ("Q", "iq") } else { ("I", "qi") };
    Some(Note::Info(format!(
        "each word was taken for I and Q, with {upper} above bit {bits}. Set `packed` to `{other}` if it is below."
    )))
}
