//! The `levels` setting.

use dpd_results::{Error, rounded};

const MOST: usize = 6;

/// A list such as `-30,-35`, from the easiest to the hardest.
pub fn parse(list: &str) -> Result<Vec<f64>, Error> {
    let level = |word: &str| {
        let db = word.trim().replace('−', "-").parse().ok()?;
        (-200.0..0.0).contains(&db).then(|| rounded(db, 1))
    };
    let levels: Option<Vec<f64>> = list.split(',').map(level).collect();
    let mut levels = levels.filter(|levels| levels.len() <= MOST).ok_or_else(|| {
        Error(format!(
            "The setting “levels” must be up to {MOST} negative numbers of dB, such as -30,-35, not \
             “{list}”."
        ))
    })?;
    levels.sort_unstable_by(f64::total_cmp);
    levels.reverse();
    levels.dedup();
    Ok(levels)
}
