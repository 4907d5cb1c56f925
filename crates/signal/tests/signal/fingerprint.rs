use dpd_signal::Complex64;
use dpd_signal::fingerprint::Fingerprint;
use dpd_signal::metrics::nmse_db;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

fn random(len: usize, rng: &mut Pcg64) -> Vec<Complex64> {
    let mut part = || rng.random_range(-1.0..1.0);
    (0..len).map(|_| Complex64::new(part(), part())).collect()
}

#[test]
fn fingerprints_differ_as_their_signals_do_in_any_units() {
    for seed in 0..200 {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let signal = random(rng.random_range(200..5000), rng);
        let error = 10f64.powf(rng.random_range(-5.0..-0.5));
        let noise = random(signal.len(), rng);
        let other: Vec<_> = signal.iter().zip(noise).map(|(x, noise)| x + error * noise).collect();
        let gain = Complex64::from_polar(10f64.powf(rng.random_range(-40.0..40.0)), 1.0);
        let scaled: Vec<_> = other.iter().map(|x| x * gain).collect();

        let (own, others) = (Fingerprint::of(&signal), Fingerprint::of(&scaled));
        let off_db = others.difference_db(&own) - nmse_db(&other, &signal);
        assert!(off_db.abs() < 6.0, "seed {seed}: {off_db}");
        assert!((others.gain_over(&own) / gain.norm() - 1.0).abs() < 2.0 * error, "seed {seed}");
        assert!(Fingerprint::of(&random(signal.len(), rng)).difference_db(&own) > -4.0);
    }
}

#[test]
fn a_loop_has_one_fingerprint_from_any_sample_on() {
    let signal = random(1000, &mut Pcg64::seed_from_u64(1));
    let later: Vec<_> = signal.iter().cycle().skip(300).take(2500).copied().collect();
    let own = Fingerprint::of_period(&later, 300, 1000).unwrap();
    assert!(own.difference_db(&Fingerprint::of(&signal)) < -130.0);
    assert_eq!(Fingerprint::of_period(&later[..999], 300, 1000), None);
}

#[test]
fn silence_is_like_nothing() {
    let silence = Fingerprint::of(&[Complex64::ZERO; 100]);
    let signal = Fingerprint::of(&random(100, &mut Pcg64::seed_from_u64(1)));
    for (a, b) in [(&silence, &signal), (&signal, &silence), (&silence, &silence)] {
        assert_eq!(a.difference_db(b), 0.0);
    }
    assert_eq!(Fingerprint::of(&[]).difference_db(&signal), 0.0);
}
