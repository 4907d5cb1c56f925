//! BFGS and DFP, which keep the whole inverse Hessian H. They need gradients over all terms, and
//! an n × n matrix.

use super::FLATNESS;
use crate::conjugate::{RESTART, is_restart};
use crate::definition::Definition;
use crate::line_search::{LINE_SEARCH, Line, NEARLY_EXACT, Search};
use crate::linear::require_dense;
use crate::run::{Ended, Run};
use crate::vector::{add_scaled, difference, dot, norm, scaled};
use crate::{Options, Stop};

pub const BFGS: Definition = Definition {
    name: "bfgs",
    label: "BFGS",
    family: "Quasi-Newton",
    idea: "Builds a full matrix of the error's curvature, corrected after every step.",
    parameters: &[RESTART, LINE_SEARCH],
    run: |run, start, options| Box::pin(descend(run, start, options, bfgs, FLATNESS)),
};

pub const DFP: Definition = Definition {
    name: "dfp",
    label: "DFP",
    family: "Quasi-Newton",
    idea: "The older twin of BFGS: the same idea, but it needs more careful steps.",
    parameters: &[RESTART, LINE_SEARCH],
    run: |run, start, options| Box::pin(descend(run, start, options, dfp, NEARLY_EXACT)),
};

/// From sᵀy and yᵀHy, the weights of ssᵀ, of s(Hy)ᵀ + (Hy)sᵀ and of (Hy)(Hy)ᵀ in H's correction.
type Update = fn(f64, f64) -> [f64; 3];

fn bfgs(sy: f64, yhy: f64) -> [f64; 3] {
    [(1.0 + yhy / sy) / sy, -1.0 / sy, 0.0]
}

fn dfp(sy: f64, yhy: f64) -> [f64; 3] {
    [1.0 / sy, 0.0, -1.0 / yhy]
}

async fn descend(
    run: &mut Run<'_>,
    start: Vec<f64>,
    options: &Options,
    update: Update,
    flatness: f64,
) -> Ended {
    require_dense(start.len())?;
    let (batch, search) = (&run.all(), Search::of(options));
    let mut point = run.point(start, batch).await?;
    loop {
        let (mut inverse, mut steps) = (Inverse::identity(point.x.len()), 0);
        while !is_restart(steps, options.count(&RESTART)) {
            let direction = &scaled(-1.0, &inverse.times(&point.gradient));
            // At first, the step that would reach f = 0 if f were linear.
            let step = if steps == 0 { point.value / dot(direction, direction) } else { 1.0 };
            let line = Line { from: &point, direction, batch };
            let next = match search.along(run, line, step, flatness).await? {
                Some(next) => next,
                None if steps == 0 => return Err(Stop::NoProgress),
                None => break,
            };
            let y = difference(&next.gradient, &point.gradient);
            inverse.correct(&difference(&next.x, &point.x), &y, update);
            (point, steps) = (next, steps + 1);
            run.step(&point.x, Some(point.value)).await?;
        }
    }
}

struct Inverse(Vec<f64>);

impl Inverse {
    fn identity(n: usize) -> Self {
        Self((0..n * n).map(|at| f64::from(at % (n + 1) == 0)).collect())
    }

    fn times(&self, vector: &[f64]) -> Vec<f64> {
        self.0.chunks(vector.len()).map(|row| dot(row, vector)).collect()
    }

    /// Makes H·y = s, unless that would leave H indefinite.
    fn correct(&mut self, s: &[f64], y: &[f64], update: Update) {
        let (sy, hy) = (dot(s, y), self.times(y));
        if sy > 1e-10 * norm(s) * norm(y) {
            let [of_s, mixed, of_hy] = update(sy, dot(y, &hy));
            for (at, row) in self.0.chunks_mut(s.len()).enumerate() {
                add_scaled(row, of_s * s[at] + mixed * hy[at], s);
                add_scaled(row, mixed * s[at] + of_hy * hy[at], &hy);
            }
        }
    }
}
