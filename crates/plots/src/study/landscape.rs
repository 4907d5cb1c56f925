//! The objective as contours under the fits' paths, and along the line between two minima.

use dpd_results::study::{Landscape, Study};

use super::charts::colour;
use crate::contours::Surface;
use crate::{Axis, Chart, Mark, Relief, Series};

const CONTOUR_DB: f64 = 5.0;
const CONTOURS: i32 = 12;

/// `None` until the study's plane has been mapped.
pub fn relief(study: &Study) -> Option<Relief> {
    let Landscape { x, y, grid_db, .. } = study.landscape.as_ref()?;
    let surface = Surface::new(x, y, grid_db)?;
    let lowest = grid_db.iter().copied().reduce(f64::min)?;
    // The first is far enough above the minimum to enclose something.
    let first = (lowest / CONTOUR_DB + 0.5).ceil() * CONTOUR_DB;
    let levels = (0..CONTOURS).map(|step| first + f64::from(step) * CONTOUR_DB);
    let highest = grid_db.iter().copied().reduce(f64::max)?;
    let levels = levels.take_while(|&level| level < highest);
    Some(Relief { levels: levels.map(|level| (level, surface.rings(level))).collect() })
}

/// `None` unless the study has paths.
pub fn map(study: &Study) -> Option<Chart> {
    let landscape = study.landscape.as_ref().filter(|own| !own.paths.is_empty())?;
    let levels = relief(study).map_or(Vec::new(), |relief| relief.levels);
    let first = levels.first().map(|(db, _)| *db);
    let line = |points| Series { mark: Mark::Faint, points, ..Series::default() };
    let mut series: Vec<_> = levels.into_iter().flat_map(|(_, rings)| rings).map(line).collect();
    for path in &landscape.paths {
        let name = study.trials.get(path.trial)?.label.clone();
        let own = Series {
            name,
            colour: colour(path.trial),
            mark: Mark::Line,
            points: path.points.clone(),
        };
        let end = Series {
            mark: Mark::Dots,
            points: own.points.last().copied().into_iter().collect(),
            ..own.clone()
        };
        series.extend([own, end]);
    }
    let points = landscape.paths[0].points.first().copied().into_iter().collect();
    series.push(Series { name: "Start".into(), colour: 0, mark: Mark::Dots, points });
    let contours = first.map_or(String::new(), |db| {
        format!(" Contours are {CONTOUR_DB} dB apart, and rise from {db} dB.")
    });
    let axis = |label, places: &[f64]| Axis {
        range: places.first().copied().zip(places.last().copied()),
        ..Axis::new(label, "weight distance")
    };
    Some(Chart {
        title: "Loss landscape".into(),
        summary: format!(
            "This is a two-dimensional slice of the training loss, through the start and the best result.{contours} \
             The paths are projected onto it, and it holds {:.0} % of their spread. A path's own loss is \
             usually lower than the slice's beneath it.",
            100.0 * landscape.held
        ),
        x: axis("Along the way from start to best", &landscape.x),
        y: axis("Across it", &landscape.y),
        series,
        ..Chart::default()
    })
}

pub fn line(study: &Study) -> Option<Chart> {
    let points =
        study.landscape.as_ref().map(|own| own.line.clone()).filter(|line| !line.is_empty())?;
    let ends: Vec<_> =
        points.iter().copied().filter(|(place, _)| [0.0, 1.0].contains(place)).collect();
    let between = points.iter().filter(|(place, _)| (0.0..=1.0).contains(place));
    let highest = |all: &mut dyn Iterator<Item = &(f64, f64)>| {
        all.map(|point| point.1).fold(f64::MIN, f64::max)
    };
    let barrier = highest(&mut { between }) - highest(&mut ends.iter());
    Some(Chart {
        title: "Between two minima".into(),
        summary: format!(
            "Two random starts were trained by auto. On the straight line between their weights, the \
             loss rises {barrier:.0} dB above the worse of the two. A convex loss would not rise at all."
        ),
        x: Axis::new("Position", "minima at 0 and 1"),
        y: Axis::new("Training loss", "dB"),
        series: vec![
            Series { name: "Loss".into(), colour: 2, mark: Mark::Line, points },
            Series { name: "Minima".into(), colour: 1, mark: Mark::Dots, points: ends },
        ],
        ..Chart::default()
    })
}
