//! Going on from a result whose capture is opened again.

use dpd_tasks::Likeness;

use super::*;

fn played(x: &[Complex64]) -> Vec<Complex64> {
    VirtualAmplifier::new(Kind::Saleh).play(x, 1)
}

#[test]
fn the_original_is_told_from_its_waveform_even_if_it_leaks_itself() {
    let clean = Ofdm::default().generate();
    let other = Ofdm { seed: 7, papr_limit_db: None, ..Ofdm::default() }.generate();
    // A ripple at the carriers' spacing puts a copy of each outer one, at −34 dBc, beside it.
    let ripple = |n: usize| 1.0 + 0.04 * (std::f64::consts::TAU * 0.05 * n as f64).cos();
    let leaky: Vec<_> = clean.iter().enumerate().map(|(n, x)| x * ripple(n)).collect();
    for x in [clean, leaky] {
        let measurement = own(x.clone(), played(&x));
        let model = fit(&measurement, &brief(Task::Linearise, 1, 40)).model.unwrap();
        let single: Vec<_> =
            x.iter().map(|x| Complex64::new((x.re as f32).into(), (x.im as f32).into())).collect();
        let scaled: Vec<_> = other.iter().map(|x| 0.37 * x).collect();
        assert_eq!(Likeness::of(&single, &model), Likeness::Original);
        assert_eq!(Likeness::of(&model.apply(&x), &model), Likeness::Predistorted);
        assert_eq!(Likeness::of(&scaled, &model), Likeness::Other);
        for short in [&x[..0], &x[..1], &x[..3]] {
            assert_ne!(Likeness::of(short, &model), Likeness::Original);
        }
    }
}

#[test]
fn a_sample_rate_is_taken_up_without_changing_a_model() {
    let x = Ofdm::default().generate();
    let mut options = CaptureOptions::default();
    options.sample_rate_hz = Some(1e8);
    let capture = Capture::from_signals("own", x.clone(), played(&x), &options).unwrap();
    let with_rate = Measurement::new(capture, Origin::Own, None, false);
    for task in [Task::Amplifier, Task::Linearise] {
        let config = brief(task, 1, 20);
        let before = fit(&own(x.clone(), played(&x)), &config);
        let remeasure = |measurement| {
            let host = Unattended::default();
            pollster::block_on(dpd_tasks::remeasure(&host, measurement, &config, &before))
        };
        let after = remeasure(&with_rate).unwrap();
        assert_eq!(after.report.fit, before.report.fit);
        let [old, new] = [&before, &after].map(|result| result.model.as_ref().unwrap());
        assert_eq!((old.sample_rate_hz, new.sample_rate_hz), (None, Some(1e8)));
        assert!(dpd_signal::metrics::nmse_db(&new.apply(&x), &old.apply(&x)) < -120.0);
        assert!(remeasure(&example(Kind::Rapp)).is_err());
    }
}
