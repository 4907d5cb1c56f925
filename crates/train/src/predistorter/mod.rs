//! Trains predistorters.

mod first_estimate;
mod goal;
mod ideal_drive;
mod learning;

pub use goal::Goal;
pub use learning::Learning;
