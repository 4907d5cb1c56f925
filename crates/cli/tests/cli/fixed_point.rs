//! The exported C, compiled and run against `dpd apply --bits`.

use std::process::Command;

use dpd_signal::Complex64;

use crate::lab::*;

/// Runs the block and the stream, in uneven pieces, on the words of one file. It writes the block's
/// output, and fails if the stream's or the test vectors differ.
const HARNESS: &str = r#"
#include <stdio.h>
#include <string.h>
#include "dpd_model.c"
static int16_t in[2 * 20000], block[2 * 20000], stream[2 * 20000];
int main(void) {
    FILE *from = fopen("in.bin", "rb"), *to = fopen("out.bin", "wb");
    size_t samples = fread(in, 4, 19000, from), at = 0, piece = 0;
    dpd_state state;
    dpd_reset(&state);
    for (; at < samples + DPD_LATENCY; at += piece++) dpd_stream(&state, in + 2 * at, stream + 2 * at, piece);
    dpd_model(in, block, samples);
    dpd_model(in, in, samples);
    fwrite(block, 4, samples, to);
    return fclose(to) || dpd_self_test() || memcmp(block, in, 4 * samples)
        || memcmp(block, stream + 2 * DPD_LATENCY, 4 * samples);
}
"#;

fn compile(lab: &Lab, words: &str) {
    let strict = "-std=c99 -pedantic -Wall -Wextra -Werror -O2 -fsanitize=undefined -fno-sanitize-recover=all";
    let output = Command::new("cc")
        .current_dir(lab.folder())
        .args(strict.split(' ').chain(words.split(' ')))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// What the C makes of `signal`, in the capture's units.
fn through_c(lab: &Lab, signal: &[Complex64], full_scale: f64) -> Samples {
    let parts = signal.iter().flat_map(|x| [x.re, x.im]);
    let words = parts
        .flat_map(|part| ((part / full_scale * 32_768.0).round_ties_even() as i16).to_ne_bytes());
    std::fs::write(lab.folder().join("in.bin"), words.collect::<Vec<_>>()).unwrap();
    let output = Command::new(lab.folder().join("run")).current_dir(lab.folder()).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    let bytes = std::fs::read(lab.folder().join("out.bin")).unwrap();
    let parts: Vec<_> = bytes
        .as_chunks()
        .0
        .iter()
        .map(|&word| f64::from(i16::from_ne_bytes(word)) * full_scale / 32_768.0)
        .collect();
    parts.as_chunks().0.iter().map(|&[re, im]| Complex64::new(re, im)).collect()
}

#[test]
fn the_c_is_bit_exact_and_sixteen_bits_lose_nothing() {
    let cases = [("gmp --terms 40", 16), ("lut", 16), ("mp --terms 1", 9), ("gmp --terms 12", 11)];
    assert_bit_exact(false, &cases);
}

#[test]
fn so_is_that_of_slow_memory() {
    assert_bit_exact(true, &[("gmp --terms 40", 16), ("lut", 16)]);
}

fn assert_bit_exact(has_slow_memory: bool, cases: &[(&str, u32)]) {
    if Command::new("cc").arg("--version").output().is_err() {
        return dpd_test_support::skip("there is no C compiler called cc");
    }
    let transmit = |drive: &[Complex64], seed| {
        let sent: Samples = drive.iter().map(|x| (x + 0.02 * x.conj()) / 3.0 + 0.004).collect();
        played(&if has_slow_memory { biased(&sent) } else { sent }, seed)
    };
    let x: Samples = carrier(16_384, 1).iter().map(|x| 3.0 * x).collect();
    let lab = Lab::new(&x, &transmit(&x, 1));
    // Mostly beyond full scale, so that every corner of the words is reached.
    let loud: Samples = noise(4000, 1).iter().map(|x| 9.0 * x).collect();
    crate::write(lab.folder(), "loud", &loud);
    std::fs::write(lab.folder().join("harness.c"), HARNESS).unwrap();

    for &(flags, bits) in cases {
        let (report, exact) = lab.deploy(&format!("--layers 2 --predistorter {flags}"));
        lab.does(&format!("export m.json --out dpd_model.c --bits {bits}"));
        compile(&lab, "-DDPD_SELF_TEST dpd_model.c -o self_test");
        compile(&lab, "harness.c -o run");
        let source = std::fs::read_to_string(lab.folder().join("dpd_model.c")).unwrap();
        let full_scale: f64 = source
            .split("#define DPD_FULL_SCALE ")
            .nth(1)
            .unwrap()
            .split(' ')
            .next()
            .unwrap()
            .parse()
            .unwrap();
        assert!(!has_slow_memory || source.contains("{DPD_SLOW"), "{flags}");
        for name in ["x", "loud"] {
            let applied = lab.writes(&format!("apply m.json {name}.csv --bits {bits}"));
            let from_c =
                through_c(&lab, &crate::read(lab.folder(), &format!("{name}.csv")), full_scale);
            let furthest = dpd_signal::metrics::peak(&mixed(&applied, &from_c, -1.0));
            assert!(
                applied.len() == from_c.len() && furthest < 0.01 * full_scale / 32_768.0,
                "{flags}, {name}"
            );
            lab.does(&format!(
                "apply m.json {name}.csv --bits {bits} --out words.bin --out-type ci16_le"
            ));
            let word = |part: f64| (part / full_scale * 32_768.0).round() as i16;
            let words = from_c.iter().flat_map(|y| [word(y.re), word(y.im)]);
            let bytes: Vec<u8> = words.flat_map(i16::to_le_bytes).collect();
            assert!(std::fs::read(lab.folder().join("words.bin")).unwrap() == bytes, "{flags}");
        }
        let level = |drive: &[Complex64]| aclr_db(&transmit(drive, 2), WIDTH);
        let loss = level(&lab.writes(&format!("apply m.json x.csv --ends loop --bits {bits}")))
            - level(&exact);
        let predicted = report["predistorter"]["word_lengths"]
            .as_array()
            .unwrap()
            .iter()
            .find(|row| row["bits"] == bits);
        assert_near(&predicted.unwrap()["loss_db"], loss, 0.5);
        assert!(bits < 16 || loss < 0.2, "{flags}: {loss}");
    }
}
