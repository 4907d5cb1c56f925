//! Any text as a link, and any bytes as the content of one whose checksum is right.

#![no_main]

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use dpd_results::FitResult;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let payload = URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec(bytes, 0));
    let sealed =
        format!("1.{}.{:08x}.{payload}", payload.len(), crc32fast::hash(payload.as_bytes()));
    for fragment in [&String::from_utf8_lossy(bytes), sealed.as_str()] {
        if let Ok(result) = FitResult::from_link(fragment) {
            result.report.summary();
        }
    }
});
