//! What [`Comparison`] gives, for a study of the first release.

use dpd_results::v1::{Study, Trial};

use super::{Comparison, Table, first_at};
use crate::Chart;
use crate::report::Progress;

/// See [`Comparison::charts`].
pub fn charts(study: &Study, by: Progress) -> Vec<Chart> {
    Comparison::new(&study.current(), by).charts()
}

/// See [`Comparison::sentence`].
pub fn sentence(study: &Study, by: Progress) -> String {
    Comparison::new(&study.current(), by).sentence()
}

/// See [`Comparison::table`].
pub fn table(study: &Study, by: Progress) -> Table {
    Comparison::new(&study.current(), by).table()
}

/// How far a fit had come when it first reached this level.
pub fn reached(trial: &Trial, level_db: f64, by: Progress) -> Option<f64> {
    first_at(&trial.current(), level_db, by)
}
