use crate::problems::*;

/// f = (x − 3)², whose gradient at the start, 0, is −6.
fn parabola() -> Residuals {
    Residuals::new(1, |_, x| (x[0] - 3.0, vec![1.0]))
}

#[test]
fn each_rule_takes_the_steps_of_its_definition() {
    let root = f64::sqrt;
    let first_delta = 6.0 * root(1e-6 / (3.6 + 1e-6));
    let slope = 6.0 - 2.0 * first_delta;
    let second_delta =
        slope * root((0.1 * first_delta.powi(2) + 1e-6) / (3.24 + 0.1 * slope * slope + 1e-6));
    for (method, first, second) in [
        ("sgd step=0.25", 1.5, 2.25),
        ("asgd step=0.25 average-from=1", 1.5, (1.5 + 2.25) / 2.0),
        ("asgd step=0.25 average-from=2", 1.5, 2.25),
        ("adagrad step=0.5", 0.5, 0.5 + 0.5 * 5.0 / root(36.0 + 25.0)),
        ("rmsprop step=0.05", 0.5, 0.5 + 0.05 * 5.0 / root(0.0099 * 36.0 + 0.01 * 25.0)),
        ("adamax step=0.5", 0.5, 0.5 + 0.5 * (0.09 * 6.0 + 0.1 * 5.0) / 0.19 / (0.999 * 6.0)),
        ("adadelta step=1", first_delta, first_delta + second_delta),
    ] {
        let end = |steps| solve(method, &mut parabola(), &[0.0], iterations(steps)).best[0];
        assert_near(&[end(1), end(2)], &[first, second], 2e-8);
    }
}

#[test]
fn fast_adaptive_takes_the_steps_of_its_definition() {
    // f = 1.5(x − 1)² has smoothness 3, so L doubles to 4, and each step leaves a quarter of the
    // way from where its gradient was taken.
    let (a1, a2) = (0.25, (1.0 + 5f64.sqrt()) / 8.0);
    let a3 = (1.0 + (1.0 + 16.0 * (a1 + a2)).sqrt()) / 8.0;
    let (x2, lead) = (1.0 - 0.25 * 0.25, 0.75 + a2 * 0.75);
    let between = (a3 * lead + (a1 + a2) * x2) / (a1 + a2 + a3);
    let end =
        |n| solve("fast-adaptive", &mut Residuals::bowl(&[1.5]), &[0.0], iterations(n)).best[0];
    assert_near(&[1, 2, 3].map(end), &[0.75, x2, 1.0 - 0.25 * (1.0 - between)], 1e-12);
}

#[test]
fn variance_reduction_takes_the_steps_of_its_definitions() {
    // The terms (x − 1)² and 4(x − 1)² bend by 2 and 8; their mean has the gradient −5 at 0.
    let (x1, x2) = (0.5, 0.5 - 0.1 * (-5.0 + 2.0 * 0.5));
    for (method, estimate) in [("svrg", -5.0 + 8.0 * x2), ("spiderboost", -4.0 + 8.0 * (x2 - x1))] {
        let slope = |term| term as f64 + 1.0;
        let problem =
            &mut Residuals::new(2, move |at, x| (slope(at) * (x[0] - 1.0), vec![slope(at)]));
        solve(
            &format!("{method} batch=1 step=0.1 sampling=sequence"),
            problem,
            &[0.0],
            iterations(4),
        );
        let path = [1, 3, 5].map(|call| problem.visited[call][0]);
        assert_near(&path, &[x1, x2, x2 - 0.1 * estimate], 1e-12);
    }
}

#[test]
fn variance_reduction_and_averaging_settle_where_sgd_keeps_jittering() {
    let miss = |method: &str| {
        let problem = &mut Residuals::new(40, |term, x| (x[0] - term as f64, vec![1.0]));
        let method = format!("{method} batch=2 step=0.05");
        let history = solve(&method, problem, &[0.0], iterations(5000)).history;
        let late = &history[history.len() - 5..];
        late.iter().map(|record| record.errors.training - problem.value(&[19.5])).sum::<f64>() / 5.0
    };
    assert!(miss("sgd") > 0.5);
    assert!(miss("asgd average-from=100") < 0.05);
    assert!(miss("svrg") < 1e-9 && miss("spiderboost") < 1e-9);
}

#[test]
fn each_solves_a_linear_system() {
    for method in [
        "sgd",
        "asgd average-from=500",
        "svrg",
        "spiderboost",
        "fast-adaptive",
        "adagrad step=1",
        "adam step=0.01",
        "adamax",
        "adadelta step=1",
        "rmsprop step=0.005",
    ] {
        let (method, problem) = (format!("{method} batch=20"), &mut Residuals::linear(100, 3));
        let best = solve(&method, problem, &[0.0; 3], iterations(4000)).best;
        assert!(problem.value(&best) < 1e-4, "{method}: {best:?}");
    }
}

#[test]
fn sampling_orders_visit_the_terms_as_they_say() {
    let passes = |sampling: &str| {
        let problem = &mut Residuals::linear(24, 2);
        solve(&format!("sgd batch=4 sampling={sampling}"), problem, &[0.0; 2], iterations(12));
        let terms: Vec<_> = problem.batches.iter().flatten().cloned().flatten().collect();
        [terms[..24].to_vec(), terms[24..].to_vec()]
    };
    let in_order: Vec<_> = (0..24).collect();
    let is_whole = |pass: &Vec<usize>| in_order.iter().all(|term| pass.contains(term));
    assert!(passes("sequence").iter().all(|pass| *pass == in_order));
    let shuffled = passes("shuffled");
    assert!(shuffled.iter().all(is_whole) && shuffled[0] != shuffled[1] && shuffled[0] != in_order);
    assert!(!passes("replacement").iter().any(is_whole));
}

#[test]
fn a_batch_is_as_many_segments_as_asked() {
    for (runs, lengths) in [(1, vec![6]), (3, vec![2; 3]), (50, vec![1; 6])] {
        let problem = &mut Residuals::linear(24, 2);
        solve(&format!("adam batch=6 runs={runs}"), problem, &[0.0; 2], iterations(1));
        assert_eq!(problem.batches[0].iter().map(|run| run.len()).collect::<Vec<_>>(), lengths);
    }
}
