//! What stands beside, above and around a table in text.

use crate::words::{as_complex, samples, text};
use crate::{assert_refused, file, only_signal, read, signals};

fn truth() -> Vec<[i64; 2]> {
    samples(16, 0.2, 0.9, 1)
}

/// Q, then I, with `beside` after the lines that it numbers from 0, and `padding` after the others.
fn table(padding: &str, beside: &[(usize, &str)]) -> String {
    let plain = "Q,I\n".to_owned() + &text(&truth(), |i, q| format!("{q},{i}"));
    let line = |(at, line): (usize, &str)| {
        let note = beside.iter().find(|(own, _)| *own == at).map_or(padding, |(_, note)| note);
        format!("{line}{note}\n")
    };
    plain.lines().enumerate().map(line).collect()
}

#[test]
fn notes_beside_a_table_change_no_sample_and_may_give_the_rate() {
    for (text, rate) in [
        (table(",,,", &[(0, ",,fs,30720000"), (5, ",,warm,")]), Some(30.72e6)),
        (table(",,,", &[(1, ",Sample rate,30.72,MHz"), (2, ",Gain,31,dB")]), Some(30.72e6)),
        (table(",", &[(0, ",fs"), (1, ",30720000")]), Some(30.72e6)),
        (table("", &[(3, ",fs = 30.72 MHz")]), Some(30.72e6)),
        (table(",", &[(0, ",Remark"), (1500, ",door opened")]), None),
        (table("", &[(1500, ",,7")]), None),
    ] {
        let signal = only_signal(&text);
        assert!(signal.samples == as_complex(&truth()), "{}", &text[..80]);
        assert_eq!(signal.sample_rate_hz, rate, "{}", &text[..80]);
    }
}

#[test]
fn a_number_too_many_is_no_note() {
    assert_refused(table("", &[(7, ",5")]), "line 8 does not have 2 columns");
    assert_refused(table("", &[(1500, ",5")]), "line 1501 does not have 2 columns");
}

#[test]
fn two_rows_of_headings_name_the_signals() {
    let rows = text(&truth(), |i, q| format!("{i},{q},{q},{i}"));
    for headings in [
        "Output,,Input,\nI,Q,I,Q",
        ",Output,,Input\nI,Q,I,Q",
        "Output,Output,Input,Input\nI,Q,I,Q\nV,V,V,V",
    ] {
        let names: Vec<_> =
            signals(format!("{headings}\n{rows}")).into_iter().map(|s| s.name).collect();
        assert_eq!(names, ["output", "input"], "{headings}");
    }
    let titled = only_signal("Operator,Ann\n".to_owned() + &table("", &[]));
    assert!(titled.samples == as_complex(&truth()));
}

#[test]
fn the_first_row_may_end_in_an_empty_cell() {
    let found = signals("I_in,Q_in,I_out,Q_out\n1,2,3,\n5,6,7,8\n");
    assert!(found[1].samples[0].im.is_nan() && found[1].samples[1].im == 8.0);
}

#[test]
fn a_log_is_passed_over_but_a_damaged_table_is_not() {
    let data = || file("run/pair.csv", text(&truth(), |i, q| format!("{i},{q},{q},{i}")));
    let stamped = "2031-05-06 12:00:01 generator on at -10 dBm\n".repeat(40);
    for log in ["Bench two\nGain = 31 dB\n", &stamped, "", "1 20.5\ndone\n2 21\n"] {
        let contents = read(vec![data(), file("run/Summary.txt", log)]).unwrap();
        assert_eq!(contents.signals.len(), 2);
        assert_eq!(contents.skipped, ["run/Summary.txt is not a signal file"]);
    }
    let damaged = file("run/b.txt", table("", &[(9, "x")]));
    assert_eq!(read(vec![data(), data(), damaged]).unwrap_err().file, "run/b.txt");
    let one = file("x.csv", table("", &[]));
    assert_eq!(read(vec![one, file("y.txt", "Access denied")]).unwrap_err().file, "y.txt");
}

#[test]
fn a_rate_is_known_by_its_shortened_names() {
    for (line, rate) in [
        ("samplingFreq = 8e7", Some(80e6)),
        ("samp_rate = 8e7", Some(80e6)),
        ("SmplClk_MHz = 80", Some(80e6)),
        ("f_sample = 8e7", Some(80e6)),
        ("Sample interval (µs) = 0.0125", Some(80e6)),
        ("samples = 80000", None),
        ("centreFreq = 8e7", None),
    ] {
        assert_eq!(only_signal(format!("# {line}\n1,2\n3,5\n")).sample_rate_hz, rate, "{line}");
    }
}
