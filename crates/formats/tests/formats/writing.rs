use dpd_formats::{Note, RawType, WriteFormat, read_with, write_as};
use num_complex::Complex64;

use crate::{complex, read};

fn raw(name: &str, samples: &[Complex64]) -> (Vec<u8>, Option<String>) {
    let mut written = write_as(WriteFormat::Raw, RawType::named(name), "x", samples, None).unwrap();
    (written.files.remove(0).bytes, written.caveat)
}

fn sweep() -> Vec<Complex64> {
    (0..4000)
        .map(|n| Complex64::from_polar(0.9 * (0.01 * f64::from(n)).sin(), 1e-4 * f64::from(n * n)))
        .collect()
}

#[test]
fn bytes_are_as_an_instrument_expects_them() {
    let samples = complex([(0.5, -1.0), (1.0, 0.25)]);
    assert_eq!(raw("ci16_be", &samples), (vec![0x40, 0, 0x80, 0, 0x7f, 0xff, 0x20, 0], None));
    assert_eq!(raw("cu8", &samples).0, [192, 0, 255, 160]);
    assert_eq!(
        raw("cf32_blocks", &samples).0,
        [0.5f32, 1.0, -1.0, 0.25].map(f32::to_le_bytes).concat()
    );
}

#[test]
fn every_type_reads_back_to_half_a_step() {
    for &raw_type in RawType::ALL {
        let within = if raw_type.name.ends_with('8') { 0.71 / 128.0 } else { 0.71 / 32_768.0 };
        for format in [WriteFormat::Raw, WriteFormat::Sigmf] {
            let Ok(written) = write_as(format, Some(raw_type), "x", &sweep(), None) else {
                assert_eq!((format, raw_type.name), (WriteFormat::Sigmf, "cf32_blocks"));
                continue;
            };
            let signal =
                read_with(written.files, Some(raw_type), &|_| {}).unwrap().signals.remove(0);
            assert!(
                signal.samples.iter().zip(sweep()).all(|(a, b)| (a - b).norm() < within),
                "{raw_type:?}"
            );
            assert!(format == WriteFormat::Raw || signal.notes.is_empty(), "{:?}", signal.notes);
        }
    }
}

#[test]
fn integers_are_never_clipped_in_silence() {
    let (bytes, caveat) = raw("ci16_be", &complex([(2.0, -1.0)]));
    assert!(bytes == [0x7f, 0xff, 0xc0, 0] && caveat.unwrap().contains("-6.02 dB"));
    let (bytes, caveat) = raw("ci16_be", &complex([(30_000.0, -256.4)]));
    assert!(bytes == [0x75, 0x30, 0xff, 0] && caveat.unwrap().contains("counts"));
    assert!(raw("ci16_be", &complex([(65_536.0, 0.0)])).1.unwrap().contains("-6.02 dB"));
    assert!(raw("ci8", &complex([(0.1, 0.0)])).1.unwrap().contains("13 steps"));
    assert!(write_as(WriteFormat::Csv, RawType::named("ci8"), "x", &sweep(), None).is_err());
}

#[test]
fn bytes_that_contradict_a_sigmf_datatype_are_named() {
    let write = |name| {
        write_as(WriteFormat::SigmfPair, RawType::named(name), "x", &sweep(), None).unwrap().files
    };
    for actual in ["cf64_le", "ci16_le", "cf32_be"] {
        let signal = read(vec![write("cf32_le").remove(0), write(actual).remove(1)])
            .unwrap()
            .signals
            .remove(0);
        assert!(
            matches!(&signal.notes[..], [Note::Warning(text)] if text.contains(actual)),
            "{actual}"
        );
    }
}
