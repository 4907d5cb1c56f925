//! Follows the fits of a race through the space of weights, and maps the objective around them.

use dpd_model::Init;
use dpd_optim::{Budget, Stop};
use dpd_results::rounded;
use dpd_results::study::{Landscape, Path};
use dpd_signal::metrics::ratio_db;
use dpd_train::{Job, Recipe, Signals, Trainer};

/// A longer path loses every other point.
const MOST_POINTS: usize = 48;
const POWER_ITERATIONS: usize = 24;
/// Grid lines on each side of the origin, which is on the grid.
const HALF_GRID: i32 = 13;
/// The grid reaches this share of the paths' extent beyond them.
const MARGIN: f64 = 0.2;
/// The line has this many steps between the minima, and a quarter as many beyond each.
const LINE_STEPS: i32 = 32;
/// What `auto` gets to come to a minimum from a random start.
const DESCENT: usize = 120;
/// A model that overflows is shown at this level.
const HIGHEST_DB: f64 = 40.0;

#[derive(Default)]
pub struct Mapper {
    /// Each trial's place, and the weights that it has been best with.
    paths: Vec<(usize, Vec<Vec<f64>>)>,
    /// The least training error of a fit that has ended, and its weights.
    lowest: Option<(f64, Vec<f64>)>,
    mapped: Landscape,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn moved(point: &[f64], by: f64, direction: &[f64]) -> Vec<f64> {
    point.iter().zip(direction).map(|(own, step)| own + by * step).collect()
}

fn divided(vector: &[f64], size: f64) -> Vec<f64> {
    vector.iter().map(|part| part / size.max(f64::MIN_POSITIVE)).collect()
}

fn shown_db(value: f64) -> f64 {
    rounded(if value.is_finite() { ratio_db(value, 1.0).min(HIGHEST_DB) } else { HIGHEST_DB }, 3)
}

impl Mapper {
    pub fn visit(&mut self, trial: usize, weights: &[f64]) {
        match self.paths.last_mut().filter(|(own, _)| *own == trial) {
            None => self.paths.push((trial, vec![weights.to_vec()])),
            Some((_, path)) if path.last().is_some_and(|last| last == weights) => {}
            Some((_, path)) => {
                if path.len() >= MOST_POINTS {
                    *path = path.iter().step_by(2).cloned().collect();
                }
                path.push(weights.to_vec());
            }
        }
    }

    pub fn end(&mut self, trial: usize, weights: &[f64], train_db: f64) {
        self.visit(trial, weights);
        if self.lowest.as_ref().is_none_or(|(least, _)| train_db < *least) {
            self.lowest = Some((train_db, weights.to_vec()));
        }
    }

    /// The paths so far on the last map, or before there is one, on a plane of their own.
    pub fn so_far(&self) -> Landscape {
        self.with_paths(if self.mapped.x.is_empty() {
            self.best_plane()
        } else {
            self.mapped.clone()
        })
    }

    /// Each path's points from its start, scaled so that a short path counts as much as a long one.
    fn offsets(&self) -> Vec<Vec<f64>> {
        let scaled = |(_, path): &(usize, Vec<Vec<f64>>)| {
            let own: Vec<_> = path.iter().map(|point| moved(point, -1.0, &path[0])).collect();
            let size = own.iter().map(|offset| dot(offset, offset)).sum::<f64>().sqrt();
            own.into_iter().map(move |offset| divided(&offset, size))
        };
        self.paths.iter().flat_map(scaled).collect()
    }

    /// Of the planes through the start and the lowest end, the one that best holds the paths.
    fn best_plane(&self) -> Landscape {
        let latest = self.paths.last().map_or(&[][..], |(_, path)| path);
        let lowest = self.lowest.as_ref().map(|(_, own)| own).or(latest.last());
        let origin = lowest.cloned().unwrap_or_default();
        let chord = moved(&origin, -1.0, latest.first().unwrap_or(&origin));
        let first = divided(&chord, dot(&chord, &chord).sqrt());
        let across = |own: &Vec<f64>| moved(own, -dot(own, &first), &first);
        let second = principal(&self.offsets().iter().map(across).collect::<Vec<_>>(), chord.len());
        let mut landscape = Landscape::default();
        (landscape.plane, landscape.line) = ([origin, first, second], self.mapped.line.clone());
        landscape
    }

