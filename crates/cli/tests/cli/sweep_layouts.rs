//! One sweep as its owners save it, and tables that are no capture.

use dpd_signal::Complex64;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::Value;

use crate::lab::*;
use crate::sweep_tables::{assert_is_rapp, inspect, lab, rapp, table, watts};

/// Rapp's curve with 30 degrees of AM/PM.
fn turning(milliwatts: f64) -> Complex64 {
    let degrees = 60.0 + 30.0 * milliwatts / (10.0 + milliwatts);
    rapp(milliwatts) * Complex64::cis(degrees.to_radians())
}

fn s21(input: f64, output: f64, degrees: f64) -> Complex64 {
    Complex64::from_polar(10f64.powf((output - input) / 20.0), degrees.to_radians())
}

fn plain_aclr() -> f64 {
    let text = table(turning, "Pin,Pout,Phase\n", |x, y, phase| format!("{x},{y},{phase}"));
    inspect(&text, "")["aclr_output_db"].as_f64().unwrap()
}

#[track_caller]
fn assert_is_turning(report: &Value, aclr_db: f64) {
    assert_is_rapp(report, 0.02);
    assert_near(&report["aclr_output_db"], aclr_db, 0.05);
}

#[test]
fn what_designers_have_gives_gain_and_phase() {
    type Line = fn(f64, f64, f64) -> String;
    let polar: Line = |x, y, phase| format!("{x} -14 5 {} {phase} -40 {} -10 -60", y - x, 17.0 + x);
    let linear: Line =
        |x, y, phase| format!("{x} 0.2 5 {} {phase} 0.01 17 0.3 -60", s21(x, y, phase).norm());
    let parts: Line = |x, y, phase| {
        let Complex64 { re, im } = s21(x, y, phase);
        format!("{x} 0.2 0.1 {re} {im} 0.01 0.002 0.3 -0.1")
    };
    let volts: Line = |x, y, phase| {
        let [input, output] = [x, y].map(|dbm| (2.0 * 50.0 * watts(dbm)).sqrt());
        format!("{input},{output},{phase}")
    };
    let simulated =
        "\"P_in\nDependency : [P_in]\nType : Real\",\"Trans_Gain\nType : Real\",\"Phase\n(deg)\"\n";
    let ways: [(&str, Line, &str); 12] = [
        ("!S2P File\n# dBm S dB R 50\n", polar, ""),
        ("# dBm S MA R 50\n", linear, ""),
        ("# DBM S RI R 50\n", parts, ""),
        ("Vin (V),Vout (V),Phase\n", volts, "--input 1 --output 2"),
        ("", parts, "--input 1 --gain [4,5]"),
        (
            "Power,S12_Magnitude,S12_Phase,S21_Magnitude,S21_Phase\n",
            |x, y, phase| format!("{x},-40,{x},{},{phase}", y - x),
            "",
        ),
        (simulated, |x, y, phase| format!("{x},{},{phase}", y - x), ""),
        ("Pout (dBm),Gain (dB),AM/PM\n", |x, y, phase| format!("{y},{},{phase}", y - x), ""),
        (
            "Pout (dBm),Gain (dB),AM/PM\n",
            |x, y, phase| format!("{y},{},{phase}", y - x),
            "--input 1 --output 2",
        ),
        (
            "a1,b2,Pin,Pout,Phase\n",
            |x, y, phase| format!("{}+0j,{},{x},{y},{phase}", watts(x), s21(x, y, phase)),
            "",
        ),
        (
            "a_re,a_im,c,d,e,f\n",
            |x, y, phase| format!("{x},{y},{phase},{y},{x},{}", y - x),
            "--read-as sweep --input e --output d --phase c",
        ),
        ("", |x, y, phase| format!("{x},{},{phase}", y - x), "--input 1 --output 2 --phase 3"),
    ];
    let aclr_db = plain_aclr();
    for (heading, row, flags) in ways {
        println!("{heading} {flags}");
        assert_is_turning(&inspect(&table(turning, heading, row), flags), aclr_db);
    }
}

