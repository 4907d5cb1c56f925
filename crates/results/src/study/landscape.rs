//! The objective on a plane and on a line through the space of weights.

use serde::{Deserialize, Serialize};

/// Distances are between weight vectors, from the lowest end of any path.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Landscape {
    /// The grid's places along each of the plane's two directions. Empty until a fit has ended.
    pub x: Vec<f64>,
    /// The places along the second direction.
    pub y: Vec<f64>,
    /// The objective in dB, for one `y` after another.
    pub grid_db: Vec<f64>,
    /// One for each fit.
    pub paths: Vec<Path>,
    /// The share of a path's squared distances from the start that lies in the plane; the paths' mean.
    pub held: f64,
    /// The objective in dB on the line from one random start's minimum, at 0, to another's, at 1.
    pub line: Vec<(f64, f64)>,
    /// The weights at the origin, and the two directions. They are not stored.
    #[serde(skip)]
    pub plane: [Vec<f64>; 3],
}

/// The best points of one fit so far, projected onto the plane.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Path {
    /// The fit's place among the study's trials.
    pub trial: usize,
    /// Their places on the plane, in order.
    pub points: Vec<(f64, f64)>,
}

impl Landscape {
    /// The weights at a place on the plane.
    pub fn weights_at(&self, x: f64, y: f64) -> Vec<f64> {
        let [origin, first, second] = &self.plane;
        origin.iter().zip(first).zip(second).map(|((own, a), b)| own + x * a + y * b).collect()
    }
}
