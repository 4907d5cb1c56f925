//! Any text as a link, and any bytes as the content of one whose checksum is right.

#![no_main]

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use dpd_results::FitResult;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let payload = URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec(bytes, 0));
    let seal = |version: u32, payload: &str| {
        let checksum = crc32fast::hash(payload.as_bytes()) ^ (version - 1);
        format!("{version}.{}.{checksum:08x}.{payload}", payload.len())
    };
    // As a deflate stream of version 2, the bytes may refer back into its dictionary.
    let sealed = [seal(1, &payload), seal(2, &URL_SAFE_NO_PAD.encode(bytes))];
    for fragment in [&*String::from_utf8_lossy(bytes), &sealed[0], &sealed[1]] {
        if let Ok(result) = FitResult::from_link(fragment) {
            result.report.summary();
            result.report.power_sentence();
        }
    }
});