#[test]
fn a_gains_compression_stands_for_the_gain_only_where_nothing_else_does() {
    let (aclr_db, linear_db) = (plain_aclr(), 20.0 * rapp(1e-9).norm().log10());
    for sign in [1.0, -1.0] {
        let lost = |x: f64, y: f64| sign * (linear_db + x - y);
        let beside_output = |x, y, phase| format!("{x},{y},{},{phase}", lost(x, y));
        let text = table(turning, "Pin,Pout,gain_compression,Phase\n", beside_output);
        assert_is_turning(&inspect(&text, ""), aclr_db);

        let beside_gain = |x, y, phase| format!("{x},{},{},{phase}", y - x, lost(x, y));
        let text = table(turning, "Pin,Gain,Gain compression (dB),Phase\n", beside_gain);
        assert_is_turning(&inspect(&text, ""), aclr_db);

        let alone = |x, y, phase| format!("{x},{},{phase}", lost(x, y));
        let report = inspect(&table(turning, "Pin,Gain compression,Phase\n", alone), "");
        assert_near(&report["aclr_output_db"], aclr_db, 0.05);
    }
    let gain_itself = |x, y, phase| format!("{x},{},{phase}", y - x);
    let text = table(turning, "Pin,Gain compression,Phase\n", gain_itself);
    assert_is_turning(&inspect(&text, ""), aclr_db);
}

#[test]
fn the_report_says_which_column_has_which_role_and_asks_for_a_phase() {
    let text = table(turning, "", |x, y, phase| format!("{x},{y},{phase}"));
    let report = inspect(&text, "--input 1 --output 2");
    assert_eq!(report["sweep"]["columns"], serde_json::json!({ "input": "[1]", "output": "[2]" }));
    assert!(report["findings"].to_string().contains("Is “[3]” the phase?"));
    let refused = inspect(&text, "--input 1 --output 2 --phase none");
    assert!(!refused["findings"].to_string().contains("the phase?"));

    let guessed = inspect(&table(rapp, "", |x, y, _| format!("{y},{x}")), "");
    assert_is_rapp(&guessed, 0.02);
    assert!(guessed["findings"].to_string().contains("guessed from their shapes"));
}

#[test]
fn one_inverted_point_is_left_out_wherever_it_lies() {
    let aclr_db = plain_aclr();
    for at in [-35.0, 3.0, 17.0] {
        let row = |x, y, phase| format!("{x},{y},{}", phase - if x == at { 180.0 } else { 0.0 });
        let report = inspect(&table(turning, "Pin,Pout,Phase\n", row), "");
        assert_near(&report["aclr_output_db"], aclr_db, 0.1);
    }
}

/// An Octave workspace of variables, each with its name, its size and its rows.
fn workspace(variables: &[(&str, usize, String)]) -> Lab {
    let variable = |(name, columns, rows): &(&str, usize, String)| {
        let count = rows.lines().count();
        let kind = if rows.contains('(') { "complex matrix" } else { "matrix" };
        format!("# name: {name}\n# type: {kind}\n# rows: {count}\n# columns: {columns}\n{rows}\n\n")
    };
    let lab = lab("");
    let text: String = variables.iter().map(variable).collect();
    std::fs::write(lab.folder().join("t.mat"), format!("# Created by Octave 9.2.0\n{text}"))
        .unwrap();
    lab
}

#[test]
fn a_saved_workspace_gives_the_sweep_that_is_named() {
    let three = |of: fn(f64, f64) -> f64| {
        table(rapp, "", |x, y, _| format!(" {} {} {}", of(x, y), of(x, y - 1.0), of(x, y - 2.0)))
    };
    let lab = workspace(&[
        ("Current_D1", 3, three(|_, y| watts(y).sqrt())),
        ("Gain", 3, three(|x, y| y - x)),
        ("PAE", 3, three(|_, y| 40.0 * watts(y))),
        ("Power_in_dbm", 1, table(rapp, "", |x, _, _| format!(" {x}"))),
        ("Power_out_dbm", 3, three(|_, y| y - 30.0)),
        ("Power_out_dbm_cal", 3, three(|_, y| y)),
        ("X", 3, " 1.7e9 1.8e9 1.9e9\n".into()),
    ]);
    let line = "inspect t.mat --input Power_in_dbm --output Power_out_dbm_cal[1]";
    assert_is_rapp(&crate::json(lab.folder(), line), 0.02);
}

