//! Links and model files of versions 2 and 3 must open in every later release. Never regenerate a fixture.

use std::f64::consts::TAU;

use dpd_model::Model;
use dpd_results::{Ends, FitResult, SavedModel};
use dpd_signal::Complex64;
use dpd_signal::fingerprint::Fingerprint;

const LINK: &str = include_str!("../fixtures/link-v2.txt");
const MODEL: &str = include_str!("../fixtures/model-v2.json");

#[test]
fn a_version_2_link_opens_whole() {
    // The values were read from it with Python's zlib and the dictionary.
    let report = FitResult::from_link(LINK).unwrap().report;
    let plan = report.channel_plan().unwrap();
    assert_eq!((plan.carriers().len(), plan.guessed), (3, true));
    assert!(
        report.spectra.len() == 4 && report.spectra.iter().all(|spectrum| spectrum.db.len() == 256)
    );
    let before = report.analysis.unwrap().output.standard.unwrap();
    let after = report.linearised.unwrap().readings.unwrap().standard.unwrap();
    assert_eq!(
        (before.worst_db, before.passes, after.worst_db, after.passes),
        (-30.54, false, -59.44, true)
    );
}

#[test]
fn the_dictionary_is_as_it_was_released() {
    let crc = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    assert_eq!(crc.checksum(include_bytes!("../../src/link/dictionary.txt")), 0x781604bc);
}

#[test]
fn any_cut_edit_or_other_version_is_refused() {
    let refusal = |text: &str| FitResult::from_link(text).unwrap_err().0;
    let link = LINK.trim_end();
    for at in (7..link.len()).step_by(7) {
        assert!(refusal(&link[..at]).contains("cut short"));
        let other = if &link[at..=at] == "1" { "2" } else { "1" };
        refusal(&format!("{}{other}{}", &link[..at], &link[at + 1..]));
    }
    assert!(refusal(&link.replacen("=2.", "=4.", 1)).contains("has version 4"));
    assert!(refusal(&link.replacen("=2.", "=3.", 1)).contains("was changed"));
}

#[test]
fn a_version_2_model_opens_whole() {
    let model = SavedModel::from_json("model.json", MODEL.as_bytes()).unwrap();
    let parsed = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(parsed(&model.to_json()), parsed(MODEL));
    assert!(model.teacher.is_some() && model.imbalance.as_ref().unwrap().parameters() == 6);

    // The values were computed from the file with NumPy, by the formula in the manual.
    let sample = |n: f64| Complex64::from_polar(0.3 + 0.25 * (0.3 * n).sin(), 0.2 * n);
    let drive = model.apply(&(0..64).map(f64::from).map(sample).collect::<Vec<_>>());
    for (at, re, im) in [
        (0, 0.276902046, 0.010360409),
        (26, 0.236403677, -0.53410475),
        (63, 0.28849513, 0.014555726),
    ] {
        assert!((drive[at] - Complex64::new(re, im)).norm() < 1e-8, "{at}: {}", drive[at]);
    }

    let later = MODEL.replacen("\"version\": 2", "\"version\": 4", 1);
    assert!(SavedModel::from_json("m", later.as_bytes()).unwrap_err().0.contains("has version 4"));
}

#[test]
fn a_link_with_a_version_2_model_opens_whole() {
    // The values were read from it with Python's zlib and the dictionary.
    let result = FitResult::from_link(include_str!("../fixtures/link-with-model-v2.txt")).unwrap();
    let (model, linearised) = (result.model.unwrap(), result.report.linearised.unwrap());
    let (predistorter, teacher) = (model.predistorter.unwrap().model, model.teacher.unwrap());
    let (sum, teacher) = (predistorter.weights(), teacher.weights());
    assert_eq!((sum.len(), sum[0], sum[11]), (12, 0.854651153087616, 0.07212868332862854));
    assert_eq!((teacher[0], teacher[25]), (-0.18124990165233612, -0.17225077748298645));
    assert_eq!(linearised.crest.unwrap().evm_percent, 1.51);
    assert_eq!(linearised.deployed.unwrap().word_lengths[4], (12, 0.99));
}

