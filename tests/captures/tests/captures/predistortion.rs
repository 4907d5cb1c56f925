//! Predistorters and exported functions, checked by other programs.

use std::path::{Path, PathBuf};
use std::process::Command;

use dpd_capture::{Capture, CaptureOptions};
use dpd_capture_tests::{Python, SharedData, load, octave, open, python, read_signal, shared_data};
use dpd_formats::WriteFormat;
use dpd_model::polynomial::Polynomials;
use dpd_model::terms::{Factor, Term, TermSum};
use dpd_model::{Cascade, Init, Shape};
use dpd_results::{Language, Predistorter, SavedModel, Task};
use dpd_signal::Complex64;
use dpd_signal::align::Calibration;
use dpd_signal::amplifier::{Kind, VirtualAmplifier};
use dpd_signal::delay::delay;
use dpd_signal::metrics::{aclr, peak};
use dpd_signal::ofdm::Ofdm;
use dpd_signal::spectrum::welch;

use crate::fits::fit;

fn save(folder: &Path, format: WriteFormat, name: &str, samples: &[Complex64]) -> PathBuf {
    let file = dpd_formats::write(format, name, samples, None).unwrap().remove(0);
    std::fs::write(folder.join(&file.name), file.bytes).unwrap();
    folder.join(file.name)
}

fn read(path: &Path) -> Vec<Complex64> {
    read_signal(vec![load(path)]).samples
}

/// The independent model's ACLR for a first round on APA_200MHz, and the product's prediction.
fn first_round(data: &SharedData, python: &Python, query: &str) -> (f64, f64) {
    let capture = data.opendpd("APA_200MHz");
    let fitted = fit(&capture, query);
    let held_out = |part: &str| -> Vec<_> {
        let path = |split| data.path(&format!("captures/opendpd/APA_200MHz/{split}_{part}.csv"));
        ["val", "test"].into_iter().flat_map(|split| read(&path(split))).collect()
    };
    let (x, y) = (held_out("input"), held_out("output"));
    let drive = fitted.model.unwrap().apply(&x);

    let folder = tempfile::tempdir().unwrap();
    let [x, y, drive] = [("x", &x), ("y", &y), ("drive", &drive)]
        .map(|(name, samples)| save(folder.path(), WriteFormat::Npy, name, samples));
    let result = folder.path().join("result.npy");
    let judge = python.run("independent_model.py", &[&x, &y, &drive, &result]);
    assert!(judge["nmse_db"].as_f64().unwrap() < -38.0, "the judge is too poor to count: {judge}");
    let judged = aclr(&welch(&read(&result), 2048), &capture.plan.channels()).unwrap().mean_db();
    let predicted = fitted.report.linearised.unwrap().aclr_predicted.unwrap().mean_db();
    println!("APA_200MHz: {judged:.1} dBc by the independent model, predicted {predicted:.1}");
    (judged, predicted)
}

#[test]
fn an_independent_model_confirms_the_predistorter_of_apa_200mhz_for_ten_seeds() {
    let (Some(data), Some(python)) = (shared_data(), python()) else { return };
    let judge = |seed| {
        let (judged, predicted) =
            first_round(&data, &python, &format!("task=linearise&seed={seed}"));
        assert!(predicted > judged - 3.0, "seed {seed}: {judged}, predicted {predicted}");
        judged
    };
    let mut judged = (1..=10).map(judge).collect::<Vec<f64>>();
    judged.sort_by(f64::total_cmp);
    println!("APA_200MHz, ten seeds: {:.2} to {:.2} dBc", judged[0], judged[9]);
    assert!(judged[9] <= -47.0 && judged[9] - judged[0] <= 1.0, "{judged:?}");
}

#[test]
fn exported_functions_do_what_apply_does() {
    let (Some(python), Some(octave)) = (python(), octave()) else { return };
    let signal = |seed| Ofdm { seed, samples: 6000, ..Ofdm::default() }.generate();
    let scaled =
        |signal: Vec<Complex64>, by: f64| signal.iter().map(|x| x * by).collect::<Vec<_>>();
    // Louder than the capture, so that the tables' ends and the limiter are reached.
    let other = scaled(signal(2), 900.0);
    for (query, late) in [
        ("task=linearise&layers=2", 0.0),
        ("task=amplifier&layers=2&blocks=2&skip=inner", 7.4),
        ("task=amplifier&layers=1&skip=none&basis=chebyshev&gains=6&branches=1", -12.7),
        ("task=correction&layers=2&branch-taps=1", 0.0),
    ] {
        let y = delay(&VirtualAmplifier::new(Kind::Doherty).play(&signal(1), 1), late);
        let mut options = CaptureOptions::default();
        options.correction = query.contains("correction");
        let capture =
            Capture::from_signals("", scaled(signal(1), 700.0), scaled(y, 40.0), &options);
        let model = fit(&capture.unwrap(), &format!("{query}&iterations=45")).model.unwrap();

        assert_exports_agree(&model, &other, query, (&python, &octave));
    }
}