#[test]
fn a_supply_that_is_stated_once_gives_the_efficiency() {
    let column = |of: fn(f64, f64) -> f64| table(rapp, "", |x, y, _| format!(" {}", of(x, y)));
    let variables = workspace(&[
        ("Idd", 1, column(|_, _| 0.4)),
        ("Pin_dBm", 1, column(|x, _| x)),
        ("Pout_dBm", 1, column(|_, y| y)),
        ("Vdd", 1, " 5\n".into()),
    ]);
    let rows = |heading| lab(&table(rapp, heading, |x, y, _| format!("{x},{y},0.4")));
    let first_only = |x, y, _| format!("{x},{y},0.4,{}", if x == -35.0 { "5" } else { "" });
    for (lab, words) in [
        (variables, "t.mat"),
        (rows("# Vdd = 5 V\nPin,Pout,Idd\n"), "t.csv"),
        (rows("Pin,Pout,Idd\n"), "t.csv --supply 5"),
        (lab(&table(rapp, "Pin,Pout,Idd,Vdd\n", first_only)), "t.csv"),
    ] {
        let line = format!("fit {words} --power-sweep --layers 1 --iterations 5");
        let point = &crate::json(lab.folder(), &line)["power_sweep"][3];
        let expected = 100.0 * watts(point["output_dbm"].as_f64().unwrap()) / 2.0;
        assert_near(&point["efficiency_percent"], expected, 0.02 * expected);
    }
}

#[test]
fn what_is_no_capture_and_no_sweep_is_named() {
    let efficiencies =
        |x, y: f64, _| format!("{x},{},{},{}", watts(y), 0.9 * watts(y), 0.8 * watts(y));
    let harmonic = |x: f64, _, _| {
        (0..5).map(|k| format!("{k}e9,{x},{},{}", x.sin(), x.cos())).collect::<Vec<_>>().join("\n")
    };
    let nine = |x: f64, _, _| format!("{} 0.2 5 9 {x} 0.01 17 0.3 -60", x + 36.0);
    let load_pull = "Number of Frequencies = 1\nVAR=<Pin_avail>, Units=<dBm>\n2.0 8 36\nFreq = 2.0 GHz\nPin Pout Gt\n1 2 3\n";
    for (text, cause) in [
        (table(rapp, "P_in,Drain_Eff,Tot_Eff,PAE\n", efficiencies), "no samples"),
        (table(rapp, "FREQ,Y,r V(VIN),i V(VIN)\n", harmonic), "different frequencies"),
        (table(rapp, "# GHz S MA R 50\n", nine), "different frequencies"),
        (load_pull.into(), "a load-pull plan"),
        ("BEGIN HEADER\n% index(0) F1(1)\n1 2e+09\nEND\nBEGIN<> WAVES\n1\n1 2 3\n".into(), "an MDIF file"),
        ("<Qucs Dataset 0.0.20>\n<indep Pin 2>\n+1.0e+00\n+2.0e+00\n</indep>\n<dep Pout Pin>\n+3.0e+00\n".into(), "Qucs"),
    ] {
        lab(&text).refuses("inspect t.csv", cause);
    }
    let sweep = lab(&table(rapp, "Pin,Pout\n", |x, y, _| format!("{x},{y}")));
    sweep.refuses("inspect t.csv --input 2 --output 1", "seem exchanged");
    sweep.refuses("inspect t.csv --phase Pgone", "No column of real numbers is called “Pgone”");
    sweep.refuses("inspect t.csv --read-as capture", "only one signal");
}

#[test]
fn any_two_columns_of_a_capture_can_be_its_i_and_q() {
    let (x, y) = (carrier(4096, 1), played(&carrier(4096, 1), 1));
    let row = |(x, y): (&Complex64, &Complex64)| format!("{},{},{},{}\n", y.im, x.re, y.re, x.im);
    let rows: String = x.iter().zip(&y).map(row).collect();
    let right = Lab::new(&x, &y).run("inspect", "")["linear_nmse_db"].as_f64().unwrap();
    for flags in ["--input b,d --output c,a", "--input 2,4 --output [3,1]"] {
        assert_near(&inspect(&format!("a,b,c,d\n{rows}"), flags)["linear_nmse_db"], right, 0.01);
    }
}

