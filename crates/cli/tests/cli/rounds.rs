//! A round learns every peak, and its capture shows what really drove the amplifier.

use dpd_signal::Complex64;
use dpd_signal::metrics::{energy, peak};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::Value;

use crate::lab::*;
use crate::{json, write};

const LEN: usize = 8192;
const NEXT: &str = "fit played.csv measured.csv --ends loop --from m.json --signal x.csv";

/// Its second device sets in at once, and nothing below a peak tells what it does there.
fn doherty(drive: &[Complex64]) -> Samples {
    let limited = |x: Complex64| x / (1.0 + x.norm_sqr().powi(2)).powf(0.25);
    let amplify = |x: &Complex64| {
        let x = 1.2 * x;
        let peaking = x * (1.0 - 0.45 / x.norm()).max(0.0);
        0.6 * limited(x / 0.6) + Complex64::from_polar(0.8, 0.3) * limited(peaking)
    };
    drive.iter().map(amplify).collect()
}

/// Its first sample is over 1 dB above any other peak.
fn with_one_high_peak() -> Samples {
    let begun_at_the_peak = |seed| {
        let x = carrier(LEN, seed);
        rolled(&x, LEN - x.iter().position(|x| x.norm() > 0.999_999).unwrap())
    };
    (1..).map(begun_at_the_peak).find(|x| peak(&x[32..LEN - 32]) < 0.88).unwrap()
}

impl Lab {
    fn captures(&self, played: &[Complex64], measured: &[Complex64]) {
        write(self.folder(), "played", played);
        write(self.folder(), "measured", measured);
    }

    /// The report of a next round that trains nothing.
    fn checks(&self, played: &[Complex64], measured: &[Complex64]) -> Value {
        self.captures(played, measured);
        json(self.folder(), &format!("{NEXT} --iterations 0"))
    }
}

#[test]
fn two_rounds_emit_alike_wherever_the_loop_begins() {
    let x = with_one_high_peak();
    // The bench's noise is part of the loop that is rolled, so that only the beginning differs.
    let emitted_db = |roll: usize| {
        let measure = |drive: &[Complex64], round: u64| {
            mixed(&doherty(drive), &rolled(&noise(LEN, round), roll), 2e-4)
        };
        let x = rolled(&x, roll);
        let lab = Lab::new(&x, &measure(&x, 1));
        let (_, waveform) = lab.deploy("--workers 1");
        lab.captures(&waveform, &measure(&waveform, 2));
        lab.does(&format!("{NEXT} --save m.json --workers 1"));
        aclr_db(&doherty(&lab.writes("apply m.json x.csv --ends loop")), WIDTH)
    };
    let mut rng = Pcg64::seed_from_u64(1);
    // On the seam, in the last quarter, and anywhere.
    let rolls = [0, rng.random_range(3 * LEN / 4..LEN), rng.random_range(0..3 * LEN / 4)];
    let levels = rolls.map(emitted_db);
    let best = levels.into_iter().fold(0.0, f64::min);
    assert!(best < -68.0 && levels.iter().all(|db| *db < best + 3.0), "{rolls:?}: {levels:?}");
}

#[test]
fn a_peak_that_was_held_out_is_learnt_though_the_capture_is_no_loop() {
    // The last samples are cut off, so that the end does not join the start.
    let x = rolled(&with_one_high_peak(), 7 * LEN / 8);
    let y = mixed(&doherty(&x), &noise(LEN, 1), 2e-4);
    let lab = Lab::new(&x[..LEN - 200], &y[..LEN - 200]);
    write(lab.folder(), "loop", &x);
    let fit = |flags: &str| {
        let (report, _) = lab.deploy(flags);
        let waveform = lab.writes("apply m.json loop.csv --ends loop");
        (report["validation_nmse_db"].as_f64().unwrap(), aclr_db(&doherty(&waveform), WIDTH))
    };
    let (whole, held_out) = (fit("--workers 1"), fit("--workers 1 --train-share 0.75"));
    // The error that is reported is still that of the model which had not seen the peak.
    assert!((whole.0 - held_out.0).abs() < 1e-9, "{whole:?}, {held_out:?}");
    assert!(whole.1 < held_out.1.min(-56.0), "{whole:?}, {held_out:?}");
}

