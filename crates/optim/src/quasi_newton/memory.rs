//! An inverse Hessian held as the latest steps and changes of gradient.

use std::collections::VecDeque;

use crate::run::Point;
use crate::vector::{add_scaled, difference, dot, norm, scaled};

struct Pair {
    s: Vec<f64>,
    y: Vec<f64>,
    /// sᵀy
    curvature: f64,
}

pub struct Memory {
    depth: usize,
    pairs: VecDeque<Pair>,
}

impl Memory {
    pub fn new(depth: usize) -> Self {
        Self { depth, pairs: VecDeque::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    pub fn clear(&mut self) {
        self.pairs.clear();
    }

    /// Remembers a step, unless its curvature would make the matrix indefinite.
    pub fn push(&mut self, from: &Point, to: &Point) {
        let (s, y) = (difference(&to.x, &from.x), difference(&to.gradient, &from.gradient));
        let curvature = dot(&s, &y);
        if curvature > 1e-10 * norm(&s) * norm(&y) {
            if self.pairs.len() == self.depth {
                self.pairs.pop_front();
            }
            self.pairs.push_back(Pair { s, y, curvature });
        }
    }

    /// sᵀy/yᵀy of the latest step: the multiple of the identity that best explains it.
    pub fn scale(&self) -> Option<f64> {
        self.pairs.back().map(|pair| pair.curvature / dot(&pair.y, &pair.y))
    }

    /// Like [`Self::scale`], for a multiple of AᵀA, where `half` multiplies by A.
    pub fn scale_for(&self, half: impl FnOnce(&mut [f64])) -> Option<f64> {
        let pair = self.pairs.back()?;
        let mut product = pair.y.clone();
        half(&mut product);
        Some(pair.curvature / dot(&product, &product))
    }

    /// −H·gradient by the two-loop recursion. `initial` multiplies a vector by H₀.
    pub fn direction(&self, gradient: &[f64], initial: impl FnOnce(&mut [f64])) -> Vec<f64> {
        let mut direction = scaled(-1.0, gradient);
        let mut shares = Vec::with_capacity(self.pairs.len());
        for pair in self.pairs.iter().rev() {
            let share = dot(&pair.s, &direction) / pair.curvature;
            add_scaled(&mut direction, -share, &pair.y);
            shares.push(share);
        }
        initial(&mut direction);
        for (pair, share) in self.pairs.iter().zip(shares.into_iter().rev()) {
            let correction = share - dot(&pair.y, &direction) / pair.curvature;
            add_scaled(&mut direction, correction, &pair.s);
        }
        direction
    }
}
