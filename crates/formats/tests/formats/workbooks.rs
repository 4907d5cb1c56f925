use std::io::Write;

use num_complex::Complex64;

use crate::{assert_refused, only_signal};

fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for &(name, text) in members {
        let (mut entry, config) = archive.new_file(name).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(text.as_bytes()).unwrap();
        let (_, descriptor) = writer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

/// One sheet, from lines with `|` between their cells, and more rows in XML.
fn xlsx(lines: &str, more: &str) -> Vec<u8> {
    let cell = |text: &str| match text.parse::<f64>() {
        _ if text.is_empty() => "<c/>".to_owned(),
        Ok(_) => format!("<c><v>{text}</v></c>"),
        Err(_) => format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    let row = |line: &str| format!("<row>{}</row>", line.split('|').map(cell).collect::<String>());
    let rows: String = lines.lines().map(row).collect();
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |kind: &str, target: &str| {
        format!(
            r#"<Relationships><Relationship Id="a" Type="{kinds}/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let book = format!(
        r#"<workbook xmlns:r="{kinds}"><sheets><sheet name="Data" r:id="a"/></sheets></workbook>"#
    );
    zip(&[
        ("_rels/.rels", &link("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", &book),
        ("xl/_rels/workbook.xml.rels", &link("worksheet", "worksheets/a.xml")),
        (
            "xl/worksheets/a.xml",
            &format!("<worksheet><sheetData>{rows}{more}</sheetData></worksheet>"),
        ),
    ])
}

fn truth() -> Vec<Complex64> {
    let sample =
        |n: i32| Complex64::new(f64::from(n * 5 % 11 - 5) / 8.0, f64::from(n * n % 7 - 3) / 4.0);
    (0..24).map(sample).collect()
}

fn rows(row: impl Fn(&Complex64) -> String) -> String {
    truth().iter().map(|sample| row(sample) + "\n").collect()
}

#[test]
fn older_and_open_workbooks_give_their_samples_and_rate() {
    // Written by xlwt and odfpy.
    for bytes in
        [&include_bytes!("../samples/workbook.xls")[..], include_bytes!("../samples/workbook.ods")]
    {
        let signal = only_signal(bytes);
        assert_eq!((signal.samples, signal.sample_rate_hz), (truth(), Some(8e6)));
    }
}

#[test]
fn every_layout_gives_the_same_samples() {
    let plain = rows(|z| format!("{}|{}", z.re, z.im));
    for lines in [
        plain.clone(),
        format!("0|1\n{plain}"),
        format!("Bench|4\n2031\n\nI|Q\nV|V\n\n{plain}\nMean|0.5\n0.25|0.125"),
        format!("Measured on Monday\n{plain}End"),
        format!("Q|I\n{}", rows(|z| format!("{}|{}\n", z.im, z.re))),
        rows(|z| format!("ok|{}||{}", z.re, z.im)).replacen("ok", "", 1).replacen("", "|I||Q\n", 1),
        rows(|z| format!("{}|{}", z.re, format!("{:.2}", z.im).replace('.', ","))),
        rows(|z| format!("{}{:+}i", z.re, z.im)),
        format!("I,Q\n{}", rows(|z| format!("{},{}", z.re, z.im))),
    ] {
        assert_eq!(only_signal(xlsx(&lines, "")).samples, truth(), "{lines}");
    }
}

#[test]
fn text_among_the_samples_is_refused_by_its_cell() {
    let plain = rows(|z| format!("|{}|{}", z.re, z.im));
    assert_refused(
        xlsx(&format!("\n\n|I|Q\n{plain}\n|1|oops\n{plain}"), ""),
        "“Data”, cell C29: “oops”",
    );
    assert_refused(xlsx(&format!("|I|Q\n|1|2\n|1,234|2\n{plain}"), ""), "cell B3: “1,234”");
    assert_refused(xlsx(&format!("|1|2\n|3|oops\n{plain}"), ""), "cell C2: “oops”");
}

#[test]
fn a_heading_without_samples_is_refused() {
    let lines = "I_in|Q_in|I_out|Q_out\n".to_owned() + &rows(|z| format!("{}|{}|{0}", z.re, z.im));
    assert_refused(xlsx(&lines, ""), "column D has a heading but no samples");
}

#[test]
fn a_small_workbook_cannot_claim_much_memory() {
    let plain = rows(|z| format!("{}|{}", z.re, z.im));
    let corner = r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>"#;
    assert_eq!(only_signal(xlsx(&plain, corner)).samples, truth());
    assert_eq!(only_signal(xlsx(&plain, &corner.replace("XFD", "A"))).samples, truth());

    let ods = |rows: u32, columns: u32, text: &str| {
        let cell = format!(
            r#"<table:table-cell table:number-columns-repeated="{columns}" office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#
        );
        let content = format!(
            r#"<d><table:table table:name="a"><table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row></table:table></d>"#
        );
        zip(&[
            ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
            ("content.xml", &content),
        ])
    };
    assert_refused(ods(6000, 16_000, "a"), "limit of 1000 MB");
    assert_refused(ods(100_000, 1, r#"<text:s text:c="30000"/>"#), "limit of 1000 MB");
}

#[test]
fn a_damaged_table_of_strings_is_refused() {
    let mut bytes = include_bytes!("../samples/workbook.xls").to_vec();
    // The last heading claims phonetics, whose length is not there.
    let last = bytes.windows(4).position(|string| string == b"\x01\0\0I").unwrap();
    bytes[last + 2] = 4;
    assert_refused(bytes, "promises 4 bytes but 1 follow");
}

#[test]
fn another_office_file_is_refused_as_no_workbook() {
    assert_refused([&b"\xd0\xcf\x11\xe0"[..], &[0; 600]].concat(), "cannot be read as a workbook");
}

#[test]
fn a_binary_workbook_is_refused_with_the_way_out() {
    assert_refused(zip(&[("xl/workbook.bin", "\u{9c}\u{1}\0")]), "Save it as .xlsx");
}
