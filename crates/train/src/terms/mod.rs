//! Chooses a few terms out of many: for a small predistorter, or for a modulator's imbalance.

mod candidates;
mod dictionary;
mod digest;
mod distiller;
mod imbalance;
mod selection;

pub use distiller::{Distiller, TermSelection};
pub use imbalance::{Imbalance, Search, find_imbalance, imbalance_from};