#[test]
fn a_capture_shows_its_drive_level() {
    let x = carrier(LEN, 1);
    let lab = Lab::new(&x, &played(&x, 1));
    let (_, waveform) = lab.deploy("--workers 1");
    let by_rms_db = 10.0 * (energy(&x) / energy(&waveform)).log10();
    for change_db in [0.0, 0.3, -1.0, 1.0, by_rms_db] {
        let drive: Samples = waveform.iter().map(|u| u * 10f64.powf(change_db / 20.0)).collect();
        // The receiver's own gain and place in the loop say nothing.
        let measured: Samples = rolled(&played(&drive, 2), 37).iter().map(|y| 3.0 * y).collect();
        let report = lab.checks(&waveform, &measured);
        let mut findings = report["findings"].as_array().unwrap().iter();
        let found = findings.find(|finding| finding["code"] == "level-changed");
        assert_eq!(found.is_some(), change_db.abs() > 0.5, "{change_db}");
        let Some(message) = found.and_then(|finding| finding["message"].as_str()) else { continue };
        let said = message.split_once("had ").unwrap().1.split_once(" dB").unwrap().0;
        assert!((said.parse::<f64>().unwrap() - change_db.abs()).abs() < 0.2, "{message}");
        assert_eq!(message.contains("more drive"), change_db > 0.0, "{message}");
        assert!(message.contains("RMS") || change_db != by_rms_db, "{message}");
    }
}

#[test]
fn an_output_of_an_earlier_waveform_is_refused() {
    let x = carrier(LEN, 1);
    let first = played(&x, 1);
    let lab = Lab::new(&x, &first);
    let (_, waveform) = lab.deploy("--workers 1");
    lab.captures(&waveform, &played(&x, 2));
    lab.refuses(NEXT, "the untreated signal. Was the new waveform loaded?");

    let second = played(&waveform, 3);
    lab.captures(&waveform, &second);
    lab.does(&format!("{NEXT} --save m.json"));
    // The same pair again is more training, and no new round.
    assert!(!has_finding(&lab.checks(&waveform, &second), "stale-capture"));

    // This waveform is too like the last for a model to tell their outputs apart.
    let next = lab.writes("apply m.json x.csv --ends loop");
    for earlier in [first, second] {
        let word = |part: f64| (20_000.0 * part).round();
        let words: Samples =
            earlier.iter().map(|y| Complex64::new(word(y.re), word(y.im))).collect();
        lab.captures(&next, &words);
        lab.refuses(NEXT, "an earlier capture again");
    }
}

#[test]
fn a_short_capture_across_the_seam_keeps_its_samples_in_every_round() {
    let x = rolled(&with_one_high_peak(), 100);
    let short = |drive: &[Complex64], seed| rolled(&played(drive, seed), 2000)[..4096].to_vec();
    let lab = Lab::new(&x, &short(&x, 1));
    assert_near(&lab.run("inspect", "")["samples"], 4096.0, 0.0);
    let (report, waveform) = lab.deploy("--workers 1");
    let emitted_db = aclr_db(&amplified(&waveform), WIDTH);
    assert!(emitted_db < -55.0 && !has_finding(&report, "partial-capture"), "{emitted_db}");

    lab.captures(&waveform, &short(&waveform, 2));
    let said = lab.does(&format!("{NEXT} --save m.json"));
    assert!(!said.contains("warning"), "{said}");
    let next = lab.writes("apply m.json x.csv --ends loop");
    assert!(aclr_db(&amplified(&next), WIDTH) < -60.0);

    let model = std::fs::read(lab.folder().join("m.json")).unwrap();
    let model = dpd_results::SavedModel::from_json("m.json", &model).unwrap();
    assert!(dpd_tasks::is_own_waveform(&model, &next));
    assert!(!dpd_tasks::is_own_waveform(&model, &waveform));
    assert_eq!(dpd_tasks::Likeness::of(&x, &model), dpd_tasks::Likeness::Original);
    assert_eq!(dpd_tasks::Likeness::of(&carrier(LEN, 99), &model), dpd_tasks::Likeness::Other);
}

#[test]
fn short_repeats_on_both_sides_of_the_seam_are_averaged() {
    let x = carrier(LEN, 1);
    let short = |roll: usize, seed| rolled(&played(&x, seed), roll)[..4096].to_vec();
    let lab = Lab::new(&x, &short(500, 1));
    write(lab.folder(), "y2", &short(LEN - 300, 2));
    let report = lab.run("inspect", "y2.csv");
    assert_eq!(report["averaged"]["captures"], 2, "{report}");
    assert_near(&report["samples"], 4096.0 - 800.0, 0.0);
}

#[test]
fn a_standard_that_is_stated_in_a_later_round_counts() {
    let x = carrier(LEN, 1);
    let lab = Lab::new(&x, &played(&x, 1));
    let (first, waveform) = lab.deploy("--sample-rate 100e6 --standard lte --iterations 20");
    lab.captures(&waveform, &played(&waveform, 2));
    let standard = |flags: &str| {
        json(lab.folder(), &format!("{NEXT} --iterations 0{flags}"))["standard_before"].clone()
    };
    assert_eq!(standard("")["name"], first["standard_before"]["name"]);
    assert_eq!(standard(" --standard nr-ue")["limit_db"], -30.0);
    assert!(standard(" --standard none").is_null());
}
