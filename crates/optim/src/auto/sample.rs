//! The terms that are trained on: a growing prefix of a list of runs.

use std::ops::Range;

use rand::seq::SliceRandom;

use crate::Batch;
use crate::run::Run;

/// A run's length in margins, which makes the margins a seventh of the work.
const MARGINS_IN_A_RUN: usize = 6;
const SHORTEST_RUN: usize = 64;

/// One run in this many is the rarest that is left; the others are random.
const RARE_EVERY: usize = 4;

/// Terms for each parameter in the first sample.
const FIRST_SIZE: usize = 12;

/// With this many terms for each parameter, overfitting costs only some hundredths of a decibel.
const AMPLE_SIZE: usize = 64;

/// The part of a negligible gain that overfitting may cost. It also sets how much fits with
/// different seeds differ.
const OVERFIT_SHARE: f64 = 0.075;

pub struct Sample {
    /// Together they hold every term once.
    runs: Vec<Range<usize>>,
    taken: usize,
    ample: usize,
    /// Parameters over the rows of one run.
    crowding: f64,
    all: Vec<Range<usize>>,
}

impl Sample {
    pub fn new(run: &mut Run<'_>, dimension: usize) -> Self {
        let objective = run.objective();
        let (terms, len) = (objective.terms(), MARGINS_IN_A_RUN * objective.margin());
        let len = len.max(SHORTEST_RUN);
        let runs: Vec<_> = (0..terms).step_by(len).map(|at| at..terms.min(at + len)).collect();
        let rarity: Vec<f64> = runs.iter().map(|terms| objective.rarity(terms.clone())).collect();

        let mut random: Vec<usize> = (0..runs.len()).collect();
        random.shuffle(&mut run.rng);
        let mut rare = random.clone();
        rare.sort_by(|&a, &b| rarity[b].total_cmp(&rarity[a]));
        let (mut rare, mut random) = (rare.into_iter(), random.into_iter());
        let mut used = vec![false; runs.len()];
        let pick = |turn: usize| {
            let list = if turn.is_multiple_of(RARE_EVERY) { &mut rare } else { &mut random };
            list.find(|&at| !std::mem::replace(&mut used[at], true)).map(|at| runs[at].clone())
        };
        let runs = (0..runs.len()).filter_map(pick).collect();

        let crowding = dimension as f64 / (len * run.objective().rows_per_term()) as f64;
        let ample = AMPLE_SIZE * dimension / len;
        let mut sample = Self { runs, taken: 0, ample, crowding, all: run.all() };
        sample.take((FIRST_SIZE * dimension).div_ceil(len));
        sample
    }

    /// Most of the runs, with their margins, cost as much as all the terms in one piece.
    fn take(&mut self, runs: usize) {
        self.taken = if 3 * runs > 2 * self.runs.len() { self.runs.len() } else { runs };
    }

    pub fn grow(&mut self) {
        self.take(2 * self.taken);
    }

    pub fn is_whole(&self) -> bool {
        self.taken == self.runs.len()
    }

    /// Whether fitting the sample's own noise adds too little to `error` to matter.
    pub fn suffices(&self, error: f64, negligible: f64) -> bool {
        let overfit = self.crowding / self.taken as f64 * error;
        self.is_whole() || self.taken >= self.ample || overfit <= OVERFIT_SHARE * negligible
    }

    pub fn batch(&self) -> &Batch {
        if self.is_whole() { &self.all } else { &self.runs[..self.taken] }
    }
}
