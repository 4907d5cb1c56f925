//! Sample rates that stand apart from their signals.

use crate::Signal;

/// A sample rate that a file holds as a variable of its own.
pub(crate) struct Rate {
    pub file: String,
    /// It applies to signals whose names start so: `rx.` for `rx.fs`, `Ch2_` for `Ch2_Clock_Hz`.
    pub scope: String,
    pub hertz: f64,
    /// It comes from a time variable, and yields to any that is stated.
    pub is_implied: bool,
}

/// The rate nearest in scope to the signal, or else the one that all in its file agree on.
pub(crate) fn rate_for(signal: &Signal, rates: &[Rate]) -> Option<f64> {
    let in_file = || rates.iter().filter(|rate| rate.file == signal.file);
    // An attribute's scope is the variable itself.
    let path = format!("{}.", signal.name);
    let nearness =
        |rate: &Rate| (!rate.is_implied, path.starts_with(&rate.scope).then_some(rate.scope.len()));
    let best = in_file().map(nearness).max()?;
    let mut nearest = in_file().filter(|rate| nearness(rate) == best).map(|rate| rate.hertz);
    nearest.next().filter(|&first| nearest.all(|hertz| hertz == first))
}
