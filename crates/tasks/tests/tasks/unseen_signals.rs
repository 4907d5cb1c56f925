//! What models and predistorters do with signals that their capture did not hold.

use std::cell::RefCell;

use async_trait::async_trait;
use dpd_optim::Stop;
use dpd_results::report::Trace;
use dpd_signal::metrics::{energy, nmse_db, peak, ratio_db};
use dpd_train::Host;

use super::*;

type Samples = Vec<Complex64>;

fn filtered(x: &[Complex64], taps: &[(usize, Complex64)]) -> Samples {
    let echoes =
        |n: usize| taps.iter().filter_map(move |&(late, tap)| Some(tap * x[n.checked_sub(late)?]));
    (0..x.len()).map(|n| x[n] + echoes(n).sum::<Complex64>()).collect()
}

/// The Doherty amplifier with an echo that no one layer reaches, before it or after it.
fn cabled(x: &[Complex64], is_before: bool, seed: u64) -> Samples {
    let amplifier = VirtualAmplifier { noise_db: -45.0, ..VirtualAmplifier::new(Kind::Doherty) };
    let echo = [(24, Complex64::new(0.03, -0.03))];
    match is_before {
        true => amplifier.play(&filtered(x, &echo), seed),
        false => filtered(&amplifier.play(x, seed), &echo),
    }
}

#[test]
fn an_echo_on_either_side_is_modelled_without_ringing_at_a_signals_start() {
    let x = Ofdm::default().generate();
    for is_before in [true, false] {
        let y = cabled(&x, is_before, 1);
        let fitted = fit(&own(x.clone(), y.clone()), &brief(Task::Amplifier, 4, 290));
        assert!(validation_db(&fitted) < -43.5, "{}", validation_db(&fitted));

        // Pieces that begin and end abruptly, against what the amplifier makes of the same.
        let (model, power) = (fitted.model.unwrap(), energy(&y) / y.len() as f64);
        let error = |start: usize| {
            let piece = &x[start..start + 100];
            let pairs = model.apply(piece).into_iter().zip(cabled(piece, is_before, 2));
            pairs.map(|(modelled, true_one)| (modelled - true_one).norm_sqr()).sum::<f64>()
        };
        let mean = (25_000..31_000).step_by(300).map(error).sum::<f64>() / 2000.0;
        assert!(ratio_db(mean, power) < -20.0, "{}", ratio_db(mean, power));
    }
}

#[test]
fn the_ridge_lets_a_model_of_two_echoes_come_15_db_nearer_to_the_truth_than_its_capture() {
    let (early, late) = ([(9, Complex64::new(0.0, 0.04))], [(14, Complex64::from(-0.04))]);
    let play = |x: &[Complex64], noise_db: f64| {
        let amplifier = VirtualAmplifier { noise_db, ..VirtualAmplifier::new(Kind::Saleh) };
        filtered(&amplifier.play(&filtered(x, &early), 1), &late)
    };
    let x = Ofdm::default().generate();
    let fitted = fit(&own(x.clone(), play(&x, -45.0)), &config(Task::Amplifier));

    let unseen = Ofdm { seed: 77, ..Ofdm::default() }.generate();
    let (modelled, truth) = (fitted.model.unwrap().apply(&unseen), play(&unseen, -200.0));
    let inner = 100..unseen.len() - 100;
    let error_db = nmse_db(&modelled[inner.clone()], &truth[inner]);
    assert!(error_db < -60.0, "{error_db}");
}

#[test]
fn a_model_alone_is_right_about_a_predistorted_drive() {
    for kind in [Kind::Thermal, Kind::Doherty] {
        let measurement = noisy(kind, -45.0);
        let bench = measurement.bench.unwrap();
        let model = |task| fit(&measurement, &config(task)).model.unwrap();
        let drive = model(Task::Linearise).apply(&Ofdm { seed: 77, ..bench.signal }.generate());
        let modelled = model(Task::Amplifier).apply(&drive);
        let truth = VirtualAmplifier { noise_db: -200.0, ..bench.amplifier }.play(&drive, 1);
        let (error, leakage) = (nmse_db(&modelled, &truth), aclr_db(&bench.signal, &modelled));
        assert!(error < -45.0 && leakage < -54.0, "{kind:?}: {error} dB, {leakage} dBc");
    }
}

