//! What the `dpd` command and the Python package share: files, defaults, progress, JSON and the
//! closed loop. It serves those two alone, and any release may change it.

// No other program is to build on it.
#![allow(missing_docs)]
#![doc(hidden)]

pub mod closed_loop;
mod error;
pub mod figures;
pub mod files;
pub mod fit;
pub mod inspect;
pub mod json;
mod replace;
pub mod settings;
pub mod terminal;

pub use error::{code_of, refusal};