#[test]
fn an_exported_polynomial_does_what_apply_does() {
    let (Some(python), Some(octave)) = (python(), octave()) else { return };
    let x = Ofdm { samples: 6000, ..Ofdm::default() }.generate();
    let y = VirtualAmplifier::new(Kind::Doherty).play(&x, 1);
    let polynomial = Polynomials::fit(&x, &y, 100..5900, 1e-6).unwrap().generalised;
    let calibration = Calibration { input_peak: 0.9, gain: Complex64::new(3.0, -1.0), delay: 2.4 };
    let model = SavedModel::new(Task::Amplifier, calibration, polynomial.into());
    assert_exports_agree(&model, &x, "polynomial", (&python, &octave));
}

#[test]
fn exported_sums_and_stages_do_what_apply_does() {
    let (Some(python), Some(octave)) = (python(), octave()) else { return };
    let x: Vec<_> =
        Ofdm { samples: 3000, ..Ofdm::default() }.generate().iter().map(|x| 2.2 * x).collect();
    let terms = vec![
        Term::power(Factor::Signal, 0, 0, 0),
        Term::power(Factor::Signal, -2, 5, 3),
        Term::power(Factor::Conjugate, 3, -1, 1),
        Term::power(Factor::One, 1, 0, 2),
        Term::power(Factor::One, 0, 0, 0),
        Term::power(Factor::Slow, 0, 700, 0),
        Term::power(Factor::Slow, 0, 9, 2),
    ];
    let weights = [
        (1.0, 0.1),
        (0.2, -0.3),
        (0.03, 0.02),
        (-0.02, 0.01),
        (0.01, 0.0),
        (0.2, 0.1),
        (-0.1, 0.1),
    ]
    .map(|(re, im)| Complex64::new(re, im));
    let sum = TermSum::new(terms.clone(), &weights);
    let cascade = Cascade::new(Shape::default(), Init::Shifted, 1);
    let mut corrected = Predistorter::new(cascade.clone().into(), 0.9, 1.0);
    corrected.imbalance = Some(TermSum::new(terms[2..5].to_vec(), &weights[2..5]));
    let slow_memory = Some(TermSum::new(terms[5..].to_vec(), &weights[5..]));
    corrected.slow_memory.clone_from(&slow_memory);
    let of_sum = |sum: TermSum| Predistorter::new(sum.into(), 0.9, 1.1);
    for (name, predistorter) in [
        ("tables", Some(of_sum(sum.tabulated(8)))),
        ("terms", Some(of_sum(sum))),
        ("imbalance and slow memory", Some(corrected)),
        ("an amplifier with slow memory", None),
    ] {
        let calibration = Calibration { input_peak: 2.0, gain: Complex64::ONE, delay: 0.0 };
        let mut model = SavedModel::new(Task::Linearise, calibration, cascade.clone().into());
        (model.predistorter, model.slow_memory) = (predistorter, slow_memory.clone());
        assert_exports_agree(&model, &x, name, (&python, &octave));
    }
}

fn assert_exports_agree(
    model: &SavedModel,
    other: &[Complex64],
    query: &str,
    (python, octave): (&Python, &Path),
) {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("dpd_model.py"), model.to_code(Language::NumPy)).unwrap();
    std::fs::write(path("dpd_model.m"), model.to_code(Language::Octave)).unwrap();
    let x = save(folder.path(), WriteFormat::Npy, "x", other);
    python.run("run_exported.py", &[&path("dpd_model.py"), &x, &path("numpy.npy")]);
    save(folder.path(), WriteFormat::Csv, "x", other);
    let script = "y = dpd_model(dlmread('x.csv', ',', 1, 0) * [1; 1i]); \
            dlmwrite('octave.csv', [real(y), imag(y)], 'precision', 17);";
    let ran = Command::new(octave).current_dir(&folder).args(["-q", "--eval", script]).output();
    assert!(ran.as_ref().unwrap().status.success(), "{ran:?}");

    let expected = model.apply(other);
    for result in ["numpy.npy", "octave.csv"] {
        let found = read(&path(result));
        let errors: Vec<_> = found.iter().zip(&expected).map(|(a, b)| a - b).collect();
        let error = peak(&errors) / peak(&expected);
        println!("{query}, {result}: {error:.1e}");
        assert!(found.len() == expected.len() && error < 1e-5, "{query}, {result}: {error}");
    }
}

/// It has a late echo, which a validation model must not imitate with gain beside the band.
#[test]
fn the_cascade_and_the_baselines_of_nr_100_are_judged_alike() {
    let Some(data) = shared_data() else { return };
    let report = fit(&open(data.files("nr-100", &[])), "task=linearise").report;
    let predicted = report.linearised.unwrap().aclr_predicted.unwrap().mean_db();
    let untreated = report.measured.output_aclr.unwrap().mean_db();
    assert!(predicted < untreated - 9.0, "{untreated} to {predicted}");
    for baseline in report.baselines {
        assert!(predicted < baseline.aclr_predicted_db.unwrap() + 0.5, "{baseline:?}");
    }
}
