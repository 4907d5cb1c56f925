//! Races under the paper's conditions.

use dpd_signal::metrics::{energy, inner_product};
use serde_json::Value;

use crate::lab::*;

const RACE: &str = "--layers 2 --iterations 6 --by passes";

fn column(fit: &Value, name: &str) -> Vec<f64> {
    fit["history"].as_array().unwrap().iter().map(|record| record[name].as_f64().unwrap()).collect()
}

#[test]
fn they_are_a_correction_fitted_by_the_residual_model_with_its_line_search_and_no_ridge() {
    let x = carrier(8192, 1);
    let cubic: Samples = x.iter().map(|x| 0.3 * x * x.norm_sqr()).collect();
    // With no part along the input, it leaves the capture a gain of 1.
    let correction = mixed(&cubic, &x, -inner_product(&cubic, &x).re / energy(&x));
    let race = |second: &Samples, flags: &str| {
        let report = Lab::new(&x, second).run("compare", &format!("{RACE} --repairs off {flags}"));
        report["fits"][0].clone()
    };
    let output = mixed(&x, &correction, -1.0);
    let papers = race(&output, "--conditions paper --methods lbfgs");
    let spelt_out = "--task correction --skip inner --ridge 0 --methods lbfgs:900:quadratic";
    let by_hand = race(&correction, spelt_out);
    assert_eq!(column(&papers, "passes"), column(&by_hand, "passes"));
    assert_near(
        &papers["validation_nmse_db"],
        by_hand["validation_nmse_db"].as_f64().unwrap(),
        0.3,
    );

    // A setting that is given still holds.
    let wolfe = race(&output, "--conditions paper --methods lbfgs:900:wolfe");
    assert_ne!(column(&papers, "passes"), column(&wolfe, "passes"));
    let training = column(&papers, "train_nmse_db");
    assert!(training.is_sorted_by(|earlier, later| earlier >= later), "{training:?}");
    assert_near(&papers["train_nmse_db"], training[training.len() - 1], 0.02);
}

#[test]
fn layers_may_differ_in_size() {
    let x = carrier(8192, 2);
    let lab = Lab::new(&x, &played(&x, 1));
    let sizes = "--layer-sizes blocks:3:2,table-taps:15:9";
    let report = lab.run("compare", &format!("{RACE} {sizes} --methods lbfgs,ssm,adam,auto"));
    for fit in report["fits"].as_array().unwrap() {
        // A block has 67 complex weights, and six fewer with the shorter filter.
        assert_eq!(fit["parameters"], 2 * (3 * 67 + 2 * 61));
        assert!(fit["validation_nmse_db"].as_f64().unwrap() < column(fit, "validation_nmse_db")[0]);
    }
    lab.refuses("compare x.csv y.csv --layer-sizes gains:4", "one of blocks, table-taps");
    lab.refuses("compare x.csv y.csv --layer-sizes table-taps:15:8", "odd");
}
