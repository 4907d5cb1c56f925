//! What users have stored must open in every later version. Never regenerate these fixtures.

use dpd_experiment::Fitted;
use dpd_experiment::saved::SavedModel;
use dpd_experiment::settings::Settings;
use dpd_experiment::studies::Study;
use dpd_signal::Complex64;

fn model_v1() -> SavedModel {
    SavedModel::from_json("v1", include_bytes!("../fixtures/model-v1.json")).unwrap()
}

#[test]
fn a_version_1_model_gives_what_its_documented_formula_does() {
    // The outputs were worked out in NumPy from the file's weights.
    let cases = [
        ((0.1, 0.0), (0.10566611, -0.05575306)),
        ((0.0, 0.5), (0.08130499, 0.48883211)),
        ((-0.7, 0.2), (-0.76760643, 0.17849407)),
    ];
    let outputs = model_v1().apply(&cases.map(|((re, im), _)| Complex64::new(re, im)));
    for (output, (_, (re, im))) in outputs.iter().zip(cases) {
        assert!((output - Complex64::new(re, im)).norm() < 1e-6, "{output}");
    }
    assert!(Settings::parse(&model_v1().settings).is_ok());
}

#[test]
fn version_1_links_open_whole() {
    let plain = Fitted::from_link(include_str!("../fixtures/link-v1.txt")).unwrap();
    let full =
        Fitted::from_link(include_str!("../fixtures/link-with-coefficients-v1.txt")).unwrap();
    assert_eq!((plain.model, full.model), (None, Some(model_v1())));
    for report in [plain.report, full.report] {
        let figures: Vec<_> = report.summary().figures.into_iter().map(|f| f.value).collect();
        assert_eq!(figures, ["-45.6", "0.90", "-37.93", "1.3"]);
        assert_eq!((report.spectra.len(), report.transfers.len()), (4, 2));
        assert_eq!((report.fits().count(), report.baselines.len(), report.rounds.len()), (2, 2, 1));
        assert_eq!(report.fit.unwrap().history.iteration, [0.0, 15.0, 30.0]);
        assert_eq!(Settings::parse(&report.settings).unwrap().example().unwrap().name, "doherty");
    }
}

#[test]
fn a_version_1_race_link_opens_whole() {
    let race = Study::from_link(include_str!("../fixtures/study-link-v1.txt")).unwrap();
    let labels: Vec<_> = race.trials.iter().map(|trial| trial.label.as_str()).collect();
    assert_eq!(labels, ["Auto", "L-BFGS", "SSM", "Adam"]);
    assert_eq!(race.levels_db, [-41.0, -46.0, -48.0, -50.0]);
    assert!((race.trials[0].validation_db.unwrap() + 50.5).abs() < 0.06);
    assert!(Settings::parse(&race.report.settings).is_ok());
}
