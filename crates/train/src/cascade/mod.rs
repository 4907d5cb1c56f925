//! The machinery that trains a cascade: its objective, its penalties, and its growth from one layer.

mod growth;
mod layers;
mod objective;
mod prior;
mod ridge;
mod sequence;
#[cfg(test)]
mod tests;
mod training;
mod uneven;

pub use growth::grow;
pub use layers::{deepened, identity};
pub use objective::CascadeObjective;
pub use prior::dither;
pub use ridge::{LIGHT_RIDGE, Ridge};
pub use sequence::Sequence;
pub use training::{Settling, Training};
pub use uneven::Uneven;
