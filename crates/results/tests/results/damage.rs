//! Links and model files that were cut or edited.

use std::sync::LazyLock;

use dpd_model::{Cascade, Init, Shape};
use dpd_results::{FitResult, SavedModel, Task};
use dpd_signal::Complex64;
use dpd_signal::align::Calibration;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A link of version 1.
static FRAGMENT: LazyLock<String> = LazyLock::new(|| {
    let result = FitResult::from_link(include_str!("../fixtures/link-v2.txt")).unwrap();
    result.first_release_link("", false).unwrap().url[1..].to_owned()
});

#[test]
fn a_link_from_a_later_version_asks_for_an_update() {
    let later = FRAGMENT.replacen("=1.", "=2.", 1);
    assert!(FitResult::from_link(&later).unwrap_err().0.contains("version 2"));
    assert!(FitResult::from_link(&format!("{}).", *FRAGMENT)).is_ok());
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_cut_is_called_a_cut(at: prop::sample::Index) {
        let kept = 7 + at.index(FRAGMENT.len() - 7);
        prop_assert!(FitResult::from_link(&FRAGMENT[..kept]).unwrap_err().0.contains("cut short"));
    }

    #[test]
    fn any_edit_is_refused(at: prop::sample::Index, character: char) {
        let (at, mut edited) = (at.index(FRAGMENT.len()), FRAGMENT.clone());
        edited.replace_range(at..=at, &character.to_string());
        prop_assert!(edited == *FRAGMENT || FitResult::from_link(&edited).is_err());
    }

    #[test]
    fn any_text_is_refused(text in "[0-9.]{0,8}\\PC{0,40}") {
        prop_assert!(FitResult::from_link(&text).is_err());
    }
}

#[test]
fn a_model_file_round_trips_and_damage_is_named() {
    let calibration = Calibration { input_peak: 2.0, gain: Complex64::new(3.0, -1.0), delay: 0.4 };
    let cascade = Cascade::new(Shape { layers: 1, ..Shape::default() }, Init::Uniform, 1);
    let model = SavedModel::new(Task::Amplifier, calibration, cascade.into());
    let json = model.to_json();
    assert_eq!(SavedModel::from_json("m.json", json.as_bytes()).unwrap(), model);
    for (damaged, message) in [
        (json[..200].to_owned(), "not a whole model file"),
        ("[1, 2]".into(), "not a DPD Playground model"),
        (json.replace("\"version\": 1", "\"version\": 9"), "version 9"),
        (json.replace("\"layers\": 1", "\"layers\": 2"), "should have 268 weights, but has 134"),
        (json.replace("\"layers\": 1", "\"layers\": 99999999"), "layers must be from 1 to 24"),
        (json.replace("\"calibration\"", "\"other\""), "missing field `calibration`"),
    ] {
        let error = SavedModel::from_json("m.json", damaged.as_bytes()).unwrap_err().0;
        assert!(error.starts_with("m.json: ") && error.contains(message), "{error}");
    }
}
