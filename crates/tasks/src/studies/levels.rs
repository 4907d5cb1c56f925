//! The errors that fits are timed to. All are whole tenths of a decibel.

use dpd_results::study::Trial;

const PAPER: [f64; 4] = [-30.0, -35.0, -37.0, -39.0];

/// The paper's levels tell fits apart only if the best ends about here.
const PAPER_SUITS: std::ops::RangeInclusive<f64> = -42.0..=-39.0;

/// The first level is at most this share of the way back from the last to the start.
const FIRST_SHARE: f64 = 0.6;

/// The paper's levels, moved to end just above the best error where they would not suit it.
pub fn adapted(trials: &[Trial]) -> Vec<f64> {
    let best = trials.iter().filter_map(|trial| trial.validation_db).reduce(f64::min);
    let start = trials.iter().find_map(|trial| trial.history.validation_db.first());
    let Some((best, &start)) = best.zip(start) else { return PAPER.into() };
    if PAPER_SUITS.contains(&best) && start > PAPER[0] {
        return PAPER.into();
    }
    // A figure is rounded, and may stand for an error just above it.
    let (last, span) = ((best + 0.01).ceil(), PAPER[0] - PAPER[3]);
    let squeeze = (FIRST_SHARE * (start - last) / span).clamp(0.0, 1.0);
    let mut levels =
        PAPER.map(|level| last + ((level - PAPER[3]) * squeeze * 2.0).round() / 2.0).to_vec();
    levels.dedup();
    levels
}
