//! Races between methods, and the paper's studies: many fits of one capture, side by side.

mod config;
mod landscape;
mod levels;
mod online;
mod run;
mod stream;

pub use config::{PlannedFit, StudyConfig};
pub use run::{study, try_study};
