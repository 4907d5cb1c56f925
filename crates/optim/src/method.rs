//! The list of methods, and the call that runs one.

use serde::Serialize;

use crate::definition::{Algorithm, Definition};
use crate::run::Run;
use crate::{Budget, Monitor, Objective, Options, Outcome, Parameter};
use crate::{auto, conjugate, gauss_newton, global, gradient, quasi_newton, stochastic};

/// An optimiser, with its description and its options.
#[derive(Serialize)]
pub struct Method {
    /// The value of the `method` setting.
    pub name: &'static str,
    /// Its name for the user.
    pub label: &'static str,
    /// The heading under which it is listed.
    pub family: &'static str,
    /// One sentence for a newcomer.
    pub idea: &'static str,
    /// Its options.
    pub parameters: &'static [Parameter],
    /// Its place in [`ALGORITHMS`].
    #[serde(skip)]
    place: usize,
}

const DEFINITIONS: &[Definition] = &[
    auto::METHOD,
    quasi_newton::lbfgs::METHOD,
    gauss_newton::ssm::METHOD,
    stochastic::adam::METHOD,
    quasi_newton::dense::BFGS,
    quasi_newton::dense::DFP,
    conjugate::METHOD,
    gradient::steepest::METHOD,
    gradient::polyak::METHOD,
    gradient::barzilai_borwein::METHOD,
    gradient::raider::METHOD,
    gauss_newton::three_squares::SMOOTH,
    gauss_newton::three_squares::NON_SMOOTH,
    gauss_newton::levenberg_marquardt::METHOD,
    stochastic::adamax::METHOD,
    stochastic::adagrad::METHOD,
    stochastic::adadelta::METHOD,
    stochastic::rmsprop::METHOD,
    stochastic::sgd::PLAIN,
    stochastic::sgd::AVERAGED,
    stochastic::fast_adaptive::METHOD,
    stochastic::variance_reduced::SVRG,
    stochastic::variance_reduced::SPIDERBOOST,
    global::annealing::METHOD,
    global::evolution::METHOD,
];

/// One entry for each definition, made at compile time.
macro_rules! for_each_definition {
    ($place:ident => $entry:expr) => {{
        let mut entries = [const {
            let $place = 0;
            $entry
        }; DEFINITIONS.len()];
        let mut $place = 1;
        while $place < entries.len() {
            entries[$place] = $entry;
            $place += 1;
        }
        entries
    }};
}

/// Every method, in the order that users see. The first is the default.
pub static METHODS: &[Method] = &for_each_definition!(place => {
    let Definition { name, label, family, idea, parameters, .. } = DEFINITIONS[place];
    Method { name, label, family, idea, parameters, place }
});

/// Apart from [`METHODS`], so that a program which only lists the methods links none of them.
static ALGORITHMS: [Algorithm; DEFINITIONS.len()] =
    for_each_definition!(place => DEFINITIONS[place].run);

impl Method {
    /// The method with this name, such as `lbfgs`.
    pub fn named(name: &str) -> Option<&'static Self> {
        METHODS.iter().find(|method| method.name == name)
    }

    /// Runs the method from `start` until the budget is spent or it stops by itself.
    pub async fn minimise(
        &self,
        objective: &mut dyn Objective,
        monitor: &mut dyn Monitor,
        start: Vec<f64>,
        (options, budget, seed): (&Options, Budget, u64),
    ) -> Outcome {
        let mut run = Run::new(objective, monitor, &start, budget, seed);
        let Err(stop) = match run.record().await {
            Ok(_) if budget.iterations == Some(0) => Err(crate::Stop::Iterations),
            Ok(_) => ALGORITHMS[self.place](&mut run, start, options).await,
            Err(stop) => Err(stop),
        };
        run.finish(stop).await
    }
}