/// A column's telling heading, and its value for an input, an output, a phase and the sweep's number.
type Maker = (&'static str, fn(f64, f64, f64, f64) -> f64);

const OF_THE_SWEEP: [Maker; 5] = [
    ("Pin (dBm)", |x, _, _, _| x),
    ("Pout (dBm)", |_, y, _, _| y),
    ("Gain (dB)", |x, y, _, _| y - x),
    ("Phase (deg)", |_, _, phase, _| phase),
    ("Freq (MHz)", |_, _, _, sweep| 900.0 * (1.0 + sweep)),
];
const EXTRA: [Maker; 5] = [
    ("PAE (%)", |_, y, _, _| 55.0 * watts(y)),
    ("Temperature", |x, _, _, _| 25.0 + (1e4 * x).sin()),
    ("Point", |x, _, _, sweep| x + 36.0 + 54.0 * sweep),
    ("S11_re", |x, _, _, _| 0.2 + x / 500.0),
    ("S11_im", |x, _, _, _| 0.1 - x / 900.0),
];
const USELESS: [&str; 10] = ["a", "b", "c", "d", "e", "f", "Trace1", "col_7", "x", "y"];

/// A table, and the flags that state its roles.
fn random_layout(seed: u64) -> (String, String) {
    let rng = &mut Pcg64::seed_from_u64(seed);
    let (left_out, sweeps) = (rng.random_range(0..4), rng.random_range(1..3));
    let is_kept = |at: &usize| *at != left_out || left_out == 3;
    let mut columns: Vec<_> =
        (0..3 + sweeps).filter(is_kept).map(|at| (at, OF_THE_SWEEP[at])).collect();
    columns.extend(EXTRA.into_iter().filter(|_| rng.random_bool(0.4)).map(|own| (usize::MAX, own)));
    columns.shuffle(rng);
    let mut useless = USELESS;
    useless.shuffle(rng);
    let (style, between) = (rng.random_range(0..4), [",", ";", "\t"][rng.random_range(0..3)]);
    let mut heading = |(at, (_, own)): (usize, &(usize, Maker))| match style {
        0 => own.0,
        1 if rng.random_bool(0.5) => own.0,
        _ => useless[at],
    };
    let headings: Vec<_> = columns.iter().enumerate().map(&mut heading).collect();
    let mut text = if style == 3 { String::new() } else { headings.join(between) + "\n" };
    for sweep in (0..sweeps).map(|sweep| sweep as f64) {
        text += &table(turning, "", |x, y, phase| {
            let cell =
                |(_, own): &(usize, Maker)| own.1(x, y - 3.0 * sweep, phase, sweep).to_string();
            columns.iter().map(cell).collect::<Vec<_>>().join(between)
        });
    }
    let settings = ["input", "output", "gain", "phase", "sweep-by"];
    let flag = |((role, _), number): (&(usize, Maker), usize)| {
        Some(format!(" --{} {number}", settings.get(*role)?))
    };
    (text, columns.iter().zip(1..).filter_map(flag).collect::<String>() + " --power-unit dbm")
}

#[test]
fn any_layout_gives_the_same_figures_with_its_roles_stated_and_else_those_or_a_question() {
    let aclr_db = plain_aclr();
    let (mut same, first) = (0, 1000 * dpd_test_support::seed());
    for seed in first..first + 60 {
        let (text, flags) = random_layout(seed);
        println!("seed {seed}:{flags}\n{}", text.lines().take(2).collect::<Vec<_>>().join("\n"));
        let lab = lab(&text);
        assert_is_turning(&crate::json(lab.folder(), &format!("inspect t.csv{flags}")), aclr_db);

        let unstated = crate::dpd(lab.folder(), "inspect t.csv --json");
        let Ok(report) = serde_json::from_slice::<Value>(&unstated.stdout) else {
            let said = String::from_utf8_lossy(&unstated.stderr);
            assert!(said.contains("Choose the columns") || said.contains("power-unit"), "{said}");
            continue;
        };
        assert_is_rapp(&report, 0.02);
        if !report["findings"].to_string().contains("the phase?") {
            assert_near(&report["aclr_output_db"], aclr_db, 0.05);
            same += 1;
        }
    }
    assert!(same >= 12, "only {same} layouts were read without a question");
}

#[test]
fn a_capture_stays_one_beside_the_power_of_each_sample() {
    let (x, y) = (carrier(2048, 1), played(&carrier(2048, 1), 1));
    let complex =
        |own: &[Complex64]| own.iter().map(|z| format!(" ({},{})\n", z.re, z.im)).collect();
    let power =
        |own: &[Complex64]| own.iter().map(|z| format!(" {}\n", z.norm_sqr().log10())).collect();
    let lab = workspace(&[
        ("Pin", 1, power(&x)),
        ("Pout", 1, power(&y)),
        ("x", 1, complex(&x)),
        ("y", 1, complex(&y)),
    ]);
    let report = crate::json(lab.folder(), "inspect t.mat");
    assert!(report["sweep"].is_null() && report["input"] == "x");
}
