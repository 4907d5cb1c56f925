//! Checks the table of strings in an `.xls` file. calamine panics if it is damaged, and copies a
//! string for each cell that names it. Reference: Microsoft, *[MS-XLS]*, 2.4.265 and 2.5.293.

use std::io::Read;

use super::unreadable;
use crate::collector::Collector;
use crate::cursor::Cursor;
use crate::error::{Problem, Result};

// The types of records.
const END: usize = 0x0a;
const CONTINUE: usize = 0x3c;
const SHEET: usize = 0x85;
const STRINGS: usize = 0xfc;
const STRING_CELL: usize = 0xfd;
const BEGIN: usize = 0x809;

// The flags of a string.
const WIDE: usize = 1;
const HAS_PHONETICS: usize = 4;
const HAS_RUNS: usize = 8;

pub(super) fn check(bytes: &[u8], collector: &mut Collector) -> Result<()> {
    let mut file = cfb::CompoundFile::open(std::io::Cursor::new(bytes)).map_err(unreadable)?;
    let opened = file.open_stream("Workbook").or_else(|_| file.open_stream("Book"));
    let mut stream = Vec::new();
    opened.and_then(|mut opened| opened.read_to_end(&mut stream)).map_err(unreadable)?;

    let (mut lengths, mut sheets) = (Vec::new(), Vec::new());
    let mut globals = records(&stream).take_while(|(kind, _)| *kind != END).peekable();
    while let Some((kind, mut data)) = globals.next() {
        if kind == SHEET {
            collector.count_item()?;
            sheets.push(data.uint(4)?);
        } else if kind == STRINGS {
            data.take(8)?;
            let more = std::iter::from_fn(|| globals.next_if(|(kind, _)| *kind == CONTINUE));
            lengths = string_lengths(data, more.map(|(_, data)| data))?;
            collector.reserve_unpacked(lengths.len().saturating_mul(size_of::<String>()))?;
        }
    }
    for start in sheets {
        // A chart begins and ends inside its sheet.
        let mut depth = 0;
        for (kind, mut data) in records(stream.get(start..).unwrap_or_default()) {
            // Sheets may share their records, which are then read again.
            collector.reserve_unpacked(4 + data.rest.len())?;
            match kind {
                BEGIN => depth += 1,
                END if depth <= 1 => break,
                END => depth -= 1,
                STRING_CELL => {
                    data.take(6)?;
                    // In UTF-8, in the workbook and in the copy of its sheet.
                    collector.reserve_unpacked(6 * lengths.get(data.uint(4)?).unwrap_or(&0))?;
                }
                _ => {}
            }
        }
    }
    Ok(())
}

/// The type and the data of each whole record.
fn records(stream: &[u8]) -> impl Iterator<Item = (usize, Cursor<'_>)> {
    let mut stream = Cursor::little_endian(stream);
    std::iter::from_fn(move || {
        let (kind, len) = (stream.uint(2).ok()?, stream.uint(2).ok()?);
        Some((kind, stream.part(len).ok()?))
    })
}

/// The characters in each string. One may go on in the next record, with flags of its own.
fn string_lengths<'a>(
    mut data: Cursor<'a>,
    mut more: impl Iterator<Item = Cursor<'a>>,
) -> Result<Vec<usize>> {
    let cut = || Problem::damaged("the workbook's table of strings ends too early");
    let mut lengths = Vec::new();
    loop {
        while data.rest.is_empty() {
            let Some(next) = more.next() else { return Ok(lengths) };
            data = next;
        }
        let (mut left, mut flags) = (data.uint(2)?, data.uint(1)?);
        lengths.push(left);
        let runs = data.uint(if flags & HAS_RUNS != 0 { 2 } else { 0 })?;
        let phonetics = data.uint(if flags & HAS_PHONETICS != 0 { 4 } else { 0 })?;
        loop {
            let size = if flags & WIDE != 0 { 2 } else { 1 };
            left -= data.take(size * left.min(data.rest.len() / size))?.len() / size;
            if left == 0 {
                break;
            }
            data = more.next().ok_or_else(cut)?;
            flags = data.uint(1)?;
        }
        let mut extra = phonetics.saturating_add(4 * runs);
        while extra > data.rest.len() {
            extra -= data.rest.len();
            data = more.next().ok_or_else(cut)?;
        }
        data.take(extra)?;
    }
}
