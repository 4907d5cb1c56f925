//! Tells a sweep of powers from samples, and what the headings of its columns say.
//!
//! Each column of a sweep is read as a real signal of its own, with every row.

use num_complex::Complex64;

use crate::Signal;
use crate::names::{Part, lone_parts, part, stem, words};

/// A table with more rows than this holds samples.
pub const MOST_ROWS: usize = 100_000;
/// The rows within which a table is known by its shape alone.
const UNNAMED_ROWS: std::ops::RangeInclusive<usize> = 8..=1000;
/// Fewer rows in no order may have that shape by chance.
const LEAST_UNSORTED: usize = 20;

/// What a column of a sweep holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// The amplifier's input power.
    Input,
    /// Its output power.
    Output,
    /// A power that may be either.
    Power,
    /// The output over the input.
    Gain,
    /// The output's phase.
    Phase,
    /// The carrier's frequency.
    Frequency,
    /// The power that the supply gives.
    Supply,
    /// A supply's voltage.
    Voltage,
    /// A supply's current.
    Current,
}

/// What a signal is called: its heading, or else its file.
pub fn title(signal: &Signal) -> &str {
    if signal.name.is_empty() { stem(&signal.file) } else { &signal.name }
}

/// The sheet or struct that a column is in, and its own heading.
pub fn scope_and_heading(title: &str) -> (&str, &str) {
    let divides = |&(at, _): &(usize, &str)| title[at + 1..].starts_with(char::is_alphabetic);
    let last = title.rmatch_indices('.').find(divides);
    last.map_or(("", title), |(at, _)| (&title[..at], &title[at + 1..]))
}

/// The words of a column's own heading, with each unit in one piece.
pub fn heading_words(title: &str) -> Vec<String> {
    let units =
        [("mW", " mw "), ("mA", " ma "), ("kHz", " khz "), ("dBm", " dbm "), ("°", " deg ")];
    let heading = scope_and_heading(title).1.to_owned();
    words(&units.iter().fold(heading, |text, (unit, word)| text.replace(unit, word)))
}

/// What a column with this title holds.
pub fn quantity(title: &str) -> Option<Quantity> {
    let words = heading_words(title);
    let has = |any: &str| any.split(' ').any(|wanted| words.iter().any(|word| word == wanted));
    let is_power = has("p pwr power rfpower dbm dbw w mw watt watts");
    Some(match () {
        () if has("pae de eff efficiency refl reflected reverse diss dissipated") => return None,
        () if has("phase ph angle arg deg degrees rad radians ampm") => Quantity::Phase,
        () if has("am") && has("pm") => Quantity::Phase,
        () if has("gain gt gp") || is_s21(title) => Quantity::Gain,
        () if has("pdc psupply") || is_power && has("dc supply drain collector") => {
            Quantity::Supply
        }
        () if has("pout pdel pload") || is_power && has("out output load delivered") => {
            Quantity::Output
        }
        () if has("pin pavs psrc") || is_power && has("in input source drive stimulus") => {
            Quantity::Input
        }
        () if is_power => Quantity::Power,
        () if has("f freq frequency hz khz mhz ghz") => Quantity::Frequency,
        () if has("v vd vdd vds vcc vdc vsupply volts voltage voltages") => Quantity::Voltage,
        () if has("a ma idd ids icc idc isupply current currents") => Quantity::Current,
        () => return None,
    })
}

/// Whether real columns with these titles are a sweep.
pub fn is_sweep(columns: &[(&str, &[f64])]) -> bool {
    let titles: Vec<_> = columns.iter().map(|(title, _)| (*title).to_owned()).collect();
    let paired = |(title, is_lone): (&String, bool)| part(title).filter(|_| !is_lone);
    let parts: Vec<_> = titles.iter().zip(lone_parts(&titles)).map(paired).collect();
    let has = |at: usize, wanted: Part| parts[at].as_ref().is_some_and(|own| own.0 == wanted);
    let those = |wanted: &[Quantity]| -> Vec<usize> {
        let is_wanted =
            |at: &usize| quantity(&titles[*at]).is_some_and(|own| wanted.contains(&own));
        (0..columns.len())
            .filter(is_wanted)
            .filter(|&at| columns[at].1.len() <= MOST_ROWS)
            .collect()
    };
    let powers = those(&[Quantity::Input, Quantity::Output, Quantity::Power]);
    // Samples may be named after a power amplifier, or be magnitudes in dBm.
    let are_samples =
        powers.iter().all(|&at| has(at, Part::Magnitude) || is_centred(columns[at].1));
    let is_named = !are_samples && (powers.len() >= 2 || !those(&[Quantity::Gain]).is_empty());
    let is_shaped = || {
        let mut inputs = columns.iter().filter_map(|(_, x)| Swept::of(x));
        inputs.any(|input| columns.iter().any(|(_, y)| input.is_compressed_in(y)))
    };
    (is_named || is_shaped()) && !(0..columns.len()).any(|at| has(at, Part::Real))
}

