//! One binary for all topics, because linking is slow.

mod damage;
mod families;
mod stored;
