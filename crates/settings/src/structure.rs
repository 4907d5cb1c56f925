//! The settings `delays`, `lags` and `powers`: lists such as `0..3` or `0,2,4`.

use std::ops::RangeInclusive;

use dpd_results::Error;
use dpd_train::Structure;

use crate::Settings;
use crate::table::{DELAYS, LAGS, POWERS};

/// The numbers that a setting of this name may list, if it is one of the three.
pub fn range_of(name: &str) -> Option<RangeInclusive<isize>> {
    let all = [(DELAYS, Structure::DELAYS), (LAGS, Structure::LAGS), (POWERS, Structure::POWERS)];
    all.into_iter().find(|(setting, _)| setting.name == name).map(|(_, range)| range)
}

/// In rising order, and each once. Both ends of a range count.
pub fn parse(name: &str, text: &str, allowed: RangeInclusive<isize>) -> Result<Vec<isize>, Error> {
    let mut numbers = Vec::new();
    for item in text.split(',').filter(|_| !text.is_empty()) {
        let number = |word: &str| {
            let number = word.trim().replace('−', "-").parse().ok();
            number.filter(|number| allowed.contains(number))
        };
        let (first, last) = item.split_once("..").unwrap_or((item, item));
        let range = number(first).zip(number(last)).filter(|(first, last)| first <= last);
        let Some((first, last)) = range else {
            let item: String = item.chars().take(40).collect();
            return Err(Error(format!(
                "`{name}` takes whole numbers from {} to {}, as 0..3 or 0,2,4, but not “{item}”.",
                allowed.start(),
                allowed.end()
            )));
        };
        numbers.extend(first..=last);
    }
    Ok(allowed.filter(|number| numbers.contains(number)).collect())
}

impl Settings {
    pub(crate) fn structure(&self) -> Structure {
        let [delays, lags, powers] = [DELAYS, LAGS, POWERS].map(|setting| {
            let range = range_of(setting.name);
            let list = range.map(|range| parse(setting.name, self.text(&setting), range));
            // It was checked when it was set.
            list.and_then(Result::ok).unwrap_or_default()
        });
        Structure { delays, lags, powers }
    }
}
