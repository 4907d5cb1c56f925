//! Links of version 2 must open in every later release. Never regenerate the fixture.

use dpd_results::FitResult;

const LINK: &str = include_str!("fixtures/link-v2.txt");

#[test]
fn a_version_2_link_opens_whole() {
    // The values were read from it with Python's zlib and the dictionary.
    let report = FitResult::from_link(LINK).unwrap().report;
    let plan = report.channel_plan().unwrap();
    assert_eq!((plan.carriers().len(), plan.guessed), (3, true));
    assert!(
        report.spectra.len() == 4 && report.spectra.iter().all(|spectrum| spectrum.db.len() == 256)
    );
    let before = report.analysis.unwrap().output.standard.unwrap();
    let after = report.linearised.unwrap().readings.unwrap().standard.unwrap();
    assert_eq!(
        (before.worst_db, before.passes, after.worst_db, after.passes),
        (-30.54, false, -59.44, true)
    );
}

#[test]
fn the_dictionary_is_as_it_was_released() {
    let crc = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    assert_eq!(crc.checksum(include_bytes!("../src/link/dictionary.txt")), 0x781604bc);
}

#[test]
fn any_cut_edit_or_other_version_is_refused() {
    let refusal = |text: &str| FitResult::from_link(text).unwrap_err().0;
    let link = LINK.trim_end();
    for at in (7..link.len()).step_by(7) {
        assert!(refusal(&link[..at]).contains("cut short"));
        let other = if &link[at..=at] == "1" { "2" } else { "1" };
        refusal(&format!("{}{other}{}", &link[..at], &link[at + 1..]));
    }
    assert!(refusal(&link.replacen("=2.", "=3.", 1)).contains("has version 3"));
}
