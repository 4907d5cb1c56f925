//! Voltages and currents, as a circuit simulator or a power supply gives them. Its `I` has no `Q`.

use crate::names::{leaf, words};

#[derive(Clone, Copy, PartialEq)]
enum Quantity {
    Voltage,
    Current,
    Power,
}

fn quantity(name: &str) -> Option<Quantity> {
    let words = words(leaf(name));
    let is_symbol = |word: &str, symbol: char| {
        let ends = ["", "in", "out", "dd", "ds", "gs", "cc", "dc", "load", "src"];
        word.strip_prefix(symbol).is_some_and(|end| ends.contains(&end))
    };
    let has = |symbol: char, any: &[&str]| {
        words.iter().any(|word| is_symbol(word, symbol) || any.contains(&word.as_str()))
    };
    let in_amperes = ["(A)", "[A]"].iter().any(|unit| name.contains(unit)) || name.contains("mA");
    match () {
        _ if in_amperes || has('\0', &["current", "ampere", "amperes"]) => Some(Quantity::Current),
        _ if has('v', &["mv", "volt", "volts", "voltage"]) => Some(Quantity::Voltage),
        _ if has('i', &[]) => Some(Quantity::Current),
        _ if words.first().is_some_and(|first| is_symbol(first, 'u')) => Some(Quantity::Voltage),
        _ if has('p', &["power"]) => Some(Quantity::Power),
        _ => None,
    }
}

/// For each of the real columns that found no partner by name, whether it is a circuit's quantity.
pub(crate) fn quantities<'a>(names: impl Iterator<Item = &'a str>) -> Vec<bool> {
    let quantities: Vec<_> = names.map(quantity).collect();
    let count = |wanted| quantities.iter().filter(|own| **own == Some(wanted)).count();
    let (voltages, currents) = (count(Quantity::Voltage), count(Quantity::Current));
    let is_circuit = |quantity: &Option<Quantity>| match quantity {
        _ if voltages == 0 || currents == 0 => false,
        // An oscilloscope's channels of I and Q are in volts too, beside a supply's current.
        Some(Quantity::Voltage) => voltages <= currents + 2,
        other => other.is_some(),
    };
    quantities.iter().map(is_circuit).collect()
}
