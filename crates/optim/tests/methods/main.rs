//! The optimisers, on problems whose answers are known.

mod full_gradient;
mod gauss_newton;
mod global;
mod leading;
mod nist;
mod problems;
mod runs;
mod stochastic;
