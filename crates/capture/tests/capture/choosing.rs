use std::cell::RefCell;

use dpd_capture::{CaptureError, Event, Selection, choose_signal};
use dpd_signal::delay::delay;

use super::*;

/// A CSV file with the columns `NAME_re` and `NAME_im` for each signal.
fn table(signals: &[(&str, &[Complex64])]) -> Vec<File> {
    let row = |cells: Vec<String>| cells.join(",") + "\n";
    let mut text = row(signals.iter().map(|(name, _)| format!("{name}_re,{name}_im")).collect());
    for n in 0..4000 {
        text += &row(signals.iter().map(|(_, s)| format!("{},{}", s[n].re, s[n].im)).collect());
    }
    vec![File { name: "bench.csv".to_owned(), bytes: text.into_bytes() }]
}

fn choose(
    files: Vec<File>,
    names: [Option<&str>; 2],
) -> (Selection, Result<Capture, CaptureError>) {
    let [input, output] = names.map(|name| name.map(str::to_owned));
    let selection = RefCell::default();
    let watch = |event: Event| {
        if let Event::Selected(offered) = event {
            selection.replace(offered.clone());
        }
    };
    let options = options(|options| (options.input, options.output) = (input, output));
    let capture = Capture::open(files, &options, &watch);
    (selection.take(), capture)
}

#[track_caller]
fn proposed(files: Vec<File>) -> [String; 2] {
    let (selection, capture) = choose(files, [None; 2]);
    capture.unwrap();
    [selection.input, selection.output]
}

#[test]
fn two_files_are_taken_in_order_unless_their_names_say_otherwise() {
    let (x, y) = clean();
    let files = |first, second| {
        vec![
            saved(WriteFormat::Npy, first, &y[..999], None),
            saved(WriteFormat::Npy, second, &x[..999], None),
        ]
    };
    assert_eq!(proposed(files("b", "a")), ["b.npy", "a.npy"]);
    for (output, input) in
        [("PAout", "PAin"), ("rx", "tx"), ("outDataPA", "wave"), ("y_in_lab_out", "x")]
    {
        assert_eq!(
            proposed(files(output, input)),
            [input, output].map(|name| format!("{name}.npy"))
        );
    }
}

#[test]
fn the_partner_that_correlates_is_proposed_whatever_the_names() {
    let ((x, y), other) = (clean(), input(2));
    assert_eq!(proposed(table(&[("x", &x), ("y", &other), ("z", &y)])), ["x", "z"]);
    assert_eq!(proposed(table(&[("a", &other), ("b", &y), ("c", &x)])), ["c", "b"]);
    let late = delay(&x, 1.0);
    assert_eq!(proposed(table(&[("x0", &x), ("x1", &late), ("y", &y)])), ["x_0", "y"]);
}

#[test]
fn a_real_ambiguity_is_put_to_the_user() {
    let (x, y) = clean();
    let second = VirtualAmplifier::new(Kind::Saleh).play(&x, 2);
    let files = || table(&[("x", &x), ("cold", &y), ("hot", &second)]);
    let (selection, refusal) = choose(files(), [None; 2]);
    let Err(CaptureError::Choice(question)) = refusal else { panic!("it guessed") };
    assert!(question.contains("“cold” (4000 samples), “hot” (4000 samples)"), "{question}");
    assert_eq!((selection.candidates.len(), selection.output.as_str()), (3, ""));

    let capture = choose(files(), [None, Some("hot")]).1.unwrap();
    assert_eq!(capture.fingerprint, check(&x[..4000], &second[..4000]).fingerprint);
    let unknown = choose(files(), [Some("warm"), None]).1.unwrap_err().to_string();
    assert!(unknown.starts_with("No signal is called “warm”"), "{unknown}");
}

#[test]
fn any_two_columns_can_be_named() {
    let file = File { name: "m.txt".to_owned(), bytes: b"9 2 3 4 5\n1 7 8 6 0\n".to_vec() };
    let named = options(|options| options.input = Some("[5,2]".into()));
    let signal = choose_signal(dpd_formats::read(vec![file]).unwrap(), &named).unwrap();
    assert_eq!(signal.samples, [Complex64::new(5.0, 2.0), Complex64::new(0.0, 7.0)]);
}

#[test]
fn one_signal_is_not_a_capture() {
    let refusal = choose(table(&[("x", &input(1))]), [None; 2]).1.unwrap_err().to_string();
    assert!(refusal.starts_with("bench.csv:x is only one signal"), "{refusal}");
}

#[test]
fn neither_a_shared_path_nor_a_point_hides_which_is_the_input() {
    let x = Ofdm::default().generate();
    let y = delay(&x, 3.0).iter().map(|z| z * (1.0 - 0.1 * z.norm())).collect::<Vec<_>>();
    // Only the names tell, since the "input" here is the compressed one.
    let probes = table(&[("top/feedback/rx_path/rx", &x), ("top/feedback/rx_path/tx", &y)]);
    let (selection, _) = choose(probes, [None; 2]);
    assert_eq!(selection.input, "top_feedback_rx_path_tx");

    for [output, input] in [["3.5 GHz output", "3.5 GHz input"], ["run.out", "run.in"]] {
        let named =
            |name: &str, signal| File { name: name.into(), ..table(&[("s", signal)]).remove(0) };
        let (selection, _) = choose(vec![named(output, &x), named(input, &y)], [None; 2]);
        assert_eq!(selection.input, format!("{input}:s"));
    }
}
