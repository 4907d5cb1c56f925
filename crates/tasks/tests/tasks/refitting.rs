//! The quick estimate from the last models.

use super::*;

/// A modulator with an image of −26 dBc, ahead of the amplifier.
fn transmitted(drive: &[Complex64], drive_db: f64) -> Vec<Complex64> {
    let image = Complex64::new(0.04, 0.03);
    let sent: Vec<_> = drive.iter().map(|x| x + image * x.conj()).collect();
    VirtualAmplifier { drive_db, ..VirtualAmplifier::new(Kind::Saleh) }.play(&sent, 1)
}

#[test]
fn a_refit_keeps_the_imbalance_that_the_last_fit_found() {
    let x = Ofdm::default().generate();
    let mut config = config(Task::Linearise);
    config.recipe.shape.layers = 2;
    let last = fit(&own(x.clone(), transmitted(&x, 0.0)), &config).model.unwrap();
    assert!(last.imbalance.is_some());

    let harder = own(x.clone(), transmitted(&x, 0.3));
    let refit = |config: &FitConfig| {
        let (host, backend) = (&Unattended::default(), &mut Cpu(ThisThread::default()));
        let trainer = &mut Trainer::new(host, backend);
        pollster::block_on(dpd_tasks::refit(trainer, &harder, config, &last)).unwrap()
    };
    let kept = refit(&config);
    assert!(validation_db(&kept) < -45.0, "{}", validation_db(&kept));
    let saved = kept.model.unwrap();
    assert_eq!(saved.imbalance, last.imbalance);
    let output = transmitted(&saved.apply(&x), 0.3);
    let error_db = dpd_signal::align::align(&x, &output).unwrap().linear_nmse_db;
    assert!(error_db < -40.0, "{error_db}");

    config.corrects_imbalance = false;
    assert!(validation_db(&refit(&config)) > -30.0);
}
