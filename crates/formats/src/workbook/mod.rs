//! Excel and OpenDocument workbooks. calamine decodes the cells, and a `Sheet` finds their table.

mod ods;
mod sheet;
mod xls;

use std::fmt::Display;
use std::io::Cursor;

use calamine::{Data, Ods, Reader, SheetType, Xls, XlsOptions, Xlsx};
use sheet::Sheet;

use crate::collector::Collector;
use crate::error::{Problem, Result, fail, printable};
use crate::limits::MAX_SAMPLES;
use crate::text::notes::agreed;
use crate::{File, archive};

/// That of any Office file from before 2007.
pub(crate) const XLS_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";

/// A sheet with fewer rows of numbers may be a list of settings.
const LONG: usize = 256;

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Xlsx,
    Xlsb,
    Ods,
    Xls,
}

/// The kind of workbook that these members of an archive make up.
pub(crate) fn recognise(parts: &[File]) -> Option<Kind> {
    parts.iter().find_map(|part| match part.name.as_str() {
        "xl/workbook.xml" => Some(Kind::Xlsx),
        "xl/workbook.bin" => Some(Kind::Xlsb),
        "content.xml" => Some(Kind::Ods),
        _ => None,
    })
}

/// A zip of `parts` as they are. calamine inflates without a limit, so it gets only what has been
/// unpacked within ours. What it will build from them at once is accounted for here too.
pub(crate) fn repack(parts: Vec<File>, collector: &mut Collector) -> Result<Vec<u8>> {
    for File { name, bytes } in &parts {
        let name = name.to_lowercase();
        // An element of five bytes may become a whole string or style.
        let memory = match () {
            _ if name == "content.xml" => ods::memory_for(bytes)?,
            _ if name.contains("sharedstrings") => bytes.len().saturating_mul(8),
            _ if name.contains("styles") => bytes.len().saturating_mul(64),
            _ => 0,
        };
        collector.reserve_unpacked(memory)?;
    }
    archive::write_zip(parts).map_err(unreadable)
}

fn unreadable(cause: impl Display) -> Problem {
    Problem(format!(
        "this cannot be read as a workbook ({}). Save it again as .xlsx or CSV, with no password.",
        printable(&cause.to_string())
    ))
}

pub(crate) fn read(kind: Kind, bytes: &[u8], collector: &mut Collector) -> Result<()> {
    let sheets = match kind {
        Kind::Xlsx => sheets(Xlsx::new(Cursor::new(bytes)), collector, fill_from_cells),
        // calamine's reader of these panics on a damaged record.
        Kind::Xlsb => fail!("binary workbooks (.xlsb) are not read. Save it as .xlsx or CSV."),
        Kind::Ods => sheets(Ods::new(Cursor::new(bytes)), collector, fill_from_range),
        Kind::Xls => {
            xls::check(bytes, collector)?;
            let mut options = XlsOptions::default();
            options.max_cells = MAX_SAMPLES;
            sheets(Xls::new_with_options(Cursor::new(bytes), options), collector, fill_from_range)
        }
    };
    collect(sheets?, collector)
}

fn sheets<'a, Book: Reader<Cursor<&'a [u8]>>>(
    opened: std::result::Result<Book, impl Display>,
    collector: &mut Collector,
    fill: impl Fn(&mut Book, &mut Sheet, &mut Collector) -> Result<()>,
) -> Result<Vec<Sheet>> {
    let mut book = opened.map_err(unreadable)?;
    let listed = book.sheets_metadata().to_vec();
    let mut sheets = Vec::new();
    for about in listed.into_iter().filter(|about| about.typ == SheetType::WorkSheet) {
        collector.count_item()?;
        let mut sheet = Sheet::new(about.name);
        fill(&mut book, &mut sheet, collector)?;
        sheets.push(sheet);
    }
    Ok(sheets)
}

/// One by one, so cells that lie far apart cost nothing.
fn fill_from_cells(
    book: &mut Xlsx<Cursor<&[u8]>>,
    sheet: &mut Sheet,
    collector: &mut Collector,
) -> Result<()> {
    let mut cells = book.worksheet_cells_reader(&sheet.title).map_err(unreadable)?;
    while let Some(cell) = cells.next_cell().map_err(unreadable)? {
        sheet.put(cell.get_position(), cell.get_value().clone().into(), collector)?;
    }
    Ok(())
}

fn fill_from_range<'a, Book: Reader<Cursor<&'a [u8]>, Error: Display>>(
    book: &mut Book,
    sheet: &mut Sheet,
    collector: &mut Collector,
) -> Result<()> {
    let range = book.worksheet_range(&sheet.title).map_err(unreadable)?;
    let (top, left) = range.start().unwrap_or_default();
    range.used_cells().try_for_each(|(row, column, data): (_, _, &Data)| {
        sheet.put((top + row as u32, left + column as u32), data.clone(), collector)
    })
}

/// Reads each sheet of samples as a file of its own. The others may state the sample rate.
fn collect(sheets: Vec<Sheet>, collector: &mut Collector) -> Result<()> {
    let has_long = sheets.iter().any(|sheet| sheet.len() >= LONG);
    let is_settings = |sheet: &Sheet| has_long && sheet.len() < LONG && sheet.has_labels();
    let minor = sheets.iter().filter(|sheet| sheet.len() < LONG);
    let rate = agreed(minor.flat_map(Sheet::rates)).filter(|_| has_long);
    let (tables, others): (Vec<_>, Vec<_>) =
        sheets.into_iter().partition(|sheet| sheet.may_hold_samples() && !is_settings(sheet));
    for sheet in &others {
        collector.skip(&sheet.title, "a sheet without columns of samples");
    }
    let rate = rate.or_else(|| agreed(others.iter().flat_map(Sheet::rates)));

    let (book, is_alone) = (collector.file.clone(), tables.len() == 1);
    for sheet in tables {
        let title = printable(&sheet.title);
        // The file's name may tell an input from an output, and “Sheet1” does not.
        if !is_alone {
            collector.file = format!("{book}/{title}");
        }
        collector.rate_of_file(rate);
        let is_minor = has_long && sheet.len() < LONG;
        match sheet.read(collector) {
            Err(problem) if is_minor => collector.unreadable("", problem)?,
            Err(Problem(cause)) => fail!("sheet “{title}”, {cause}"),
            Ok(()) => {}
        }
    }
    Ok(())
}