    fn with_paths(&self, mut landscape: Landscape) -> Landscape {
        let [origin, first, second] = &landscape.plane;
        let project = |point: &Vec<f64>| {
            let offset = moved(point, -1.0, origin);
            (dot(&offset, first), dot(&offset, second))
        };
        let projected = |(trial, points): &(usize, Vec<Vec<f64>>)| {
            let mut path = Path::default();
            (path.trial, path.points) = (*trial, points.iter().map(project).collect());
            path
        };
        let (mut whole, mut held) = (0.0, 0.0);
        for offset in self.offsets() {
            whole += dot(&offset, &offset);
            held += dot(&offset, first).powi(2) + dot(&offset, second).powi(2);
        }
        landscape.paths = self.paths.iter().map(projected).collect();
        landscape.held = if whole > 0.0 { held / whole } else { 1.0 };
        landscape
    }

    /// Lays a new plane through the paths, and evaluates its grid.
    pub async fn map(
        &mut self,
        trainer: &mut Trainer<'_>,
        recipe: &Recipe,
        signals: &Signals<'_>,
    ) -> Result<(), Stop> {
        let mut landscape = self.with_paths(self.best_plane());
        let points = || landscape.paths.iter().flat_map(|path| &path.points);
        (landscape.x, landscape.y) =
            (grid(points().map(|point| point.0)), grid(points().map(|point| point.1)));
        let row = |&y: &f64| landscape.x.iter().map(move |&x| (x, y));
        let weights: Vec<_> =
            landscape.y.iter().flat_map(row).map(|(x, y)| landscape.weights_at(x, y)).collect();
        let values =
            trainer.objective_at(Job::new(recipe, None, &|_| {}), signals, &weights).await?;
        landscape.grid_db = values.into_iter().map(shown_db).collect();
        self.mapped = landscape;
        Ok(())
    }

    /// Descends from two random starts, and evaluates the line through their minima. There is no
    /// line if either start overflows.
    pub async fn join_minima(
        &mut self,
        trainer: &mut Trainer<'_>,
        like: &Recipe,
        signals: &Signals<'_>,
    ) -> Result<(), Stop> {
        let (mut recipe, mut minima) = (Recipe::default(), Vec::new());
        (recipe.shape, recipe.layers, recipe.ridge) = (like.shape, like.layers.clone(), like.ridge);
        (recipe.init, recipe.budget) =
            (Init::Uniform, Budget { iterations: Some(DESCENT), ..Budget::default() });
        for seed in [like.seed, like.seed + 1] {
            recipe.seed = seed;
            match trainer.plain(Job::new(&recipe, None, &|_| {}), signals).await {
                Ok(trained) if trained.stop == Some(Stop::Stopped) => return Err(Stop::Stopped),
                Ok(trained) if !trained.was_cut_short() => {
                    minima.push(trained.model.weights().to_vec())
                }
                _ => return Ok(()),
            }
        }
        let across = moved(&minima[1], -1.0, &minima[0]);
        let places = (-LINE_STEPS / 4..=LINE_STEPS * 5 / 4)
            .map(|step| f64::from(step) / f64::from(LINE_STEPS));
        let weights: Vec<_> =
            places.clone().map(|place| moved(&minima[0], place, &across)).collect();
        let values = trainer.objective_at(Job::new(like, None, &|_| {}), signals, &weights).await?;
        self.mapped.line = places.zip(values.into_iter().map(shown_db)).collect();
        Ok(())
    }
}

/// The unit vector along which `offsets` have the most energy.
fn principal(offsets: &[Vec<f64>], len: usize) -> Vec<f64> {
    let longest = offsets.iter().max_by(|a, b| dot(a, a).total_cmp(&dot(b, b)));
    let step = |direction: Vec<f64>, _| {
        let sum =
            offsets.iter().fold(vec![0.0; len], |sum, own| moved(&sum, dot(own, &direction), own));
        divided(&sum, dot(&sum, &sum).sqrt())
    };
    (0..POWER_ITERATIONS).fold(longest.cloned().unwrap_or_default(), step)
}

/// Places that cover `coordinates`, closer together near the origin, where the valley is.
fn grid(coordinates: impl Iterator<Item = f64>) -> Vec<f64> {
    let (low, high) =
        coordinates.fold((0f64, 0f64), |(low, high), own| (low.min(own), high.max(own)));
    let margin = (MARGIN * (high - low)).max(1e-3);
    let place = |step: i32| {
        let share = (f64::from(step.abs()) / f64::from(HALF_GRID)).powf(1.5);
        share * if step < 0 { low - margin } else { high + margin }
    };
    (-HALF_GRID..=HALF_GRID).map(place).collect()
}
