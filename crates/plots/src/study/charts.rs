//! The error against what a study varies, and every fit's convergence.

use dpd_results::report::History;
use dpd_results::study::{Kind, Study, Trial, WIDE};

use super::sentence::sentence;
use super::{finished, groups};
use crate::report::Progress;
use crate::{Axis, Chart, Level, Mark, Series};

/// The palette's colours in the order that curves take them, with grey last.
const COLOURS: [usize; 10] = [2, 1, 4, 3, 5, 6, 7, 8, 9, 0];

/// An error this far above the first is a fit that diverges, and may leave the plot.
const HEADROOM_DB: f64 = 3.0;

pub fn colour(place: usize) -> usize {
    COLOURS[place % COLOURS.len()]
}

pub fn charts(study: &Study, by: Progress) -> Vec<Chart> {
    let curves = (study.kind != Kind::Online).then(|| convergence(study, by));
    let mut charts: Vec<_> = outcome(study).into_iter().chain(curves).collect();
    for chart in &mut charts {
        chart.summary = sentence(study, by);
        if chart.series.iter().all(|series| series.points.is_empty()) {
            (chart.x.range, chart.y.range) =
                (chart.x.range.or(Some((1.0, 100.0))), Some((-45.0, -15.0)));
        }
    }
    charts
}

fn error_chart(title: &str, x: Axis) -> Chart {
    Chart { title: title.into(), x, y: Axis::new("Validation NMSE", "dB"), ..Chart::default() }
}

fn convergence(study: &Study, by: Progress) -> Chart {
    let mut chart = error_chart("Convergence", Axis { log: true, ..by.axis() });
    let groups = groups(&study.trials);
    for (place, trial) in study.trials.iter().enumerate() {
        let (name, place) = match study.kind {
            Kind::Starts | Kind::Init => {
                (&trial.group, groups.iter().position(|g| g.name == trial.group).unwrap_or(0))
            }
            Kind::Depth => (&trial.label, place / 2),
            _ => (&trial.label, place),
        };
        let mut points = by.points(&trial.history, &trial.history.validation_db);
        // The axis is logarithmic, and has no place for the start.
        points
            .drain(..usize::from(trial.history.iteration.first() == Some(&0.0)).min(points.len()));
        let mark = match place / COLOURS.len() {
            _ if points.len() == 1 => Mark::Dots,
            _ if trial.group == WIDE => Mark::Dashed,
            round if round % 2 == 1 => Mark::Dashed,
            _ => Mark::Line,
        };
        chart.series.push(Series { name: name.clone(), colour: colour(place), mark, points });
        if study.kind == Kind::Overfitting && !trial.history.train_db.is_empty() {
            let points =
                by.points(&trial.history, &trial.history.train_db).into_iter().skip(1).collect();
            chart.series.push(Series {
                name: name.clone(),
                colour: colour(place),
                mark: Mark::Dashed,
                points,
            });
            chart.y = Axis::new("NMSE: validation, and training dashed", "dB");
        }
    }
    chart.levels =
        study.levels_db.iter().map(|&value| Level { value, label: String::new() }).collect();

    let errors =
        || study.trials.iter().flat_map(|trial| trial.history.validation_db.iter().copied());
    let starts = study.trials.iter().filter_map(|trial| trial.history.validation_db.first());
    let ceiling = starts.fold(f64::MIN, |highest, &db| highest.max(db.min(0.0))) + HEADROOM_DB;
    if errors().any(|db| db > ceiling) {
        chart.y.range = Some((errors().fold(ceiling, f64::min) - 2.0, ceiling));
    }
    chart
}

/// Each method's validation error less its training error, as it goes.
pub fn gaps(study: &Study, by: Progress) -> Option<Chart> {
    let curve = |(place, trial): (usize, &Trial)| {
        let History { train_db, validation_db, .. } = &trial.history;
        let gaps: Vec<_> =
            validation_db.iter().zip(train_db).map(|(own, train)| own - train).collect();
        let points = by.points(&trial.history, &gaps).into_iter().skip(1).collect();
        Series { name: trial.label.clone(), colour: colour(place), mark: Mark::Line, points }
    };
    let series: Vec<_> = study.trials.iter().enumerate().map(curve).collect();
    (study.kind == Kind::Race && series.iter().any(|own| !own.points.is_empty())).then(|| Chart {
        title: "Overfitting".into(),
        summary: "Each method's validation error less its training error. A gap that grows is overfitting.".into(),
        x: Axis { log: true, ..by.axis() },
        y: Axis::new("Validation − training", "dB"),
        series,
        ..Chart::default()
    })
}

/// Each finished fit's best error against what the study varies.
fn outcome(study: &Study) -> Option<Chart> {
    let log = |label: &str, unit: &str| Axis { log: true, ..Axis::new(label, unit) };
    let x = match study.kind {
        Kind::Race | Kind::Sampling => return None,
        Kind::Starts | Kind::Init => return Some(scatter(study)),
        Kind::Memory => log("Memory", "steps"),
        Kind::Rows => log("Jacobian rows", "× parameters"),
        Kind::Steps => log("Step size", ""),
        Kind::Depth => Axis::new("Parameters", ""),
        Kind::Overfitting => log("Training share", "%"),
        Kind::Online => Axis::new("Block", ""),
    };
    let mut chart = error_chart(study.kind.label(), x);
    let series = |name: &str, place, trials: &[&Trial], error: fn(&Trial) -> Option<f64>| {
        let x = |trial: &Trial| {
            if study.kind == Kind::Depth { trial.parameters as f64 } else { trial.x }
        };
        let points = trials.iter().filter_map(|trial| Some((x(trial), error(trial)?))).collect();
        Series { name: name.into(), colour: colour(place), mark: Mark::LineAndDots, points }
    };
    for (place, group) in groups(finished(study)).iter().enumerate() {
        let name = if group.name.is_empty() { "Validation" } else { group.name };
        chart.series.push(series(name, place, &group.trials, |trial| trial.validation_db));
        if study.kind == Kind::Overfitting {
            chart.series.push(series("Training", 1, &group.trials, |trial| trial.train_db));
            chart.y.label = "NMSE".into();
        }
    }
    for (place, baseline) in study.report.baselines.iter().enumerate() {
        let (name, points) = (
            baseline.name.clone(),
            vec![(baseline.parameters as f64, baseline.validation_nmse_db)],
        );
        chart.series.push(Series { name, colour: colour(2 + place), mark: Mark::Dots, points });
    }
    Some(chart)
}

/// A column of dots for each group.
fn scatter(study: &Study) -> Chart {
    let groups = groups(finished(study));
    let categories = groups.iter().map(|group| group.name.to_owned()).collect();
    let mut chart = error_chart(study.kind.label(), Axis { categories, ..Axis::default() });
    for (place, group) in groups.iter().enumerate() {
        // Side by side, so that equal errors do not hide each other.
        let x =
            |at: usize| place as f64 + 0.4 * ((at as f64 + 0.5) / group.trials.len() as f64 - 0.5);
        let dots = group.trials.iter().enumerate();
        let points = dots.filter_map(|(at, trial)| Some((x(at), trial.validation_db?))).collect();
        chart.series.push(Series {
            name: group.name.into(),
            colour: colour(place),
            mark: Mark::Dots,
            points,
        });
    }
    chart
}
