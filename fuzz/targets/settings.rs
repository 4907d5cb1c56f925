//! Any text as the settings in an address. What is kept of it must be read back the same.

#![no_main]

use dpd_settings::Settings;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (settings, _) = Settings::from_query(&String::from_utf8_lossy(bytes));
    let query = settings.to_query();
    assert_eq!(Settings::from_query(&query).0.to_query(), query);
    settings.form();
    settings.study_form();
    settings.source_config();
    let _ = settings.resolved().shape();
});
