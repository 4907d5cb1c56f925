//! The text header that Keysight's 89600 software saves beside a `.bin` or `.binf` recording.

use crate::File;
use crate::names::{base_name, rate_of_period, stem};

/// A longer text holds the samples itself.
const LONGEST: usize = 65_536;

/// The sample rate, if `file` is a header with no samples.
pub(crate) fn rate(file: &File) -> Option<f64> {
    let text = (file.bytes.len() <= LONGEST).then(|| crate::text::decode(&file.bytes))??;
    let is_sample = |line: &str| {
        line.trim_start().starts_with(|c: char| c.is_ascii_digit() || "+-.(\"".contains(c))
    };
    let period = text.lines().find_map(|line| line.trim_start().strip_prefix("XDelta"))?;
    let period = period
        .trim_matches(|c: char| c.is_whitespace() || ",=".contains(c))
        .replace(',', ".")
        .parse()
        .ok()?;
    Some(rate_of_period(period))
        .filter(|rate| rate.is_normal() && *rate > 0.0 && !text.lines().any(is_sample))
}

/// The names that the recording may have, the usual one first.
pub(crate) fn data_names(header: &str) -> [String; 3] {
    let stem = stem(base_name(header));
    [stem.to_owned(), format!("{stem}.bin"), format!("{stem}.binf")]
}
