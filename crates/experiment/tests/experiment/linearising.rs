//! Predistorters judged by the true virtual amplifier, on a signal that they were not trained on.

use dpd_experiment::capture::{Capture, OpenOptions, Severity};
use dpd_experiment::examples::Bench;
use dpd_experiment::report::Origin;
use dpd_experiment::{Fitted, Subject};
use dpd_signal::Complex64;
use dpd_signal::amplifier::VirtualAmplifier;
use dpd_signal::delay::delay;
use dpd_signal::metrics::{aclr, peak};
use dpd_signal::ofdm::Ofdm;
use dpd_signal::spectrum::welch;

use crate::{example, fit, try_fit};

fn aclr_db(bench: &Bench, output: &[Complex64]) -> f64 {
    aclr(&welch(output, 2048), &bench.signal.channels()).unwrap().mean_db()
}

fn new_signal(bench: &Bench) -> Vec<Complex64> {
    Ofdm { seed: 77, ..bench.signal }.generate()
}

fn truth_db(bench: &Bench, fitted: &Fitted) -> f64 {
    let drive = fitted.model.as_ref().unwrap().apply(&new_signal(bench));
    assert!(peak(&drive) <= 1.0 + 1e-9, "the drive passes what was measured");
    aclr_db(bench, &bench.amplifier.play(&drive, 99))
}

/// What a perfect amplifier with this one's noise would show, at the same back-off.
fn noise_floor_db(bench: &Bench, fitted: &Fitted) -> f64 {
    let signal = new_signal(bench);
    let quiet = VirtualAmplifier { noise_db: -200.0, ..bench.amplifier }.play(&signal, 99);
    let model = fitted.model.as_ref().unwrap();
    let gain = model.calibration.gain * model.predistorter.as_ref().unwrap().target_gain;
    let noise =
        bench.amplifier.play(&signal, 99).into_iter().zip(quiet).map(|(y, clean)| y - clean);
    aclr_db(bench, &noise.zip(&signal).map(|(noise, x)| gain * x + noise).collect::<Vec<_>>())
}

fn predicted_db(fitted: &Fitted) -> f64 {
    fitted.report.linearised.as_ref().unwrap().aclr_predicted.unwrap().mean_db()
}

fn warnings(fitted: &Fitted) -> String {
    let warnings = fitted.report.notes.iter().filter(|note| note.severity == Severity::Warning);
    warnings.map(|note| note.message.as_str()).collect()
}

fn check_three_rounds(query: &str) {
    let first = example(query);
    let bench = first.bench.unwrap();
    let untreated = aclr_db(&bench, &bench.amplifier.play(&new_signal(&bench), 99));
    let mut fitted = try_fit(&first, query).unwrap();
    assert_eq!(warnings(&fitted), "");
    let target_gain = |f: &Fitted| f.model.clone().unwrap().predistorter.unwrap().target_gain;
    let (gain, mut truths) = (target_gain(&fitted), Vec::new());
    for round in 1..=3 {
        if round > 1 {
            fitted = try_fit(&first.played(fitted.model.unwrap()).unwrap(), query).unwrap();
        }
        let (truth, predicted) = (truth_db(&bench, &fitted), predicted_db(&fitted));
        println!(
            "{query}, round {round}: {untreated:.1} → {truth:.1}, predicted {predicted:.1}, {}",
            fitted.report.summary().run
        );
        assert!(predicted > truth - 3.0, "round {round}: predicted {predicted}, truth {truth}");
        assert_eq!((fitted.report.rounds.len(), target_gain(&fitted)), (round, gain));
        truths.push(truth);
    }
    let floor = noise_floor_db(&bench, &fitted);
    println!("{query}: noise floor {floor:.1}, back-off {:.1}", -20.0 * gain.log10());
    assert!(truths[0] <= untreated - 15.0, "{truths:?}");
    assert!(truths.windows(2).all(|pair| pair[1] <= pair[0] + 0.5), "{truths:?}");
    assert!(truths[2] <= truths[0] - 5.0 || truths[2] <= floor + 1.5, "{truths:?}, floor {floor}");
}

#[test]
fn rapp_is_linearised_round_by_round() {
    check_three_rounds("example=rapp");
}

#[test]
fn saleh_is_linearised_round_by_round() {
    check_three_rounds("example=saleh");
}

#[test]
fn thermal_is_linearised_round_by_round() {
    check_three_rounds("example=thermal");
}

#[test]
fn doherty_is_linearised_round_by_round() {
    check_three_rounds("example=doherty");
}

#[test]
fn every_kind_of_learning_works_with_any_method() {
    for query in [
        "learning=indirect",
        "learning=iterative",
        "learning=direct&method=lbfgs&iterations=200",
        "learning=indirect&method=ssm&iterations=20",
        "learning=iterative&method=adam&iterations=2000",
    ] {
        let query = format!("example=thermal&layers=2&{query}");
        let (subject, fitted) = (example(&query), fit(&query));
        let truth = truth_db(&subject.bench.unwrap(), &fitted);
        println!("{query}: {truth:.1}, predicted {:.1}", predicted_db(&fitted));
        assert!(truth < fitted.report.measured.output_aclr.unwrap().mean_db() - 12.0, "{query}");
        assert!(predicted_db(&fitted) > truth - 3.0, "{query}");
    }
}

#[test]
fn a_capture_that_cannot_support_the_prediction_is_warned_of() {
    for (query, warning) in [
        ("example=overdriven", "back-off is needed"),
        ("example=thermal&back-off=-1", "More back-off is needed"),
        ("example=thermal&bandwidth=0.45", "times the signal's bandwidth"),
        ("example=thermal&noise=-32", "noise floor"),
    ] {
        let fitted = fit(&format!("{query}&layers=2&iterations=60"));
        assert!(warnings(&fitted).contains(warning), "{query}: {}", warnings(&fitted));
    }
}

#[test]
fn a_later_round_does_not_depend_on_the_receiver_or_the_files_units() {
    let query = "example=thermal&layers=2&iterations=90";
    let (bench, model) = (example(query).bench.unwrap(), fit(query).model.unwrap());
    let original = bench.signal.generate();
    let played = model.apply(&original);
    let measured = bench.amplifier.play(&played, 5);
    let next = |units: f64, receiver: Complex64, late: f64, original: Option<Vec<Complex64>>| {
        let x = played.iter().map(|x| x * units).collect();
        let y = delay(&measured, late).iter().map(|y| y * receiver).collect();
        let capture = Capture::from_signals("next", x, y, &OpenOptions::default()).unwrap();
        Subject::new(capture, Origin::Own, None, false).continuing(model.clone(), original)
    };
    let truth = |subject| truth_db(&bench, &try_fit(&subject, "iterations=90").unwrap());
    let plain = truth(next(1.0, Complex64::ONE, 0.0, Some(original.clone())).unwrap());
    let moved = truth(next(32767.0, Complex64::new(-3.0, 8.0), 40.6, Some(original)).unwrap());
    assert!((plain - moved).abs() < 0.5, "{plain} against {moved}");

    let exchanged =
        Capture::from_signals("", measured.clone(), played.clone(), &OpenOptions::default());
    let exchanged = Subject::new(exchanged.unwrap(), Origin::Own, None, false);
    assert!(exchanged.continuing(model.clone(), Some(bench.signal.generate())).is_err());

    let refusal = |original| next(1.0, Complex64::ONE, 0.0, original).err().unwrap().0;
    assert!(refusal(None).contains("--signal"));
    assert!(refusal(Some(new_signal(&bench))).contains("not a predistorted version"));
}
