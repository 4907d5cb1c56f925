//! Races and studies, on budgets that do not depend on the clock.

use std::cell::Cell;

use async_trait::async_trait;
use dpd_model::{Cpu, ThisThread};
use dpd_optim::Stop;
use dpd_results::Study;
use dpd_results::link::MAX_LENGTH;
use dpd_results::report::Origin;
use dpd_results::study::{FROZEN, STUDIES, TRACKING, Trial};
use dpd_settings::{PRESETS, Settings, entrants};
use dpd_tasks::TaskError;
use dpd_train::{Host, Trainer, Unattended};

use crate::{fit, open};

const SMALL: &str = "example=thermal&task=amplifier&layers=1";
const ADDRESS: &str = "https://example.org/a/rather/long/path/to/the/dpd-playground/index.html";

fn try_study(host: &dyn Host, query: &str) -> Result<Study, TaskError> {
    let (settings, measurement) = open(&format!("{SMALL}&{query}"));
    let config = settings.study_config(&measurement).unwrap();
    let backend = &mut Cpu(ThisThread::default());
    let trainer = &mut Trainer::new(host, backend);
    pollster::block_on(dpd_tasks::try_study(trainer, &measurement, &config, &|_, _| {}))
}

fn study(query: &str) -> Study {
    try_study(&Unattended::default(), query).unwrap()
}

fn labels(study: &Study) -> Vec<&str> {
    study.trials.iter().map(|trial| trial.label.as_str()).collect()
}

/// The iteration at which each level is first met.
fn arrivals(iterations: &[f64], errors: &[f64], levels: &[f64]) -> Vec<Option<f64>> {
    levels
        .iter()
        .map(|level| errors.iter().position(|db| db <= level).map(|at| iterations[at]))
        .collect()
}

#[test]
fn each_entrant_does_what_it_would_do_alone() {
    let race =
        "view=compare&size=paper&passes=40&levels=-45,-30,-40.1&methods=lbfgs:3,adam:step=0.003";
    // The options of the method that is chosen for fits must not leak in.
    let race = study(&format!("{race}&method=adam&batch=64"));
    assert_eq!(labels(&race), ["L-BFGS(3)", "Adam(step 0.003)"]);
    assert_eq!(race.levels_db, [-30.0, -40.1, -45.0]);
    for (trial, method) in race.trials.iter().zip(["lbfgs&memory=3", "adam&step=0.003"]) {
        // A race is of the cascade alone.
        let alone = fit(&format!("{SMALL}&keep=slow-memory&passes=40&method={method}"));
        let (thin, whole) = (&trial.history, alone.report.fit.unwrap().history);
        // From the history, since a fit alone may go on to take its latest gain.
        let best = whole.validation_db.iter().copied().fold(0.0, f64::min);
        assert!((trial.validation_db.unwrap() - best).abs() <= 0.005);
        let expected = arrivals(&whole.iteration, &whole.validation_db, &race.levels_db);
        assert!(expected[0].is_some());
        assert_eq!(arrivals(&thin.iteration, &thin.validation_db, &race.levels_db), expected);
    }
}

#[test]
fn under_the_papers_conditions_a_correction_stands_for_its_output() {
    let race = "view=compare&conditions=paper&layers=2&methods=lbfgs&iterations=5";
    let [output, correction] = ["amplifier", "correction"]
        .map(|task| study(&format!("{race}&task={task}")).trials[0].validation_db.unwrap());
    assert!(output < -25.0 && (output - correction).abs() < 0.1, "{output}, {correction}");
}

#[test]
fn levels_adapt_to_the_capture() {
    let levels = |noise: i32| {
        study(&format!("view=compare&methods=auto&iterations=60&example=rapp&noise={noise}"))
            .levels_db
    };
    // No model can beat the noise, and this one comes close to it.
    assert_eq!(levels(-41), [-30.0, -35.0, -37.0, -39.0]);
    let noisy = levels(-30);
    assert!((-30.0..=-28.0).contains(noisy.last().unwrap()) && noisy[0] < -22.0, "{noisy:?}");
    assert!(*levels(-60).last().unwrap() < -50.0);
}

