//! The landscape of a race, on each back end, against the cascade as written on paper.

use dpd_gpu::Adapters;
use dpd_model::reference::Pass;
use dpd_model::{Backend, Cpu, ThisThread};
use dpd_results::Task;
use dpd_results::study::{Kind, Trial};
use dpd_signal::amplifier::{self, VirtualAmplifier};
use dpd_signal::metrics::nmse_db;
use dpd_signal::ofdm::Ofdm;
use dpd_tasks::{FitConfig, Measurement, PlannedFit, SourceConfig, StudyConfig, VirtualBench};
use dpd_train::{Split, Trainer, Unattended};
use pollster::block_on;

fn landscape_is_the_objective(backend: &mut dyn Backend) {
    let mut source = SourceConfig::default();
    let signal = Ofdm { samples: 2048, ..Ofdm::default() };
    source.bench = Some(VirtualBench::new(signal, VirtualAmplifier::new(amplifier::Kind::Doherty)));
    let measurement = Measurement::open(Vec::new(), &source, &|_| {}).unwrap();
    let mut base = FitConfig::new(Task::Amplifier);
    (base.recipe.shape.layers, base.recipe.ridge, base.recipe.budget.iterations) =
        (1, Some(0.0), Some(25));
    let entrant = |method: &str| {
        let mut config = base.clone();
        config.recipe = config.recipe.with_method(method, &[]).unwrap();
        PlannedFit::new(Trial::planned(method.into(), "", 0.0), config)
    };
    let mut config =
        StudyConfig::new(Kind::Race, base.clone(), ["sdm", "lbfgs"].map(entrant).into(), true);
    config.maps_landscape = true;
    let host = &Unattended::default();
    let study = block_on(dpd_tasks::study(
        &mut Trainer::new(host, backend),
        &measurement,
        &config,
        &|_, _| {},
    ))
    .unwrap();
    let (landscape, capture, shape) =
        (study.landscape.unwrap(), &measurement.capture, base.recipe.shape);

    let train = Split::sequential(capture.input.len(), 0.75, shape.reach()).unwrap().train;
    let columns = landscape.x.len();
    for (at, &shown) in landscape.grid_db.iter().enumerate().step_by(13) {
        let weights = landscape.weights_at(landscape.x[at % columns], landscape.y[at / columns]);
        let output = Pass::forward(shape, &weights, &capture.input).output;
        let truth = nmse_db(&output[train.clone()], &capture.output[train.clone()]);
        assert!((shown - truth.min(40.0)).abs() < 0.01, "point {at}: {shown} for {truth}");
    }

    // The better fit ends at the origin, and both began in one place.
    let [slow, fast] = &landscape.paths[..] else { panic!() };
    assert_eq!((slow.points[0], *fast.points.last().unwrap()), (fast.points[0], (0.0, 0.0)));
    assert!(
        (landscape.grid_db[landscape.grid_db.len() / 2] - study.trials[1].train_db.unwrap()).abs()
            < 0.02
    );
    assert!(landscape.held > 0.8);
    let level = |place: f64| landscape.line.iter().find(|point| point.0 == place).unwrap().1;
    assert!(level(0.5) > level(0.0).max(level(1.0)) + 3.0);
}

#[test]
fn on_the_cpu() {
    landscape_is_the_objective(&mut Cpu(ThisThread::default()));
}

#[test]
fn on_the_gpu() {
    match block_on(dpd_gpu::open(Adapters::Any)) {
        Ok(mut gpu) => landscape_is_the_objective(&mut *gpu),
        Err(reason) => dpd_test_support::skip(&reason.0),
    }
}
