//! What the names of files, variables and columns say about their content.

/// The lower-case words of a name: `inDataPA_2` gives `in`, `data`, `pa`, `2`.
pub fn words(name: &str) -> Vec<String> {
    let chars: Vec<char> = name.chars().collect();
    let mut words: Vec<String> = Vec::new();
    for (index, &c) in chars.iter().enumerate().filter(|(_, c)| c.is_alphanumeric()) {
        let before = index.checked_sub(1).map_or(' ', |index| chars[index]);
        let is_unit = matches!((before, c), ('d', 'B') | ('m', 'V'));
        let continues = before.is_alphanumeric()
            && before.is_numeric() == c.is_numeric()
            && (is_unit || !(before.is_lowercase() && c.is_uppercase()));
        match words.last_mut() {
            Some(word) if continues => word.extend(c.to_lowercase()),
            _ => words.push(c.to_lowercase().collect()),
        }
    }
    words
}

/// A file's name without folders and extension.
pub fn stem(path: &str) -> &str {
    let name = base_name(path);
    // The point in “3.5 GHz input” begins no extension.
    let split = name.rsplit_once('.').filter(|(stem, extension)| {
        let is_decimal =
            stem.ends_with(char::is_numeric) && extension.starts_with(char::is_numeric);
        !extension.contains(' ') && (!is_decimal || extension.chars().all(char::is_numeric))
    });
    split.map_or(name, |(stem, _)| stem)
}

/// A file's name without folders.
pub fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// A path without its last part.
pub(crate) fn folder(path: &str) -> &str {
    path.rfind(['/', '\\']).map_or("", |end| &path[..end])
}

/// A probe's own name, without the instances above it. What follows the slash in `I/mV` is a unit.
pub(crate) fn leaf(name: &str) -> &str {
    match name.rsplit_once(['/', '|']) {
        Some((_, own)) if !words(own).iter().all(|word| is_unit(word)) => own,
        _ => name,
    }
}

/// The half of a complex signal that a real column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Real,
    Imaginary,
    Magnitude,
    Phase,
}

const UNITS: [&str; 14] = [
    "v", "mv", "volt", "volts", "lin", "linear", "db", "dbm", "dbv", "dbfs", "deg", "degrees",
    "rad", "radians",
];

pub(crate) fn is_unit(word: &str) -> bool {
    UNITS.contains(&word) || seconds_per(word).is_some()
}

pub(crate) fn seconds_per(unit: &str) -> Option<f64> {
    match unit {
        "s" | "sec" | "secs" | "second" | "seconds" => Some(1.0),
        "ms" | "msec" => Some(1e-3),
        "us" | "µs" | "μs" | "usec" => Some(1e-6),
        "ns" | "nsec" => Some(1e-9),
        "ps" => Some(1e-12),
        _ => None,
    }
}

/// The part that a name speaks of, and the rest of the name, which its partner shares.
pub(crate) fn part(name: &str) -> Option<(Part, String)> {
    let mut words: Vec<String> = words(name).into_iter().flat_map(unglue).collect();
    if words == ["in", "phase"] {
        return Some((Part::Real, String::new()));
    }
    let named = |word: &str| match word {
        "i" | "re" | "real" | "inphase" => Some(Part::Real),
        "q" | "im" | "imag" | "imaginary" | "quadrature" => Some(Part::Imaginary),
        "mag" | "magnitude" | "amp" | "amplitude" | "abs" => Some(Part::Magnitude),
        "ph" | "phase" | "angle" | "arg" => Some(Part::Phase),
        _ => None,
    };
    let (index, part) = (0..words.len()).rev().find_map(|k| Some((k, named(&words[k])?)))?;
    words.remove(index);
    words.retain(|word| !UNITS.contains(&word.as_str()) && word != "part");
    Some((part, words.join("_")))
}

/// For each name, whether it speaks of a part whose partner is not among the others.
pub(crate) fn lone_parts(names: &[String]) -> Vec<bool> {
    let parts: Vec<_> = names.iter().map(|name| part(name)).collect();
    let is_lone = |(own, stem): &(Part, String)| {
        let partner = match own {
            Part::Real => Part::Imaginary,
            Part::Imaginary => Part::Real,
            Part::Magnitude => Part::Phase,
            Part::Phase => Part::Magnitude,
        };
        !parts.iter().flatten().any(|(other, its)| *other == partner && its == stem)
    };
    parts.iter().map(|part| part.as_ref().is_some_and(is_lone)).collect()
}

/// Splits `iin`, `qout`, `xq` and their like.
fn unglue(word: String) -> Vec<String> {
    let sides = ["in", "out", "input", "output", "x", "y", "tx", "rx", "data"];
    for part in ["i", "q", "re", "im"] {
        let rest = word.strip_prefix(part).or(word.strip_suffix(part));
        if let Some(side) = rest.filter(|rest| sides.contains(rest)) {
            return vec![side.to_owned(), part.to_owned()];
        }
    }
    vec![word]
}

/// The sample rate in hertz, if `name` is what people call a sample rate or a sample period.
pub(crate) fn sample_rate(name: &str, value: f64) -> Option<f64> {
    let name: String = name.to_lowercase().chars().filter(|c| c.is_alphabetic()).collect();
    // What may follow each of `starts` in each of `names`.
    fn after<'a>(names: &[&'a str], starts: &[&str]) -> Vec<&'a str> {
        let rests = |name: &&'a str| {
            starts.iter().filter_map(|start| name.strip_prefix(start)).collect::<Vec<_>>()
        };
        names.iter().flat_map(rests).collect()
    }
    let sample = ["sampling", "samples", "sample", "sampl", "samp", "smpl", "smp"];
    let sampled = after(&[&name], &sample);
    let mut units = after(&sampled, &["rate", "frequency", "freq", "frq", "clock", "clk"]);
    units.extend(after(&after(&[&name], &["f", "freq", "rate"]), &sample));
    units.extend(after(&[&name], &["chclock", "clock", "srate", "iqrate", "fs"]));
    let mut periods = after(&sampled, &["period", "interval", "spacing"]);
    periods.extend(after(&[&name], &["xdelta"]));

    let as_rate = |unit: &str| match unit.strip_prefix("in").unwrap_or(unit) {
        // Scripts also keep rates in MHz or as 1, and a wrong rate is worse than none.
        "" if value >= 4000.0 => Some(value),
        "hz" | "ss" | "sas" | "sps" => Some(value),
        "khz" | "kss" | "ksas" | "ksps" => Some(value * 1e3),
        "mhz" | "mss" | "msas" | "msps" => Some(value * 1e6),
        "ghz" | "gss" | "gsas" | "gsps" => Some(value * 1e9),
        _ => None,
    };
    let as_period = |unit: &str| {
        Some(rate_of_period(value * if unit.is_empty() { 1.0 } else { seconds_per(unit)? }))
    };
    let rate =
        units.into_iter().find_map(as_rate).or_else(|| periods.into_iter().find_map(as_period))?;
    (rate.is_finite() && rate > 0.0).then_some(rate)
}

/// 1 / `period`, without the digits that come from rounding the period.
pub(crate) fn rate_of_period(period: f64) -> f64 {
    format!("{:.8e}", 1.0 / period).parse().unwrap_or(f64::NAN)
}
