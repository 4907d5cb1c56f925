//! Any bytes as a sheet inside a sound workbook, whose checksums would stop most changes to a file.

#![no_main]

use std::io::Write;

use dpd_formats::{File, read};

const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

fn zip(members: &[(&str, &[u8])]) -> Result<Vec<u8>, rawzip::Error> {
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for &(name, bytes) in members {
        let (mut entry, config) = archive.new_file(name).start()?;
        let mut writer = config.wrap(&mut entry);
        writer.write_all(bytes)?;
        let (_, descriptor) = writer.finish()?;
        entry.finish(descriptor)?;
    }
    archive.finish()
}

fn link(kind: &str, target: &str) -> Vec<u8> {
    let link = format!(r#"<Relationship Id="a" Type="{KINDS}/{kind}" Target="{target}"/>"#);
    format!("<Relationships>{link}</Relationships>").into_bytes()
}

libfuzzer_sys::fuzz_target!(|sheet: &[u8]| {
    let sheets = r#"<sheets><sheet name="a" r:id="a"/></sheets>"#;
    let book = format!(r#"<workbook xmlns:r="{KINDS}">{sheets}</workbook>"#);
    let zipped = match sheet.starts_with(b"<worksheet") {
        true => zip(&[
            ("_rels/.rels", &link("officeDocument", "xl/workbook.xml")),
            ("xl/workbook.xml", book.as_bytes()),
            ("xl/_rels/workbook.xml.rels", &link("worksheet", "worksheets/a.xml")),
            ("xl/worksheets/a.xml", sheet),
        ]),
        false => zip(&[
            ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
            ("META-INF/manifest.xml", b"<manifest:manifest/>"),
            ("content.xml", sheet),
        ]),
    };
    if let Err(error) = read(vec![File { name: "fuzzed".to_owned(), bytes: zipped.unwrap() }]) {
        assert!(!error.problem.is_empty());
    }
});
