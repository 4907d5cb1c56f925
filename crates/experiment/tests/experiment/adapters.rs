//! Each adapter, from a program's call to today's crates and back.

use std::cell::Cell;

use async_trait::async_trait;
use dpd_experiment::capture::{Capture, File, OpenOptions, Severity, read_signal};
use dpd_experiment::report::Origin;
use dpd_experiment::saved::SavedModel;
use dpd_experiment::settings::Settings;
use dpd_experiment::studies::Study;
use dpd_experiment::{Fitted, Host, Lab, Status, Stop, Subject, Unattended};
use dpd_formats::WriteFormat;
use dpd_model::{Cpu, ThisThread};
use dpd_signal::Complex64;
use pollster::block_on;

fn example(query: &str) -> (Subject, Settings) {
    let settings = Settings::parse(query).unwrap();
    (Subject::open(Vec::new(), &settings).unwrap(), settings)
}

fn fit(host: &dyn Host, subject: &Subject, settings: &Settings) -> Fitted {
    block_on(Lab { host, backend: &mut Cpu(ThisThread::default()) }.fit(subject, settings)).unwrap()
}

fn file(name: &str, samples: &[Complex64]) -> File {
    dpd_formats::write(WriteFormat::Npy, name, samples, None).unwrap().remove(0)
}

#[test]
fn two_rounds_go_through_files_a_model_file_and_a_link() {
    let (first, settings) = example("example=saleh&layers=1&iterations=60");
    let host = &Unattended::default();
    let fitted = fit(host, &first, &settings);
    let json = fitted.model.as_ref().unwrap().to_json();
    let model = SavedModel::from_json("model.json", json.as_bytes()).unwrap();
    assert_eq!(Some(&model), fitted.model.as_ref());

    let bench = first.bench.unwrap();
    let original = read_signal(vec![file("x", &bench.signal.generate())], None).unwrap().samples;
    let played = model.apply(&original);
    let files = vec![file("played", &played), file("measured", &bench.amplifier.play(&played, 2))];
    let capture = Capture::open(files, &OpenOptions::default()).unwrap();
    // A predistorted input seems exchanged with its output, until the round is known.
    assert!(capture.findings.iter().any(|finding| finding.severity == Severity::Warning));
    let next = Subject::new(capture, Origin::Own, None, false);
    let next = next.continuing(model.clone(), Some(original)).unwrap();
    assert!(next.findings(&settings).iter().all(|finding| finding.severity == Severity::Info));

    for subject in [next, first.played(model).unwrap()] {
        let second = fit(host, &subject, &settings);
        let measured = [0, 1].map(|round| second.report.rounds[round].measured_db.unwrap());
        assert!(measured[1] < measured[0] - 20.0, "{measured:?}");

        let url = second.link("", true).unwrap().url;
        assert!(url.starts_with("#result=1."));
        let opened = Fitted::from_link(&url[1..]).unwrap();
        assert_eq!((opened.model, opened.report.settings), (second.model, second.report.settings));
    }
}

/// Stops the run once it has been shown a prediction.
#[derive(Default)]
struct Glance(Cell<bool>);

#[async_trait(?Send)]
impl Host for Glance {
    fn seconds(&self) -> f64 {
        0.0
    }

    async fn checkpoint(&self) -> Result<(), Stop> {
        if self.0.get() { Err(Stop::Stopped) } else { Ok(()) }
    }

    fn progress(&self, _: Status, so_far: &dyn Fn() -> Fitted) {
        self.0.set(so_far().report.linearised.is_some());
    }
}

#[test]
fn a_host_sees_the_progress_and_can_stop_the_run() {
    let (subject, settings) = example("example=rapp");
    let stopped = fit(&Glance::default(), &subject, &settings);
    assert_eq!(stopped.report.fit.unwrap().stop_reason.as_deref(), Some("stopped"));
}

#[test]
fn a_race_runs_and_is_shared() {
    let (subject, settings) = example("example=rapp&view=compare&methods=lbfgs,adam&iterations=5");
    let mut lab = Lab { host: &Unattended::default(), backend: &mut Cpu(ThisThread::default()) };
    let race = block_on(lab.study(&subject, &settings, &|_, _| {})).unwrap();
    let opened = Study::from_link(&race.link("").unwrap().url[1..]).unwrap();
    let errors = |study: &Study| -> Vec<_> {
        study.trials.iter().map(|trial| trial.validation_db.unwrap()).collect()
    };
    assert_eq!((errors(&opened).len(), errors(&opened)), (2, errors(&race)));
}
