//! The setting `keep`: flaws by their codes, with commas between.

use dpd_capture::Cause;
use dpd_results::Error;

pub fn parse(text: &str) -> Result<Vec<Cause>, Error> {
    let cause = |word: &str| {
        Cause::REMOVABLE.iter().copied().find(|cause| cause.code() == word).ok_or_else(|| {
            let codes: Vec<_> = Cause::REMOVABLE.iter().map(|cause| cause.code()).collect();
            let word: String = word.chars().take(40).collect();
            Error(format!("`keep` takes {}, but not “{word}”.", codes.join(", ")))
        })
    };
    text.split(',').map(str::trim).filter(|word| !word.is_empty()).map(cause).collect()
}
