use dpd_formats::limits::{MAX_BYTES, check_size};
use dpd_formats::{WriteFormat, read_with, write};
use miniz_oxide::deflate::{compress_to_vec, compress_to_vec_zlib};

use crate::npy::npy;
use crate::{assert_refused, file, only_signal};

fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn element(tag: u32, content: &[u8]) -> Vec<u8> {
    [&words(&[tag, content.len() as u32]), content].concat()
}

/// The content of a MATLAB array called `a`, up to its data.
fn head(class: u32, rows: u32) -> Vec<u8> {
    words(&[6, 8, class, 0, 5, 8, rows, 1, 0x1_0001, u32::from(b'a')])
}

fn mat(variable: &[u8]) -> Vec<u8> {
    [&write(WriteFormat::Mat, "", &[], None).unwrap()[0].bytes[..128], variable].concat()
}

fn gzip(content: &[u8], declared: u32) -> Vec<u8> {
    let trailer = words(&[rawzip::crc32(content), declared]);
    [&b"\x1f\x8b\x08\0\0\0\0\0\0\0"[..], &compress_to_vec(content, 6), &trailer].concat()
}

#[test]
fn too_many_bytes_are_refused_by_size_alone() {
    let half = MAX_BYTES as u64 / 2;
    assert!(check_size([("a", half), ("b", half)]).is_ok());
    let error = check_size([("a", half), ("b", half + 1)]).unwrap_err().to_string();
    assert!(error.starts_with("b: 1001 MB is more than the limit of 1000 MB"), "{error}");
}

#[test]
fn too_many_samples_are_refused() {
    assert_refused(
        npy("'|i1'", "False", "(16000001,)", &vec![0; 16_000_001]),
        "16 million samples",
    );
}

#[test]
fn claims_are_checked_before_anything_is_unpacked() {
    let packed = |declared, rows| {
        let content = [words(&[14, declared]), head(6, rows), words(&[9, 0])].concat();
        mat(&element(15, &compress_to_vec_zlib(&content, 6)))
    };
    assert_refused(packed(800_000_000, 100_000_000), "16 million samples");
    assert_refused(packed(4_000_000_000, 2), "limit of 1000 MB");
    assert_refused(packed(48, 1_000_000), "should have 1000000 values but has 0");
    assert_refused(gzip(b"1,2\n", 4_000_000_000), "limit of 1000 MB");
    assert_refused(
        words(&[0, 60_000, 60_000, 0, 2, u32::from(b'a')]),
        "promises 28800000000 bytes",
    );

    let mut zip = include_bytes!("../samples/compressed.npz").to_vec();
    let entry = zip.windows(4).position(|magic| magic == b"PK\x01\x02").unwrap();
    zip[entry + 24..][..4].copy_from_slice(&words(&[3_000_000_000]));
    assert_refused(zip, "limit of 1000 MB");
}

#[test]
fn a_stream_stops_at_what_it_declared() {
    assert_refused(gzip(&vec![b' '; 5_000_000], 100), "does not end where its header says");
}

#[test]
fn deep_nesting_is_refused() {
    let numbers = element(
        14,
        &[head(6, 2), element(9, &[1.5f64, 2.5].map(f64::to_le_bytes).concat())].concat(),
    );
    let nested = |levels| {
        (0..levels).fold(numbers.clone(), |inner, _| element(14, &[head(1, 1), inner].concat()))
    };
    assert_eq!(only_signal(mat(&nested(16))).samples, [1.5.into(), 2.5.into()]);
    assert_refused(mat(&nested(2000)), "limit of 16 levels");

    let wrapped =
        |levels| (0..levels).fold(b"1,2\n".to_vec(), |inner, _| gzip(&inner, inner.len() as u32));
    assert_eq!(only_signal(wrapped(3)).samples.len(), 1);
    assert_refused(wrapped(4), "nested more than 3 deep");
    assert_refused(r#"{"a":"#.repeat(100_000), "JSON");
}

#[test]
fn progress_rises_within_a_long_file() {
    let shares = std::cell::RefCell::new(Vec::new());
    let files = vec![file("a", "1,2\n".repeat(100_000)), file("b", "3,4\n".repeat(100_000))];
    read_with(files, None, &|share| shares.borrow_mut().push(share)).unwrap();
    let shares = shares.take();
    assert!(shares.len() > 6 && shares.is_sorted() && shares.contains(&0.5), "{shares:?}");
    assert!((0.9..=1.0).contains(shares.last().unwrap()));
}

#[test]
fn octave_files_keep_the_limits() {
    let cell = "# name: c\n# type: cell\n# rows: 1\n# columns: 1\n";
    assert_refused(cell.repeat(5000), "limit of 16 levels");
    assert_refused(
        "# name: a\n# type: matrix\n# rows: 99000000\n# columns: 1\n 1\n",
        "16 million samples",
    );
    assert_refused("# name: a\n# type: matrix\n# rows: 9000000\n# columns: 1\n 1\n", "but has 1");

    let variable = |kind: &str, rows| {
        let head =
            [&words(&[1]), &b"a\0\0\0\0\0\xff"[..], &words(&[kind.len() as u32]), kind.as_bytes()];
        [head.concat(), words(&[-2i32 as u32, rows, 1])].concat()
    };
    let binary = |variables: Vec<u8>| [b"Octave-1-L\0".to_vec(), variables].concat();
    assert_refused(binary(variable("cell", 1).repeat(5000)), "limit of 16 levels");
    assert_refused(binary(variable("int16 matrix", 1_000_000_000)), "promises 2000000000 bytes");
}

#[test]
fn instrument_files_cannot_claim_what_they_lack() {
    let tiq = "<DataFile offset=\"120\"><SamplingFrequency>1</SamplingFrequency><NumberSamples>9000000</NumberSamples>";
    assert_refused(format!("{tiq:130}"), "promises 72000000 bytes");

    let path = b"/'g'/'c'";
    let metadata = [&words(&[1, 8]), &path[..], &words(&[20, 10, 1, 4_000_000_000, 0, 0])].concat();
    let len = metadata.len() as u32;
    let tdms = [&b"TDSm"[..], &words(&[14, 4713, len + 8, 0, len, 0]), &metadata, &[0; 8]].concat();
    assert_eq!(only_signal(tdms).samples.len(), 1);

    let mut workbook = include_bytes!("../samples/workbook.xlsx").to_vec();
    let entry = workbook.windows(4).position(|magic| magic == b"PK\x01\x02").unwrap();
    workbook[entry + 24..][..4].copy_from_slice(&words(&[3_000_000_000]));
    assert_refused(workbook, "limit of 1000 MB");
}

#[test]
fn a_message_never_prints_binary() {
    let garbage: Vec<u8> = (0..600).map(|n| 0xa1 + (n * n % 89) as u8).collect();
    assert_refused(
        [&b"1,2\n".repeat(500)[..], b"3", &garbage, b",4\n5,6\n"].concat(),
        "“binary data”",
    );
}
