//! The order in which mini-batches visit the terms.

use std::ops::Range;

use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use crate::run::Run;
use crate::sampling::{random_runs, runs_of};
use crate::{Choice, Domain, Options, Parameter};

pub const SAMPLING: Parameter = Parameter {
    name: "sampling",
    label: "Sampling",
    help: "Batches drawn independently, or every sample once a pass, shuffled or in sequence.",
    domain: Domain::Choice {
        choices: &[
            Choice::new("replacement", "With replacement"),
            Choice::new("shuffled", "Shuffled"),
            Choice::new("sequence", "In sequence"),
        ],
    },
    default: "replacement",
};

pub const RUNS: Parameter = Parameter {
    name: "runs",
    label: "Segments in a batch",
    help: "The number of separate segments that make up a batch. With 0, it is a few long ones.",
    domain: Domain::Integer { min: 0, max: 10_000_000 },
    default: "0",
};

pub struct Batches<'a> {
    sampling: &'a str,
    terms: usize,
    /// Runs in a batch, and terms in a run.
    count: usize,
    len: usize,
    /// The starts of the runs that are left in this pass, last first.
    left: Vec<usize>,
}

impl<'a> Batches<'a> {
    pub fn new(run: &Run<'_>, size: usize, options: &'a Options) -> Self {
        let terms = run.objective().terms();
        let size = size.min(terms);
        let given = options.optional(&RUNS).map_or(0, |count| (count as usize).min(size));
        let (count, len) = match given {
            0 => runs_of(size, terms, run.objective().margin()),
            count => (count, size / count),
        };
        Self { sampling: options.text(&SAMPLING), terms, count, len, left: Vec::new() }
    }

    pub fn in_a_pass(&self) -> usize {
        self.terms.div_ceil(self.count * self.len)
    }

    pub fn next(&mut self, rng: &mut Pcg64) -> Vec<Range<usize>> {
        match self.sampling {
            "replacement" => random_runs(rng, self.terms, self.count, self.len),
            _ => (0..self.count).map(|_| self.next_run(rng)).collect(),
        }
    }

    fn next_run(&mut self, rng: &mut Pcg64) -> Range<usize> {
        if self.left.is_empty() {
            self.left = (0..self.terms).step_by(self.len).rev().collect();
            if self.sampling == "shuffled" {
                self.left.shuffle(rng);
            }
        }
        // The last run overlaps the one before, so that it is as long as the rest.
        let start = self.left.pop().unwrap_or(0).min(self.terms - self.len);
        start..start + self.len
    }
}
