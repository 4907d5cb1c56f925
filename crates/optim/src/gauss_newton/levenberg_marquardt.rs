//! Levenberg–Marquardt: (JᵀJ + λB)·d = −JᵀF, with λ raised until f falls. It needs every Jacobian
//! row at each step, and an n × n matrix.

use crate::definition::Definition;
use crate::linear::{Cholesky, require_dense};
use crate::run::{Ended, Run};
use crate::sampling::distinct_terms;
use crate::vector::{moved, scaled};
use crate::{Choice, Domain, Options, Parameter, Stop};

/// The paper's λ₀, α and β.
const FIRST_LAMBDA: f64 = 0.1;
const AFTER_SUCCESS: f64 = 0.5;
const AFTER_FAILURE: f64 = 10.0;

const DAMPING: Parameter = Parameter {
    name: "damping",
    label: "Damping matrix",
    help: "1 is the identity, 2 the diagonal of JᵀJ, and 3 that diagonal's square root.",
    domain: Domain::Choice {
        choices: &[
            Choice::new("1", "1: identity"),
            Choice::new("2", "2: diagonal"),
            Choice::new("3", "3: its root"),
        ],
    },
    default: "1",
};

pub const METHOD: Definition = Definition {
    name: "lm",
    label: "Levenberg–Marquardt (LM)",
    family: "Gauss–Newton",
    idea: "The classic for least squares: damps the step more after a failure, less after a success.",
    parameters: &[DAMPING],
    run: |run, start, options| Box::pin(levenberg_marquardt(run, start, options)),
};

async fn levenberg_marquardt(run: &mut Run<'_>, mut x: Vec<f64>, options: &Options) -> Ended {
    let (n, all, terms, ridge) =
        (x.len(), run.all(), run.objective().terms(), run.objective().ridge());
    require_dense(n)?;
    let probes = distinct_terms(&mut run.rng, terms, terms);
    let power = match options.text(&DAMPING) {
        "2" => 1.0,
        "3" => 0.5,
        _ => 0.0,
    };
    let mut lambda = FIRST_LAMBDA;
    loop {
        let point = run.point(x, &all).await?;
        let gram = run.gram(&point.x, &probes).await?;
        // A weight that no sample touches has no slope either, so any damping will do for it.
        let damping = |at: usize| match gram[at * n + at] + ridge {
            0.0 => 1.0,
            diagonal => diagonal.powf(power),
        };
        let value = loop {
            if let Some(factor) = Cholesky::new(gram.clone(), |at| ridge + lambda * damping(at)) {
                let mut d = scaled(-0.5, &point.gradient);
                factor.solve(&mut d);
                x = moved(&point.x, 1.0, &d);
                let value = run.value(&x, &all).await?;
                if value < point.value {
                    break value;
                }
                if x == point.x {
                    return Err(Stop::NoProgress);
                }
            }
            lambda *= AFTER_FAILURE;
            if !lambda.is_finite() {
                return Err(Stop::NoProgress);
            }
        };
        lambda = (lambda * AFTER_SUCCESS).max(f64::MIN_POSITIVE);
        run.step(&x, Some(value)).await?;
    }
}
