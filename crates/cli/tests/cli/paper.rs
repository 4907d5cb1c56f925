//! Races under the paper's conditions.

use dpd_signal::metrics::{energy, inner_product, ratio_db};
use serde_json::Value;

use crate::lab::*;

const RACE: &str = "--layers 2 --iterations 6 --by passes";

fn column(fit: &Value, name: &str) -> Vec<f64> {
    fit["history"].as_array().unwrap().iter().map(|record| record[name].as_f64().unwrap()).collect()
}

#[test]
fn they_fit_the_output_from_a_start_that_leaves_the_input_unchanged() {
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
    // The identity's error is the correction itself. Two layers look 34 samples each way.
    let held_out = 6144..8192 - 34;
    let untreated_db = ratio_db(energy(&correction[held_out.clone()]), energy(&x[held_out]));
    assert_near(&papers["history"][0]["validation_nmse_db"], untreated_db, 0.1);

    let spelt_out = "--conditions paper --skip inner --ridge 0 --methods lbfgs:900:quadratic";
    let errors = |fit: &Value| column(fit, "validation_nmse_db");
    assert_eq!(errors(&race(&output, spelt_out)), errors(&papers));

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
    let sizes = "--layer-sizes blocks:3:2,table-taps:15:9,gains:16:8";
    let report = lab.run("compare", &format!("{RACE} {sizes} --methods lbfgs,ssm,adam,auto"));
    for fit in report["fits"].as_array().unwrap() {
        // A block has 67 complex weights, less six for the shorter filter and eight for the table.
        assert_eq!(fit["parameters"], 2 * (3 * 67 + 2 * 53));
        assert!(fit["validation_nmse_db"].as_f64().unwrap() < column(fit, "validation_nmse_db")[0]);
    }
    lab.refuses("compare x.csv y.csv --layer-sizes layers:4", "one of blocks, table-taps");
    lab.refuses("compare x.csv y.csv --layer-sizes table-taps:15:8", "odd");
}
