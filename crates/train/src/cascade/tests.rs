use dpd_model::check::relative_error;
use dpd_model::polynomial::Polynomials;
use dpd_model::{Basis, Cascade, Cpu, Init, Shape, Skip, ThisThread};
use dpd_optim::Objective;
use dpd_signal::Complex64;
use dpd_signal::metrics::energy;
use pollster::block_on;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::layers::Layers;
use super::objective::CascadeObjective;
use super::*;
use crate::{Signals, Split, Unattended};

fn noise(len: usize) -> Vec<Complex64> {
    let rng = &mut Pcg64::seed_from_u64(1);
    (0..len).map(|_| Complex64::from_polar(rng.random(), rng.random_range(0.0..6.3))).collect()
}

fn assert_alike(found: &[Complex64], truth: &[Complex64], within: f64) {
    let parts = |z: &[Complex64]| z.iter().flat_map(|z| [z.re, z.im]).collect::<Vec<_>>();
    let error = relative_error(&parts(found), &parts(truth));
    assert!(error < within, "{error}");
}

#[test]
fn growing_and_widening_leave_the_output_as_it_was() {
    let x = noise(500);
    for (basis, blocks) in [(Basis::Spline, 1), (Basis::Spline, 3), (Basis::Chebyshev, 2)] {
        let shape = Shape { basis, blocks, ..Shape::default() };
        let halved: Vec<_> = x.iter().map(|x| x * 0.5).collect();
        assert_alike(&Layers::gain(shape, 0, 0.5).padded(4).cascade.apply(&x), &halved, 1e-6);

        let pair = Layers::echo_pair(shape);
        let pair = pair.with_weights(&Cascade::new(pair.cascade.shape, Init::Uniform, 1).weights);
        let wide = deepened(pair.widened(shape).cascade, 4);
        assert_eq!(wide.validate(), Ok(()));
        assert_alike(&wide.apply(&x), &pair.cascade.apply(&x), 1e-6);
    }
}

#[test]
fn the_identity_leaves_its_input_unchanged_under_every_wiring() {
    let x = noise(500);
    for skip in [Skip::All, Skip::Inner, Skip::None] {
        for (basis, blocks) in [(Basis::Spline, 3), (Basis::Chebyshev, 1)] {
            let shape = Shape { skip, basis, blocks, ..Shape::default() };
            assert_alike(&identity(shape).apply(&x), &x, 1e-6);
        }
    }
}

#[test]
fn an_echo_pair_starts_as_a_wire_with_a_faint_echo_at_twice_its_delay() {
    let mut impulse = vec![Complex64::ZERO; 60];
    impulse[20] = 0.5.into();
    let found = Layers::echo_pair(Shape::default()).cascade.apply(&impulse);
    impulse[40] = (-0.5 * 0.15 * 0.15).into();
    assert_alike(&found, &impulse, 1e-6);
}

#[test]
fn the_smoothing_ridge_has_the_slope_and_curvature_of_its_value() {
    let x = noise(400);
    let shape = Shape { layers: 1, ..Shape::default() };
    let start = Cascade::new(shape, Init::Uniform, 1);
    let anchor = Cascade::new(shape, Init::Uniform, 2).weights;
    // So strong that the samples' own part is lost in it.
    let signals = Signals::new(&x, &x, Split::sequential(x.len(), 0.5, shape.reach()).unwrap());
    let training = Training::new(signals, start.clone(), Ridge::chosen(None, 1e6, &anchor));
    let host = Unattended::default();
    let backend = &mut Cpu(ThisThread::default());
    let mut objective = block_on(CascadeObjective::load(&host, backend, &training)).unwrap();
    let at = &start.weights;
    let along = Cascade::new(shape, Init::Uniform, 3).weights;
    let batch = [0..4, 9..13];
    let moved = |step: f64| at.iter().zip(&along).map(|(x, d)| x + step * d).collect::<Vec<_>>();
    let f = block_on(objective.values(&[&moved(-1.0), at, &moved(1.0)], &batch)).unwrap();
    let dot = |other: &[f64]| other.iter().zip(&along).map(|(a, b)| a * b).sum::<f64>();

    let slope = dot(&block_on(objective.gradient(at, &batch)).unwrap().1);
    assert!((slope / ((f[2] - f[0]) / 2.0) - 1.0).abs() < 1e-4, "{slope}");
    let gram = block_on(objective.gram(at, &batch)).unwrap();
    let rows: Vec<_> = gram.chunks(at.len()).map(dot).collect();
    let curvature = dot(&rows) / 8.0 + objective.ridge() * dot(&along);
    assert!((curvature / ((f[2] + f[0]) / 2.0 - f[1]) - 1.0).abs() < 1e-4, "{curvature}");
}

#[test]
fn dither_has_its_level_and_moves_the_target_as_the_system_would() {
    let system = |x: &[Complex64]| -> Vec<_> {
        (0..x.len())
            .map(|n| x[n] * (1.0 - 0.2 * x[n].norm_sqr()) + 0.1 * x[n.saturating_sub(3)])
            .collect()
    };
    let (x, train) = (noise(20_000), 100..18_000);
    let polynomial = Polynomials::fit(&x, &system(&x), train.clone(), 1e-9).unwrap().generalised;
    let mut pair = (x.clone(), system(&x));
    dither(&mut pair, &train, &polynomial, 1e-3, 1);
    let added: Vec<_> = pair.0.iter().zip(&x).map(|(moved, x)| moved - x).collect();
    assert!((energy(&added) / energy(&x[train.clone()]) / 1e-3 - 1.0).abs() < 0.02);
    assert_eq!(energy(&added[train.end..]), 0.0);
    assert_alike(&pair.1[train.clone()], &system(&pair.0)[train], 1e-5);
}
