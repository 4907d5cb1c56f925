//! The first release's interface still works. What lies behind it is tested in its own crates.

mod adapters;
mod stored;