#[test]
fn a_bad_list_is_refused_with_its_cause() {
    for (query, cause) in [
        ("methods=lbfgs,newton", "“newton” is not a method"),
        ("methods=lbfgs,,adam", "“” is not a method"),
        ("methods=lbfgs:0", "“memory” must be a whole number"),
        ("methods=3sm:1", "not an option of 3sm, which takes none"),
        ("methods=adam:memory=3", "which takes batch, step"),
        ("methods=gradient,quasi-newton,global", "at most, not 40"),
        ("levels=30", "negative numbers"),
        ("levels=-30,NaN", "negative numbers"),
    ] {
        let error = Settings::parse(query).unwrap_err().0;
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(entrants::toggled("leaders", "ssm").unwrap(), "auto,lbfgs,adam");
    assert_eq!(entrants::toggled("lbfgs:3,lbfgs:9", "cg").unwrap(), "lbfgs:3,lbfgs:9,cg");
    assert!(entrants::toggled("lbfgs:3,lbfgs:9", "lbfgs").is_err());
}

#[test]
fn every_preset_and_study_has_a_plan_at_both_sizes() {
    let races = PRESETS.iter().map(|preset| format!("view=compare&methods={}", preset.name));
    for query in
        races.chain(STUDIES.iter().map(|study| format!("view=studies&study={}", study.name)))
    {
        for size in ["quick", "paper"] {
            let plan = Settings::parse(&format!("{query}&size={size}")).unwrap().study_form().plan;
            assert!(plan.starts_with(|first: char| first.is_ascii_digit()), "{query}: {plan}");
        }
    }
}

#[test]
fn the_depth_study_pairs_the_papers_shapes_and_has_baselines() {
    let depth = study("view=studies&study=depth&size=paper&method=lbfgs&iterations=0");
    assert_eq!(
        labels(&depth),
        ["3 × 7", "7 × 3", "2 × 11", "11 × 2", "3 × 8", "8 × 3", "4 × 6", "6 × 4"]
    );
    // The paper counts complex parameters.
    let complex: Vec<_> = depth.trials.iter().map(|trial| trial.parameters / 2).collect();
    assert_eq!(complex, [1407, 1407, 1474, 1474, 1608, 1608, 1608, 1608]);
    assert!(
        matches!(&depth.report.baselines[..], [plain, general] if general.validation_nmse_db < plain.validation_nmse_db)
    );
}

#[test]
fn a_small_training_share_overfits() {
    let shares = study("view=studies&study=overfitting&method=auto&iterations=75");
    let gap = |trial: &Trial| trial.validation_db.unwrap() - trial.train_db.unwrap();
    assert!(gap(&shares.trials[0]) > 2.0 && gap(shares.trials.last().unwrap()) < 0.5);

    // Its link keeps the training curves too.
    let url = shares.link("").unwrap().url;
    let opened = Study::from_link(url.trim_start_matches('#')).unwrap();
    let last = |study: &Study| *study.trials[0].history.train_db.last().unwrap();
    assert!((last(&opened) - last(&shares)).abs() <= 0.1);
}

#[test]
fn adam_tracks_a_drift_that_a_frozen_model_loses() {
    let online = study("view=studies&study=online&iterations=90");
    let errors = |group: &str| -> Vec<f64> {
        online
            .trials
            .iter()
            .filter(|t| t.group == group)
            .map(|t| t.validation_db.unwrap())
            .collect()
    };
    let (frozen, tracking) = (errors(FROZEN), errors(TRACKING));
    assert_eq!((frozen.len(), frozen[0]), (24, tracking[0]));
    // At the end, 0.5 dB and 0.05 rad alone make an error of −22 dB, less what compression absorbs.
    assert!((-24.5..-21.5).contains(&frozen[23]), "{frozen:?}");
    assert!(tracking.iter().all(|&db| db < -42.0), "{tracking:?}");
}

#[test]
fn a_fit_that_cannot_be_made_leaves_a_note_and_the_rest_go_on() {
    let large = "view=compare&layers=8&blocks=8&iterations=1&train-share=0.05";
    let race = study(&format!("{large}&methods=bfgs,adam"));
    assert!(race.notes[0].starts_with("BFGS: This method keeps full matrices"));
    assert!(race.trials[0].validation_db.is_none() && race.trials[1].validation_db.is_some());
    let error = try_study(&Unattended::default(), &format!("{large}&methods=bfgs")).unwrap_err();
    assert!(matches!(error, TaskError::NoFit(note) if note.starts_with("BFGS")));
}

/// Stops the run at a given checkpoint.
struct Impatient(Cell<u32>);

#[async_trait(?Send)]
impl Host for Impatient {
    fn seconds(&self) -> f64 {
        0.0
    }

    async fn checkpoint(&self) -> Result<(), Stop> {
        self.0.set(self.0.get().checked_sub(1).ok_or(Stop::Stopped)?);
        Ok(())
    }
}

#[test]
fn a_stopped_study_keeps_what_it_has() {
    let query = "view=studies&study=memory&iterations=30";
    let part = try_study(&Impatient(Cell::new(90)), query).unwrap();
    let (last, earlier) = part.trials.split_last().unwrap();
    assert!(part.stopped && part.trials.len() < part.planned);
    assert!(!earlier.is_empty() && earlier.iter().all(Trial::is_over) && !last.is_over());
}

#[test]
fn a_link_is_short_and_private_and_keeps_the_table() {
    for query in [
        // Seventeen methods that nearly all reach four levels.
        "view=compare&methods=gradient&passes=80&levels=-28,-32,-35,-38",
        "view=studies&study=online&size=paper&iterations=30",
        "view=studies&study=starts&size=paper&method=lbfgs&iterations=5",
    ] {
        let mut sent = study(query);
        (sent.report.source.origin, sent.report.source.name) = (Origin::Own, "secret.csv".into());
        let url = sent.link(ADDRESS).unwrap().url;
        assert!(url.len() <= MAX_LENGTH);
        let fragment = &url[ADDRESS.len() + 1..];
        let opened = Study::from_link(fragment).unwrap();
        assert!(!opened.to_json().contains("secret"));
        assert_eq!(opened.report.settings, sent.report.settings);
        assert_eq!((labels(&opened), &opened.levels_db), (labels(&sent), &sent.levels_db));
        for (opened, trial) in opened.trials.iter().zip(&sent.trials) {
            let times = |Trial { history, .. }: &Trial| {
                [&history.iteration, &history.seconds, &history.passes]
                    .map(|along| arrivals(along, &history.validation_db, &sent.levels_db))
            };
            assert_eq!(times(opened), times(trial));
            let mut opened = opened.clone();
            opened.history = trial.history.clone();
            assert_eq!(opened, *trial);
        }
        assert!(Study::from_link(&fragment[..300]).unwrap_err().0.contains("cut short"));
    }
    let of_a_fit = fit(&format!("{SMALL}&iterations=1")).link("", false).unwrap().url;
    let error = Study::from_link(of_a_fit.trim_start_matches("#result=")).unwrap_err();
    assert!(error.0.contains("does not hold a race"));
}
