//! Polynomial and table predistorters, played through an amplifier that is known here.

use dpd_signal::Complex64;
use dpd_signal::align::align;
use dpd_signal::metrics::peak;
use serde_json::Value;

use crate::lab::*;

/// An amplifier whose gain also follows the envelope of four samples before.
fn with_bias_memory(drive: &[Complex64], seed: u64) -> Samples {
    let sag = drive
        .iter()
        .zip(rolled(drive, 4))
        .map(|(now, then)| 1.0 - 0.15 * (then.norm() - now.norm()));
    played(drive, seed).iter().zip(sag).map(|(y, sag)| y * sag).collect()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn each_kind_is_predicted_as_it_plays_and_only_cross_terms_undo_bias_memory() {
    let x = carrier(16_384, 1);
    let lab = Lab::new(&x, &with_bias_memory(&x, 1));
    let play = |flags: &str, terms: Option<u64>| {
        let (report, drive) = lab.deploy(flags);
        let truth = aclr_db(&with_bias_memory(&drive, 2), WIDTH);
        assert_near(&report["aclr_predicted_db"], truth + 1.0, 3.0);
        assert_eq!(report["predistorter"]["terms"].as_u64(), terms);
        assert!(peak(&drive) <= 1.0 + 1e-6);
        truth
    };
    let cascade = play("--predistorter cascade", None);
    assert!(play("--predistorter gmp", Some(30)) < cascade + 2.0);
    assert!(play("--predistorter lut --terms 8", Some(8)) < cascade + 2.0);
    assert!(play("--predistorter mp --terms 20", Some(20)) > cascade + 4.0);
}

#[test]
fn the_coefficients_alone_make_the_waveform_and_give_its_cost() {
    let x: Samples = carrier(8192, 2).iter().map(|x| 700.0 * x).collect();
    let lab = Lab::new(&x, &played(&carrier(8192, 2), 1));
    let (report, drive) = lab.deploy("--predistorter gmp --terms 12 --back-off 3");
    lab.does("export m.json --out coefficients.csv");
    let table = std::fs::read_to_string(lab.folder().join("coefficients.csv")).unwrap();
    assert!(table.starts_with("factor,delay,lag,order,amplitude,real,imaginary\n"));

    let (mut sum, mut products) = (vec![Complex64::ZERO; x.len()], Vec::new());
    for row in table.lines().skip(1) {
        let cells: Vec<f64> = row.split(',').filter_map(|cell| cell.parse().ok()).collect();
        let [delay, lag, order, re, im] = cells[..] else { panic!("{row}") };
        let earlier = |by: f64| rolled(&x, by.rem_euclid(x.len() as f64) as usize);
        for ((y, x), envelope) in sum.iter_mut().zip(earlier(delay)).zip(earlier(delay + lag)) {
            *y += Complex64::new(re, im) * x * envelope.norm().powf(order);
        }
        products.extend((order > 0.0).then_some((lag as i64, order as usize)));
    }
    assert!(peak(&mixed(&sum, &drive, -1.0)) < 1e-5 * 700.0);

    // As OpenDPD's Arena counts a polynomial, and one comparison that holds the amplitude.
    products.sort_unstable();
    products.dedup();
    let highest = products.iter().map(|product| product.1).max().unwrap();
    let cost = &report["predistorter"];
    assert_eq!(cost["parameters"], 24);
    assert_eq!(
        cost["multiplications"],
        3 + highest.saturating_sub(2) + 2 * products.len() + 4 * 12
    );
    assert_eq!(cost["additions"], 2 + 2 * 12 + 2 * 11 + 1);
}

#[test]
fn a_round_keeps_the_kind_the_size_and_the_crest_factor() {
    let x = carrier(16_384, 3);
    let lab = Lab::new(&x, &with_bias_memory(&x, 1));
    let (_, first) = lab.deploy("--predistorter gmp --terms 20 --papr 8");
    crate::write(lab.folder(), "played", &first);
    crate::write(lab.folder(), "measured", &with_bias_memory(&first, 2));
    let line =
        "fit played.csv measured.csv --from m.json --signal x.csv --ends loop --save next.json";
    let report = crate::json(lab.folder(), line);
    assert!(!has_finding(&report, "played-waveform"));
    assert_eq!(
        (&report["predistorter"]["kind"], &report["predistorter"]["terms"]),
        (&"gmp".into(), &20.into())
    );
    assert_near(&report["crest_reduction"]["after_db"], 8.0, 0.02);
    let second = lab.writes("apply next.json x.csv --ends loop");
    let [first, second] = [first, second].map(|drive| aclr_db(&with_bias_memory(&drive, 3), WIDTH));
    assert!(second < first + 0.3 && second < -55.0, "{first} {second}");
}

#[test]
fn a_point_of_the_trade_off_is_what_its_own_fit_gives() {
    let x = carriers(16_384, 4, &[(0.0, 18.0 / 122.88, 1.0)]);
    let lab = Lab::new(&x, &with_bias_memory(&x, 1));
    let report = lab.run("fit", "--sample-rate 122.88e6 --predistorter gmp --terms 10 --trade-off");
    let points = report["trade_off"].as_array().unwrap();
    let own = points.iter().find(|point| point["kind"] == "gmp" && point["terms"] == 10).unwrap();
    let (cost, standard) = (&report["predistorter"], &report["standard_predicted"]);
    assert_near(
        &own["operations"],
        number(&cost["multiplications"]) + number(&cost["additions"]),
        0.0,
    );
    assert_near(&own["level_db"], -45.0 - number(&standard["margin_db"]), 1e-6);
    assert_eq!(points[0]["kind"], "cascade");
    assert!(["mp", "lut"].iter().all(|kind| points.iter().any(|point| point["kind"] == *kind)));
}

#[test]
fn a_modulators_image_and_carrier_are_cancelled() {
    let x: Samples =
        carriers(16_384, 5, &[(0.05, 0.9 * WIDTH, 1.0)]).iter().map(|x| 0.9 * x).collect();
    let transmit = |drive: &[Complex64], seed| {
        let image = drive
            .iter()
            .zip(rolled(drive, 1))
            .map(|(now, then)| Complex64::new(0.03, 0.02) * now.conj() + 0.01 * then.conj());
        let sent: Samples = drive
            .iter()
            .zip(image)
            .map(|(x, image)| x + image + Complex64::new(0.008, -0.004))
            .collect();
        played(&sent, seed)
    };
    let lab = Lab::new(&x, &transmit(&x, 1));
    let error_db = |output: &Samples| align(&x, output).unwrap().linear_nmse_db;
    let (_, left) = lab.deploy("--imbalance off");
    assert!(error_db(&transmit(&left, 2)) > -30.0);
    for kind in ["cascade", "gmp"] {
        let (report, drive) = lab.deploy(&format!("--predistorter {kind}"));
        let output = transmit(&drive, 2);
        assert!(error_db(&output) < -45.0, "{kind}: {}", error_db(&output));
        let sides = [-1.0, 1.0].map(|side| ratio_db(&output, 0.05 + side * WIDTH, 0.05, WIDTH));
        assert_near(&report["aclr_predicted_db"], sides[0].midpoint(sides[1]) + 1.0, 3.0);
        assert!(has_finding(&report, "image"));
    }
}

#[test]
fn what_cannot_be_deployed_is_refused_by_its_cause() {
    let x = carrier(4096, 6);
    let lab = Lab::new(&x, &played(&x, 1));
    let (report, _) = lab.deploy("--layers 1 --predistorter lut --terms 100");
    assert!(report["predistorter"]["terms"] == 32 && has_finding(&report, "fewer-terms"));
    lab.refuses("apply m.json x.csv --out u.csv --bits 17", "from 6 to 16 bits, not 17");
    lab.refuses("export m.json --out f.py --bits 12", "Only .c and .csv");
    lab.refuses("fit x.csv y.csv --terms 0", "from 1 to 128");
    lab.refuses("fit x.csv y.csv --task amplifier --predistorter gmp", "only --task linearise");
    lab.deploy("--layers 1");
    lab.refuses("export m.json --out dpd_model.c", "`gmp`, `mp` or `lut`");
}
