//! Any bytes as the content of a study's link whose checksum is right.

#![no_main]

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use dpd_results::Study;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let payload = URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec(bytes, 0));
    let sealed =
        format!("1.{}.{:08x}.{payload}", payload.len(), crc32fast::hash(payload.as_bytes()));
    if let Ok(study) = Study::from_link(&sealed) {
        study.report.summary();
        // Opening a link and sharing it again must both be safe.
        let _ = study.link("");
    }
});