#[test]
fn a_version_3_model_and_link_open_whole() {
    let text = include_str!("../fixtures/model-v3.json");
    let model = SavedModel::from_json("model.json", text.as_bytes()).unwrap();
    assert_eq!(model.to_json(), text);
    let linked = FitResult::from_link(include_str!("../fixtures/link-with-model-v3.txt")).unwrap();
    assert_eq!(linked.model.as_ref(), Some(&model));
    let budget = linked.report.budget().unwrap();
    assert_eq!((budget.rows[0].code, &*budget.rows[0].level), ("slow-memory", "-35.5"));

    // The slow memory was undone with SciPy, by the formula in the manual.
    let sample = |n: f64| Complex64::from_polar(0.3 + 0.25 * (0.3 * n).sin(), 0.2 * n);
    let drive = model.apply(&(0..640).map(f64::from).map(sample).collect::<Vec<_>>());
    for (at, re, im) in
        [(0, 0.2354233, 0.0160151), (260, -0.0812119, 0.3189846), (639, -0.1533828, 0.1846516)]
    {
        assert!((drive[at] - Complex64::new(re, im)).norm() < 1e-6, "{at}: {}", drive[at]);
    }
    // An earlier release would drop the slow memory, so it must refuse the link.
    assert!(linked.first_release_link("", true).unwrap().url.starts_with("#result=3."));
    assert!(linked.link("", false).unwrap().url.starts_with("#result=2."));

    for (whole, damaged, message) in [
        ("\"lag\": 1", "\"lag\": -1", "a time constant"),
        ("\"lag\": 1", "\"lag\": 99991", "a time constant"),
        ("\"delay\": 0,", "\"delay\": 3,", "slow term's delay"),
    ] {
        let error =
            SavedModel::from_json("m", text.replace(whole, damaged).as_bytes()).unwrap_err();
        assert!(error.0.contains(message), "{}", error.0);
    }
}

#[test]
fn a_link_with_a_sweep_table_and_a_power_sweep_opens_whole() {
    // The values were read from it with Python's zlib and the dictionary.
    let report =
        FitResult::from_link(include_str!("../fixtures/link-with-sweep-v2.txt")).unwrap().report;
    let (table, sweep) = (report.table.as_ref().unwrap(), report.power_sweep.as_ref().unwrap());
    assert_eq!((table.gain_db, table.p1db_dbm, table.highest_dbm), (20.0, Some(27.84), 29.98));
    assert_eq!((report.output_dbm, sweep.output_db.len()), (Some(24.44), 24));
    assert_eq!((sweep.predicted.worst_db[0], sweep.efficiency_percent[0]), (-31.5, 13.8));
    let sentence = report.power_sentence().unwrap();
    assert!(sentence.contains("21.7 dBm with predistortion and up to 17.4 dBm"), "{sentence}");
}

#[test]
fn a_model_with_its_range_opens_whole_and_knows_its_signal() {
    let text = include_str!("../fixtures/model-with-range.json");
    let model = SavedModel::from_json("model.json", text.as_bytes()).unwrap();
    assert_eq!(model.to_json(), text);
    let link = FitResult::new(Default::default(), Some(model.clone())).link("", true).unwrap();
    assert_eq!(FitResult::from_link(&link.url[1..]).unwrap().model.as_ref(), Some(&model));

    // Its sums were computed again with NumPy, by the formula in the manual.
    let tone = |k: f64, n: f64| Complex64::cis(TAU * (37.0 * k - 370.0) / 4096.0 * n + k.powi(3));
    let sample = |n: i32| (0..21).map(|k| tone(k.into(), n.into()) / 10.0).sum::<Complex64>();
    let signal: Vec<_> = (0..4096).map(sample).collect();
    let waveform = model.apply_with(&signal, Ends::Loop);
    let range = model.range.unwrap();
    assert!(Fingerprint::of(&signal).difference_db(&range.signal.unwrap()) < -120.0);
    assert!(Fingerprint::of(&waveform).difference_db(&range.waveform.unwrap()) < -100.0);
    assert_eq!((range.earlier_waveforms.len(), range.captures.len()), (1, 2));

    let cut = text.replacen("\"sums\": \"", "\"sums\": \"é", 1);
    assert!(SavedModel::from_json("m", cut.as_bytes()).unwrap_err().0.contains("fingerprint"));
}
