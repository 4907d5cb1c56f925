use dpd_formats::{Note, ReadOptions, Signal, Words, read_as};
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;

use crate::{assert_refused, file, only_signal};

/// Gaussian words of this width, each `memory` times the last plus something new.
pub fn samples(bits: u32, level: f64, memory: f64, seed: u64) -> Vec<[i64; 2]> {
    let (mut rng, mut state, half) = (Pcg64::seed_from_u64(seed), [0.0; 2], 1i64 << (bits - 1));
    let mut next = |_| {
        state = state.map(|last| {
            memory * last + (1.0 - memory * memory).sqrt() * rng.sample::<f64, _>(StandardNormal)
        });
        state.map(|value| ((value * level * half as f64) as i64).clamp(-half, half - 1))
    };
    (0..2000).map(&mut next).collect()
}

pub fn text(samples: &[[i64; 2]], line: impl Fn(i64, i64) -> String) -> String {
    samples.iter().map(|&[i, q]| line(i, q) + "\n").collect()
}

pub fn as_complex(samples: &[[i64; 2]]) -> Vec<Complex64> {
    samples.iter().map(|&[i, q]| Complex64::new(i as f64, q as f64)).collect()
}

fn says(signal: &Signal, words: &str) -> bool {
    signal.notes.iter().any(|note| matches!(note, Note::Info(text) if text.contains(words)))
}

#[test]
fn every_coding_width_and_spelling_gives_the_signed_samples() {
    for (seed, bits) in (0..12).zip([12, 14, 16].repeat(4)) {
        let truth =
            samples(bits, [0.3, 0.02][seed as usize % 2], [0.0, 0.9][seed as usize / 6], seed);
        for (name, offset) in [("two's complement", 0), ("offset binary", 1 << (bits - 1))] {
            let word = |value: i64| (value + offset).rem_euclid(1 << bits);
            for spelling in [
                text(&truth, |i, q| format!("{},{}", word(i), word(q))),
                format!(
                    "DAC ADC\n{}",
                    text(&truth, |i, q| format!("{:04X} {:04X}", word(i), word(q)))
                ),
                text(&truth, |i, q| format!("{:08x}", word(i) << 16 | word(q))),
                text(&truth, |i, q| format!("0x{:x}", word(i) << bits | word(q))),
            ] {
                let signal = only_signal(&spelling);
                assert!(
                    signal.samples == as_complex(&truth),
                    "{bits} bits, {name}: {}",
                    &spelling[..40]
                );
                assert!(says(&signal, &format!("{bits}-bit {name}")));
            }
        }
    }
}

#[test]
fn narrow_words_in_a_raw_file_are_decoded() {
    let truth = samples(12, 0.25, 0.9, 1);
    for offset in [0, 2048] {
        let bytes: Vec<_> = truth
            .as_flattened()
            .iter()
            .flat_map(|v| ((v + offset).rem_euclid(4096) as u16).to_le_bytes())
            .collect();
        let counts: Vec<_> = only_signal(bytes).samples.iter().map(|z| z * 32_768.0).collect();
        assert!(counts == as_complex(&truth));
    }
}

#[test]
fn signed_numbers_of_any_size_are_left_alone() {
    for bits in [8, 16, 24, 28, 32] {
        let truth = samples(bits, 0.25, 0.9, 2);
        let signal = only_signal(text(&truth, |i, q| format!("{i},{q}")));
        assert!(signal.samples == as_complex(&truth) && signal.notes.is_empty(), "{bits} bits");
    }
}

#[test]
fn the_user_overrules_the_guess() {
    let truth = samples(16, 0.2, 0.9, 3);
    let read = |text: &str, words, q_first| {
        let mut options = ReadOptions::default();
        (options.words, options.q_first) = (Words::named(words), q_first);
        read_as(vec![file("a", text)], &options, &|_| {})
            .unwrap()
            .contents
            .signals
            .remove(0)
            .samples
    };
    let offset = text(&truth, |i, q| format!("{},{}", i + 32_768, q + 32_768));
    assert_eq!(
        read(&offset, "plain", false)[0],
        as_complex(&truth)[0] + Complex64::new(32_768.0, 32_768.0)
    );
    assert!(read(&offset, "twos16", false)[0].norm() > 20_000.0);
    let packed = text(&truth, |i, q| format!("{:04x}{:04x}", q as u16, i as u16));
    assert!(read(&packed, "auto", true) == as_complex(&truth));
}

#[test]
fn a_word_with_unknown_bits_is_refused_by_its_line() {
    let rows = text(&samples(16, 0.2, 0.9, 4), |i, q| format!("{:04x},{:04x}", i as u16, q as u16));
    assert_refused(rows.clone() + "1x2x,0000\n" + &rows, "line 2001: “1x2x?”");
}

#[test]
fn symbols_and_labels_are_not_taken_for_words() {
    let signs: Vec<_> = samples(16, 0.2, 0.0, 5).iter().map(|pair| pair.map(i64::signum)).collect();
    assert!(only_signal(text(&signs, |i, q| format!("{i},{q}"))).samples == as_complex(&signs));
    let truth = samples(16, 0.2, 0.9, 6);
    let labelled = text(&truth, |i, q| format!("f{:03x},{i}.0,{q}.0", i & 0xfff));
    assert!(only_signal(labelled).samples == as_complex(&truth));
}