/// Whether a column of an array with this name is one of several sweeps, side by side.
pub(crate) fn is_of_several(name: &str, values: &[f64]) -> bool {
    use Quantity::{Gain, Input, Output, Phase};
    let is_swept = matches!(quantity(name), Some(Input | Output | Gain | Phase));
    is_swept && values.len() <= *UNNAMED_ROWS.end() && !is_centred(values)
}

/// Whether a title is that of a network analyser's S21, or of a part of it.
pub(crate) fn is_s21(title: &str) -> bool {
    heading_words(title).windows(2).any(|pair| pair == ["s", "21"])
}

/// Whether so many values of an S21 are no samples: they stand beside a power, or alone and are few.
pub(crate) fn may_be_swept<'a>(mut headings: impl Iterator<Item = &'a str>, rows: usize) -> bool {
    headings.any(|heading| match quantity(heading) {
        Some(Quantity::Input | Quantity::Power) => rows <= MOST_ROWS,
        _ => heading.is_empty() && rows <= *UNNAMED_ROWS.end(),
    })
}

/// A complex S21 as the two columns that a sweep has for it, with their headings.
pub(crate) fn gain_and_phase(s21: &[Complex64]) -> [(&'static str, Vec<f64>); 2] {
    [
        ("S21 (dB)", s21.iter().map(|value| 10.0 * value.norm_sqr().log10()).collect()),
        ("S21 (deg)", s21.iter().map(|value| value.arg().to_degrees()).collect()),
    ]
}

/// Whether many values swing about zero, as a real signal's do.
fn is_centred(values: &[f64]) -> bool {
    let sum: f64 = values.iter().sum();
    let squares: f64 = values.iter().map(|value| value * value).sum();
    values.len() > *UNNAMED_ROWS.end() / 2 && sum * sum < 0.01 * squares * values.len() as f64
}

/// A column that could be the input of a sweep.
struct Swept {
    /// Its values in rising order, and the row of each.
    values: Vec<f64>,
    rows: Vec<usize>,
    was_sorted: bool,
}

impl Swept {
    fn of(x: &[f64]) -> Option<Self> {
        UNNAMED_ROWS.contains(&x.len()).then_some(())?;
        let mut rows: Vec<_> = (0..x.len()).collect();
        rows.sort_by(|&a, &b| x[a].total_cmp(&x[b]));
        let values: Vec<_> = rows.iter().map(|&row| x[row]).collect();
        let was_sorted = x.is_sorted();
        let is_swept = was_sorted || x.len() >= LEAST_UNSORTED && is_stepped(&values);
        is_swept.then_some(Self { values, rows, was_sorted })
    }

    /// Whether `column` rises with it, at first in a line and then less steeply.
    fn is_compressed_in(&self, column: &[f64]) -> bool {
        let len = self.values.len();
        if column.len() != len {
            return false;
        }
        let x = &self.values;
        let y = |at: usize| column[self.rows[at]];
        let slope = |a: usize, b: usize| (y(b) - y(a)) / (x[b] - x[a]);
        let (third, end) = (len / 3, len.div_ceil(10));
        let (linear, rise) = (slope(0, third), y(third) - y(0));
        let is_on_line = |at: usize| (y(at) - y(0) - linear * (x[at] - x[0])).abs() < 0.1 * rise;
        let top = || column.iter().copied().fold(f64::MIN, f64::max);
        // A real signal swings about zero, and is compressed at both ends.
        let swings = x[0] < 0.0 && (y(0) - linear * x[0]).abs() < 0.5 * rise;
        (self.was_sorted || !swings)
            && slope(0, end) > 0.85 * linear
            && slope(len - 1 - end, len - 1) < 0.7 * linear
            && (0..third).all(is_on_line)
            && y(len - 1) - y(0) > 0.7 * (top() - y(0))
    }
}

/// Whether the sorted inputs are a generator's steps, in decibels or in watts.
fn is_stepped(inputs: &[f64]) -> bool {
    let is_even = |step: fn(f64, f64) -> f64| {
        let steps =
            || inputs.windows(2).map(|pair| step(pair[0], pair[1])).filter(|own| *own != 0.0);
        let least = steps().fold(f64::MAX, f64::min);
        steps().all(|own| own < 10.5 * least)
    };
    is_even(|a, b| b - a) || is_even(|a, b| (b / a).ln())
}
