//! Nesterov's Method of Stochastic Squares: the exact gradient and value, with JᵀJ estimated
//! from a fresh sample of rows at each step. With no rows it is gradient descent.

use super::squares::{self, Bound};
use crate::definition::Definition;
use crate::run::{Ended, Run};
use crate::{Domain, Options, Parameter};

const ROWS: Parameter = Parameter {
    name: "rows",
    label: "Jacobian rows",
    help: "Rows sampled at each step, as a multiple of the parameter count. A sample gives two.",
    domain: Domain::Number { min: 0.0, max: 1e6 },
    default: "6",
};

pub const METHOD: Definition = Definition {
    name: "ssm",
    label: "Stochastic Squares (SSM)",
    family: "Gauss–Newton",
    idea: "Takes Gauss–Newton steps, estimating the curvature from a small random sample.",
    parameters: &[ROWS],
    run: |run, start, options| Box::pin(ssm(run, start, options)),
};

async fn ssm(run: &mut Run<'_>, start: Vec<f64>, options: &Options) -> Ended {
    let rows = options.number(&ROWS) * start.len() as f64;
    let sample = (rows / run.objective().rows_per_term() as f64).round() as usize;
    squares::descend(run, start, sample, Bound::ThreeSquares).await
}
