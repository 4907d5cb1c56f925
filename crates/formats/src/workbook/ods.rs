//! What an OpenDocument spreadsheet will cost. One element may stand for a million rows, and
//! calamine builds every sheet whole when it opens the file.

use xmlparser::{ElementEnd, Token, Tokenizer};

use crate::error::{Problem, Result};

/// A value and a formula, in a row and again in the sheet.
const BYTES_A_CELL: usize = 112;

/// How far a row or a sheet reaches, without the empty cells at its end.
#[derive(Default)]
struct Extent {
    all: usize,
    used: usize,
}

impl Extent {
    fn add(&mut self, count: usize, is_used: bool) {
        self.all = self.all.saturating_add(count);
        self.used = if is_used { self.all } else { self.used };
    }
}

/// An element that is open.
struct Element {
    repeats: usize,
    /// Of the text in it, with all that is repeated.
    bytes: usize,
    /// Of its cells, or its rows.
    extent: Extent,
    width: usize,
}

/// An upper bound on the bytes that the sheets in `content.xml` take in memory.
pub(super) fn memory_for(content: &[u8]) -> Result<usize> {
    let damaged = || Problem::damaged("content.xml cannot be read");
    let new = || Element { repeats: 1, bytes: 0, extent: Extent::default(), width: 0 };
    let (mut sheet, mut row, mut cell) = (new(), new(), new());
    let (mut total, mut depth, mut cell_depth) = (0usize, 0usize, None);
    for token in Tokenizer::from(str::from_utf8(content).map_err(|_| damaged())?) {
        let token = token.map_err(|_| damaged())?;
        let mut text = 0;
        match token {
            Token::ElementStart { span, .. } => {
                depth += 1;
                match (cell_depth, span.as_str()) {
                    (Some(_), _) => text = 1,
                    (_, "<table:table-row") => row = new(),
                    (_, "<table:table-cell" | "<table:covered-table-cell") => {
                        (cell, cell_depth) = (new(), Some(depth));
                    }
                    _ => {}
                }
            }
            Token::Attribute { local, value, .. } => {
                let count = || value.trim().parse::<usize>().map_err(|_| damaged());
                match local.as_str() {
                    "number-rows-repeated" => row.repeats = row.repeats.max(count()?),
                    "number-columns-repeated" => cell.repeats = cell.repeats.max(count()?),
                    // A run of spaces.
                    "c" => text = count()?,
                    "style-name" | "content-validation-name" => {}
                    _ => text = value.len() + 1,
                }
            }
            Token::Text { text: own } | Token::Cdata { text: own, .. } => text = own.len(),
            Token::ElementEnd { end: ElementEnd::Open, .. } => {}
            Token::ElementEnd { span, .. } => {
                let name = span.trim_end_matches(['>', ' ', '\t', '\r', '\n']);
                if cell_depth.take_if(|own| *own == depth).is_some() {
                    row.extent.add(cell.repeats, cell.bytes > 0);
                    row.bytes = row.bytes.saturating_add(cell.bytes.saturating_mul(cell.repeats));
                } else if cell_depth.is_none() && name == "</table:table-row" {
                    sheet.extent.add(row.repeats.max(1), row.bytes > 0);
                    sheet.width = sheet.width.max(row.extent.used);
                    total = total.saturating_add(row.bytes.saturating_mul(row.repeats));
                } else if cell_depth.is_none() && name == "</table:table" {
                    total = total.saturating_add(area(&std::mem::replace(&mut sheet, new())));
                }
                depth = depth.saturating_sub(1);
            }
            _ => {}
        }
        cell.bytes = cell.bytes.saturating_add(text);
    }
    // A file that is cut short never closes its last row and sheet.
    Ok(total.saturating_add(area(&sheet)).saturating_add(row.bytes))
}

fn area(sheet: &Element) -> usize {
    sheet.extent.used.saturating_mul(sheet.width).saturating_mul(BYTES_A_CELL)
}
