//! A channel plan: the carriers or tones of a signal, of any width, level and spacing.

mod bands;
mod carriers;
mod find;
mod recognise;
mod speech;
mod tones;

pub use carriers::{Carrier, ChannelPlan};
pub use find::{Hints, StandardChoice};
