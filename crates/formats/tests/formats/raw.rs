use dpd_formats::{Note, RAW_TYPES, RawType, read_with};
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

use crate::{assert_refused, file, only_signal};

/// Gaussian noise through a one-pole filter, with a deviation of `level` in each part.
fn signal(level: f64, pole: f64) -> Vec<Complex64> {
    let (mut rng, mut state) = (Pcg64Mcg::seed_from_u64(1), Complex64::ZERO);
    let next = |_| {
        let noise = Complex64::new(rng.sample(StandardNormal), rng.sample(StandardNormal));
        state = pole * state + (1.0 - pole * pole).sqrt() * level * noise;
        state
    };
    (0..3000).map(next).collect()
}

fn encode(name: &str, samples: &[Complex64]) -> Vec<u8> {
    let mut parts: Vec<f64> = samples.iter().flat_map(|z| [z.re, z.im]).collect();
    if name == "cf32_blocks" {
        parts = samples.iter().map(|z| z.re).chain(samples.iter().map(|z| z.im)).collect();
    }
    let bytes_of = |part: f64| {
        let mut bytes: Vec<u8> = match name.split('_').next().unwrap() {
            "cf32" => (part as f32).to_le_bytes().into(),
            "cf64" => part.to_le_bytes().into(),
            "ci32" => ((part * 2f64.powi(31)).round() as i32).to_le_bytes().into(),
            "ci16" => ((part * 32768.0).round() as i16).to_le_bytes().into(),
            "ci8" => ((part * 128.0).round() as i8).to_le_bytes().into(),
            _ => vec![(part * 128.0 + 128.0).round() as u8],
        };
        if name.ends_with("be") {
            bytes.reverse();
        }
        bytes
    };
    parts.into_iter().flat_map(bytes_of).collect()
}

#[test]
fn every_type_is_guessed_at_every_level_bandwidth_and_resolution() {
    for RawType { name, .. } in RAW_TYPES {
        for (level, pole) in [(0.2, 0.95), (0.2, 0.5), (0.15, 0.0), (0.02, 0.9), (0.03, 0.0)] {
            // As computed, from a 12-bit converter, and as float32.
            let roundings: [fn(f64) -> f64; 3] =
                [|v| v, |v| (v * 2048.0).round() / 2048.0, |v| (v as f32).into()];
            // White noise looks the same in blocks as interleaved.
            for round in roundings.into_iter().filter(|_| pole > 0.0 || name != "cf32_blocks") {
                let samples: Vec<_> = signal(level, pole)
                    .iter()
                    .map(|z| Complex64::new(round(z.re), round(z.im)))
                    .collect();
                let read = only_signal(encode(name, &samples));
                let mut pairs = read.samples.iter().zip(&samples);
                assert!(
                    pairs.all(|(a, b)| (a - b).norm() < 0.006),
                    "{name} {level} {pole}: {:?}",
                    read.notes
                );
                assert_eq!((read.samples.len(), read.sample_rate_hz), (3000, None));
            }
        }
    }
}

#[test]
fn a_chosen_type_is_obeyed_and_doubted() {
    let files = vec![file("a", encode("cf64_le", &signal(0.2, 0.9)))];
    let read = read_with(files, RawType::named("cf32_le"), &|_| {}).unwrap().signals.remove(0);
    assert_eq!(read.samples.len(), 6000);
    assert!(matches!(&read.notes[..], [Note::Warning(note)] if note.contains("look like float64")));
}

#[test]
fn a_cut_sample_is_told() {
    let read = only_signal(&encode("cf32_le", &signal(0.2, 0.9))[..8003]);
    assert!(matches!(&read.notes[..], [_, Note::Warning(note)] if note.starts_with("3 bytes")));
}

#[test]
fn what_is_not_samples_is_not_read_as_samples() {
    let mut rng = Pcg64Mcg::seed_from_u64(2);
    let random: Vec<u8> = (0..20_000).map(|_| rng.random()).collect();
    assert_refused(&random, "do not look like I/Q samples");
    assert_refused([b"\x89PNG", &random[..]].concat(), "a picture");
    assert_refused([b"\x80\x04\x95", &random[..]].concat(), "pickle");
    assert_refused(
        "0.125,-0.5\n".repeat(20) + "\0\0" + &"0.25,0.75\n".repeat(99),
        "binary data at byte 220",
    );
}

#[test]
fn only_bytes_of_an_unknown_type_ask_for_one() {
    let mut rng = Pcg64Mcg::seed_from_u64(2);
    let random: Vec<u8> = (0..8000).map(|_| rng.random()).collect();
    let refusal = |bytes: &[u8]| {
        let files = vec![dpd_formats::File { name: "dump.bin".into(), bytes: bytes.to_vec() }];
        dpd_formats::try_read(files, &Default::default(), &|_| {}).err().unwrap()
    };
    assert!(matches!(refusal(&random), dpd_formats::ReadError::NeedsRawType(_)));
    assert!(matches!(refusal(b""), dpd_formats::ReadError::Unreadable(_)));
}
