//! What a logic analyser's or an FPGA's dump has: flags, bit ranges in names, and packed words.

use num_complex::Complex64;

use super::{Column, Table, Values, beats, handshake};
use crate::names::{leaf, part, words};
use crate::{Note, Words};

const FLAGS: [&str; 16] = [
    "trigger", "trig", "marker", "mkr", "flag", "sync", "last", "tlast", "enable", "en", "clk",
    "tkeep", "tstrb", "tuser", "tid", "tdest",
];
/// A column of 0 and 1 is a flag by its values alone from this many rows on.
const UNMISTAKABLE: usize = 16;
/// Below this RMS, the upper half of a word may be only its sign.
const FAINTEST: f64 = 8.0;

pub(super) fn reals(column: &Column) -> &[f64] {
    if let Values::Real(values) = &column.values { values } else { &[] }
}

pub(super) fn is_bit(column: &Column) -> bool {
    !reals(column).is_empty() && reals(column).iter().all(|&value| value == 0.0 || value == 1.0)
}

/// The indices of the columns that are no samples. Rows that are not valid are taken out.
pub(super) fn flags(table: &mut Table) -> Vec<usize> {
    let count = table.columns.iter().filter(|column| !reals(column).is_empty()).count();
    let is_flag = |column: &Column| {
        let is_small = || {
            reals(column).iter().all(|value| value.fract() == 0.0 && (0.0..256.0).contains(value))
        };
        let says_flag =
            words(leaf(&column.heading)).iter().any(|word| FLAGS.contains(&word.as_str()));
        let is_named =
            (says_flag || handshake::is_wire(column)) && is_small() && !reals(column).is_empty();
        // A column of zeros may be the Q of a real signal.
        let is_bare = is_bit(column)
            && part(leaf(&column.heading)).is_none()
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
    let has_gaps = handshake::keep_transfers(&mut table.columns);
    if !flags.is_empty() {
        let numbers: Vec<_> = flags.iter().map(|at| (at + 1).to_string()).collect();
        let rows =
            if has_gaps { ", and so were the rows that are not valid or not taken" } else { "" };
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
    let name = range.filter(|(name, bits)| bits.contains(':') && part(leaf(name)).is_some());
    heading.truncate(name.map_or(heading.len(), |(name, _)| name.len()));
}

/// The bits in each half of the words, if both look like a signal. The lower half of any other word
/// is like noise that fills its range.
fn packed_bits(values: &[f64]) -> Option<u32> {
    let is_word = |value: &f64| {
        value.fract() == 0.0 && (f64::from(i32::MIN)..=f64::from(u32::MAX)).contains(value)
    };
    if !values.iter().all(is_word) {
        return None;
    }
    let width = values.iter().map(word).max()?.checked_ilog2()? + 1;
    let halves = |bits: u32| halves(values, bits);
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
    [16, 14, 12].into_iter().find(is_pair)
}

fn word(value: &f64) -> u32 {
    *value as i64 as u32
}

/// The upper half as the real part.
fn halves(values: &[f64], bits: u32) -> impl Iterator<Item = Complex64> + Clone {
    let split = move |word: u32| Complex64::new((word >> bits).into(), (word % (1 << bits)).into());
    values.iter().map(word).map(split)
}

/// Splits a column of I or of Q whose words each hold two samples, and returns how many they hold.
pub(super) fn unpack_part(column: &mut Column) -> usize {
    if packed_bits(reals(column)) != Some(16) {
        return 1;
    }
    column.values =
        beats::in_time(reals(column).iter().map(word).flat_map(beats::halves).collect(), 2);
    2
}

/// Splits a column whose words each hold I and Q.
pub(super) fn unpack(column: &mut Column, q_first: bool) -> Option<Note> {
    let bits = packed_bits(reals(column))?;
    let ordered = |z: Complex64| if q_first { Complex64::new(z.im, z.re) } else { z };
    column.values = Values::Complex(halves(reals(column), bits).map(ordered).collect());
    let (upper, other) = if q_first { ("Q", "iq") } else { ("I", "qi") };
    Some(Note::Info(format!(
        "each word was taken for I and Q, with {upper} above bit {bits}. Set `packed` to `{other}` if it is below."
    )))
}
