//! Nesterov's methods with the whole Jacobian. They need every row at each step, and an n × n
//! matrix; the rows are never held together.

use super::squares::{Bound, descend};
use crate::definition::Definition;

pub const SMOOTH: Definition = Definition {
    name: "3sm",
    label: "Three Squares (3SM)",
    family: "Gauss–Newton",
    idea: "Takes Gauss–Newton steps on all samples, damped just enough to keep a promised decrease.",
    parameters: &[],
    run: |run, start, _| Box::pin(descend(run, start, usize::MAX, Bound::ThreeSquares)),
};

pub const NON_SMOOTH: Definition = Definition {
    name: "nsgn",
    label: "Non-Smooth Gauss–Newton (NsGN)",
    family: "Gauss–Newton",
    idea: "Three Squares with a tighter promise, found by one more search at each step.",
    parameters: &[],
    run: |run, start, _| Box::pin(descend(run, start, usize::MAX, Bound::NonSmooth)),
};
