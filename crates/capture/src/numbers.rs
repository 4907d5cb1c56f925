//! Numbers as findings print them.

/// `value` with so many decimals and a true minus sign, and never “−0”.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let is_negative = value < 0.0 && digits.contains(|digit| matches!(digit, '1'..='9'));
    if is_negative { format!("−{digits}") } else { digits }
}

/// A frequency or a rate with a fitting prefix, such as `157.44 M`.
pub(crate) fn prefixed(hertz: f64) -> String {
    let prefixes = [(1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (unit, prefix) =
        prefixes.into_iter().find(|(unit, _)| hertz.abs() >= *unit).unwrap_or((1.0, ""));
    format!("{} {prefix}", fixed(hertz / unit, 3).trim_end_matches('0').trim_end_matches('.'))
}
