//! Optimisers over an asynchronous least-squares objective. Nothing here knows of radio.
//!
//! Each method is sequential `async` code that talks to a `Run`, which counts its work, keeps its
//! history and best point, and ends it with a [`Stop`] that `?` carries out of any depth.
//!
//! An [`Objective`] gives values, gradients and Jacobian rows. This one has a single residual, x − 3:
//!
//! ```
//! use async_trait::async_trait;
//! use dpd_optim::{Batch, Budget, Errors, Method, Monitor, Objective, Options, Stop};
//!
//! struct Distance;
//!
//! #[async_trait(?Send)]
//! impl Objective for Distance {
//!     fn terms(&self) -> usize { 1 }
//!     fn rows_per_term(&self) -> usize { 1 }
//!     async fn values(&mut self, points: &[&[f64]], _: &Batch) -> Result<Vec<f64>, Stop> {
//!         Ok(points.iter().map(|x| (x[0] - 3.0).powi(2)).collect())
//!     }
//!     async fn gradient(&mut self, x: &[f64], _: &Batch) -> Result<(f64, Vec<f64>), Stop> {
//!         Ok(((x[0] - 3.0).powi(2), vec![2.0 * (x[0] - 3.0)]))
//!     }
//!     async fn rows(&mut self, _: &[f64], _: &Batch) -> Result<Vec<f64>, Stop> { Ok(vec![1.0]) }
//!     async fn gram(&mut self, _: &[f64], _: &Batch) -> Result<Vec<f64>, Stop> { Ok(vec![1.0]) }
//!     async fn errors(&mut self, x: &[f64], _: Option<f64>) -> Result<Errors, Stop> {
//!         let error = (x[0] - 3.0).powi(2);
//!         Ok(Errors { training: error, validation: error })
//!     }
//! }
//!
//! struct NoClock;
//!
//! impl Monitor for NoClock {
//!     fn seconds(&self) -> f64 { 0.0 }
//! }
//!
//! let (lbfgs, conditions) = (Method::named("lbfgs").unwrap(), (&Options::default(), Budget::default(), 1));
//! let outcome = pollster::block_on(lbfgs.minimise(&mut Distance, &mut NoClock, vec![0.0], conditions));
//! assert!((outcome.best[0] - 3.0).abs() < 1e-9);
//! ```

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
