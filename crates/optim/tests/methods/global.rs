//! Annealing, evolution and multi-start.

use std::f64::consts::PI;

use dpd_optim::{Budget, METHODS, Stop};

use crate::problems::*;

/// Rastrigin's function, as the squares of x and √20·sin πx. It has a local minimum near every
/// point of whole numbers, and is 0 only at the origin.
fn rastrigin() -> Residuals {
    Residuals::new(4, |term, x| {
        let (at, mut row) = (term / 2, vec![0.0; 2]);
        let (sin, cos) = (PI * x[at]).sin_cos();
        let (residual, slope) = match term % 2 {
            0 => (x[at], 1.0),
            _ => (20f64.sqrt() * sin, 20f64.sqrt() * PI * cos),
        };
        row[at] = slope;
        (residual, row)
    })
}

/// Beside the local minimum near (2, −2).
const TRAP: [f64; 2] = [2.0, -2.0];

/// Freudenstein and Roth's function is 0 at (5, 4), with a local minimum at (11.41, −0.8968).
fn freudenstein_roth() -> Residuals {
    Residuals::new(2, |term, x| {
        let [constant, a, b, c] = [[-13.0, -2.0, 5.0, -1.0], [-29.0, -14.0, 1.0, 1.0]][term];
        let y = x[1];
        (x[0] + constant + y * (a + y * (b + y * c)), vec![1.0, a + y * (2.0 * b + 3.0 * y * c)])
    })
}

#[test]
fn global_methods_leave_a_minimum_that_descent_stays_in() {
    let end =
        |method| solve(method, &mut freudenstein_roth(), &[11.0, -1.0], iterations(20_000)).best;
    for descent in ["cg", "lbfgs", "3sm"] {
        assert_near(&end(descent), &[11.41, -0.8968], 0.01);
    }
    assert_near(&end("annealing jump=6 descent=10"), &[5.0, 4.0], 1e-6);
    // Blind jumps find the basin but not its bottom. The local minimum has f = 24.5.
    assert!(freudenstein_roth().value(&end("annealing jump=6 descent=0")) < 0.5);
    assert_near(&end("evolution spread=8 descent=10"), &[5.0, 4.0], 1e-6);
    assert_near(&end("evolution spread=8 descent=0 population=200"), &[5.0, 4.0], 1e-5);
}

#[test]
fn the_record_of_a_global_method_never_rises() {
    for method in ["annealing jump=1", "annealing descent=0", "evolution", "evolution descent=0"] {
        let history = solve(method, &mut rastrigin(), &TRAP, iterations(300)).history;
        assert!(history.len() > 10, "{method}");
        assert!(history.is_sorted_by(|a, b| a.errors.training >= b.errors.training), "{method}");
    }
}

#[test]
fn evolution_ends_when_its_population_has_collapsed() {
    let outcome =
        solve("evolution descent=0 spread=3", &mut rastrigin(), &TRAP, iterations(100_000));
    assert_eq!(outcome.stop, Some(Stop::NoProgress));
}

#[test]
fn several_starts_keep_the_best_and_share_the_seconds() {
    let outcome = solve_from(3, "3sm", &mut rastrigin(), &TRAP, iterations(4));
    assert_near(&outcome.best, &[0.0; 2], 1e-3);
    assert!(
        outcome.history.is_sorted_by(|a, b| a.iteration <= b.iteration && a.passes <= b.passes)
    );
    assert!(outcome.iterations > 8 && outcome.history.contains(&outcome.best_record.unwrap()));

    let timed = Budget { seconds: Some(0.9), ..Budget::default() };
    let outcome = solve_from(3, "adam", &mut rastrigin(), &TRAP, timed);
    assert!((0.9..0.91).contains(&outcome.seconds));
    assert_near(&outcome.best, &[0.0; 2], 0.05);
}

#[test]
fn every_method_repeats_with_its_seed_and_ends_at_a_minimum() {
    for method in METHODS.iter().map(|method| method.name) {
        let end = |start| solve(method, &mut Residuals::linear(300, 2), start, iterations(30)).best;
        assert_eq!(end(&[0.0; 2]), end(&[0.0; 2]), "{method}");
        let at_minimum =
            solve(method, &mut Residuals::linear(9, 2), &[1.0, 2.0], Budget::default());
        // The best point is the start whatever happens, so look at where the method went.
        let last = at_minimum.history.last().unwrap();
        assert!(last.errors.training < 1e-20, "{method} left the minimum: {last:?}");
        let ended = at_minimum.stop.unwrap();
        assert!(matches!(ended, Stop::Converged | Stop::NoProgress), "{method}: {ended:?}");
    }
}
