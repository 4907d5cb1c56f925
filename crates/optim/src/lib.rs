//! Optimisers over an asynchronous least-squares objective. Nothing here knows of radio.
//!
//! Each method is sequential `async` code that talks to a `Run`, which counts its work, keeps its
//! history and best point, and ends it with a [`Stop`] that `?` carries out of any depth.

mod auto;
mod conjugate;
mod definition;
mod gauss_newton;
mod global;
mod gradient;
mod line_search;
mod linear;
mod method;
mod multi_start;
mod objective;
mod options;
mod outcome;
mod quasi_newton;
mod run;
mod sampling;
mod stochastic;
mod vector;

pub use method::{METHODS, Method};
pub use objective::{Batch, Errors, Objective, Stop};
pub use options::{Choice, Domain, Options, Parameter};
pub use outcome::{Budget, Monitor, Outcome, Record};