/// Far into saturation at the peaks, with a tilted input and a gain that follows the envelope.
fn hard_driven(x: &[Complex64]) -> Samples {
    let tilt = Complex64::new(0.25, -0.1);
    let x = filtered(x, &[(0, -tilt), (1, tilt)]);
    let output = |n: usize| {
        let (size, earlier) = (x[n].norm(), x[n.saturating_sub(2)].norm());
        let gain = (1.0 + (size / 0.8).powi(3)).powf(-1.0 / 3.0) * (1.0 - 0.15 * (earlier - size));
        x[n] * Complex64::from_polar(gain, 0.5 * size * size / (1.0 + size * size))
    };
    (0..x.len()).map(output).collect()
}

#[test]
fn the_drive_does_not_stick_at_the_clip() {
    let methods = [("auto", None); 5].into_iter().chain([("lbfgs", Some(500))]);
    for (seed, (method, iterations)) in (1..).zip(methods) {
        let signal = Ofdm {
            seed,
            samples: 8192,
            carriers: 1,
            bandwidth: 0.13,
            papr_limit_db: None,
            ..Ofdm::default()
        };
        let x = signal.generate();
        let level = 0.5 / (energy(&x) / x.len() as f64).sqrt();
        let x: Samples = x.iter().map(|x| x * level).collect();
        let receiver = VirtualAmplifier {
            drive_db: -60.0,
            noise_db: -43.0,
            ..VirtualAmplifier::new(Kind::Rapp)
        };
        let noise = receiver.play(&vec![Complex64::ZERO; x.len()], seed);
        let y = hard_driven(&x).iter().zip(noise).map(|(y, noise)| y + noise / 3.2).collect();

        let mut config = by(method, config(Task::Linearise));
        config.recipe.budget.iterations = iterations;
        let fitted = fit(&own(x.clone(), y), &config);
        let drive = fitted.model.unwrap().apply(&x);
        let played = aclr_db(&signal, &hard_driven(&drive));
        assert!(played < -50.0, "signal {seed} by {method}: {played} dBc");
        assert!(peak(&drive) <= peak(&x) * (1.0 + 1e-9));
    }
}

/// Keeps the first snapshot, and stops the run there.
#[derive(Default)]
struct Glance(RefCell<Option<FitResult>>);

#[async_trait(?Send)]
impl Host for Glance {
    fn seconds(&self) -> f64 {
        0.0
    }

    async fn checkpoint(&self) -> Result<(), Stop> {
        self.0.borrow().as_ref().map_or(Ok(()), |_| Err(Stop::Stopped))
    }
}

#[test]
fn the_first_snapshot_predicts_a_predistorter_that_a_stopped_run_hands_over() {
    let measurement = example(Kind::Thermal);
    let (host, backend) = (&Glance::default(), &mut Cpu(ThisThread::default()));
    let watch = |_, so_far: &dyn Fn() -> FitResult| {
        host.0.borrow_mut().get_or_insert_with(so_far);
    };
    let config = config(Task::Linearise);
    let trainer = &mut Trainer::new(host, backend);
    let stopped =
        pollster::block_on(dpd_tasks::fit(trainer, &measurement, &config, &watch)).unwrap();
    let first = host.0.take().unwrap().report;
    assert!(first.spectra.iter().any(|spectrum| spectrum.trace == Trace::Predicted));
    assert_eq!(notes(&stopped), [Code::FirstEstimate]);
    assert!(stopped.report.summary().run.contains("stopped"));

    let bench = measurement.bench.unwrap();
    let drive = stopped.model.unwrap().apply(&bench.signal.generate());
    let played = aclr_db(&bench.signal, &bench.amplifier.play(&drive, 9));
    let predicted = first.linearised.unwrap().aclr_predicted.unwrap().mean_db();
    assert!(played < -45.0 && (predicted - played).abs() < 2.0, "{predicted}, played {played}");
}
