//! Excel workbooks. Each sheet becomes tab-separated text, so that titles, headings and units are
//! understood as they are in CSV. Reference: ECMA-376, part 1, section 18.

use std::collections::BTreeSet;
use std::fmt::Write;

use xmlparser::{ElementEnd, Token, Tokenizer};

use crate::File;
use crate::collector::Collector;
use crate::error::{Problem, Result, printable};
use crate::limits::MAX_COLUMNS;
use crate::names::base_name;

pub(crate) const WORKBOOK: &str = "xl/workbook.xml";

enum Event<'a> {
    Start(&'a str),
    /// Of the element that was last started.
    Attribute(&'a str, &'a str),
    Text(&'a str),
    End,
}

/// Tells `visit` of each part of the XML file at `path`, with the name of the element that is open.
fn walk<'a>(
    parts: &'a [File],
    path: &str,
    mut visit: impl FnMut(&str, Event<'a>) -> Result<()>,
) -> Result<()> {
    let damaged = || Problem::damaged(&format!("{} cannot be read", printable(path)));
    let bytes = parts.iter().find(|part| part.name == path).map_or(&[][..], |part| &part.bytes);
    let mut open = "";
    for token in Tokenizer::from(std::str::from_utf8(bytes).map_err(|_| damaged())?) {
        let event = match token.map_err(|_| damaged())? {
            Token::ElementStart { local, .. } => Event::Start(local.as_str()),
            Token::Attribute { local, value, .. } => {
                Event::Attribute(local.as_str(), value.as_str())
            }
            Token::Text { text } => Event::Text(text.as_str()),
            Token::ElementEnd { end: ElementEnd::Close(..) | ElementEnd::Empty, .. } => Event::End,
            _ => continue,
        };
        open = match event {
            Event::Start(name) => name,
            Event::End => "",
            _ => open,
        };
        visit(open, event)?;
    }
    Ok(())
}

/// The values of two attributes, for each `element`.
fn pairs<'a>(
    parts: &'a [File],
    path: &str,
    element: &str,
    keys: [&str; 2],
    collector: &mut Collector,
) -> Result<Vec<[&'a str; 2]>> {
    let mut found: Vec<[&str; 2]> = Vec::new();
    walk(parts, path, |open, event| {
        match (event, found.last_mut()) {
            (Event::Start(name), _) if name == element => {
                collector.count_item().map(|()| found.push([""; 2]))?
            }
            (Event::Attribute(key, value), Some(pair)) if open == element => {
                keys.iter()
                    .zip(pair)
                    .filter(|(own, _)| **own == key)
                    .for_each(|(_, slot)| *slot = value);
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(found)
}

fn plain(text: &str) -> String {
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "'"), ("&apos;", "'"), ("&amp;", "&")];
    let text = printable(&text.replace(char::is_whitespace, " ").replace('"', "'"));
    entities.iter().fold(text, |text, (entity, character)| text.replace(entity, character))
}

fn shared_strings(parts: &[File], collector: &mut Collector) -> Result<Vec<String>> {
    let mut strings = Vec::new();
    walk(parts, "xl/sharedStrings.xml", |open, event| {
        match (event, strings.last_mut()) {
            (Event::Start("si"), _) => collector
                .reserve_unpacked(size_of::<String>())
                .map(|()| strings.push(String::new()))?,
            (Event::Text(text), Some(string)) if open == "t" && string.len() < 80 => {
                string.push_str(&plain(text))
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(strings)
}

/// Tells `visit` of each cell that has a value: its row and column, its type and its text.
fn cells(
    parts: &[File],
    path: &str,
    mut visit: impl FnMut([usize; 2], &str, &str) -> Result<()>,
) -> Result<()> {
    let (mut place, mut kind) = ([0usize; 2], "");
    walk(parts, path, |open, event| {
        match (open, event) {
            (_, Event::Start("row")) => place = [place[0].saturating_add(1), 0],
            (_, Event::Start("c")) => (place[1], kind) = (place[1].saturating_add(1), "n"),
            ("c", Event::Attribute("t", value)) => kind = value,
            ("c", Event::Attribute("r", name)) => {
                let letters = name.bytes().take(3).take_while(u8::is_ascii_uppercase);
                place[1] =
                    letters.fold(0, |column, letter| 26 * column + usize::from(letter - b'@'));
            }
            ("v" | "t", Event::Text(text)) => visit(place, kind, text)?,
            _ => {}
        }
        Ok(())
    })
}

/// `None` if it has too few numbers to be a signal.
fn sheet(
    parts: &[File],
    path: &str,
    strings: &[String],
    collector: &mut Collector,
) -> Result<Option<String>> {
    let (mut used, mut text) = (BTreeSet::new(), String::new());
    let value = |kind: &str, cell: &str| match (kind, cell.parse::<f64>()) {
        ("s", Ok(index)) => strings.get(index as usize).cloned().unwrap_or_default(),
        // With an exponent, no point can be taken for a thousands separator.
        ("n", Ok(number)) if number.fract() != 0.0 => format!("{number:e}"),
        _ => plain(cell),
    };
    let mut numbers = 0;
    cells(parts, path, |[_, column], kind, cell| {
        let starts_number = |c: char| c.is_ascii_digit() || "-(".contains(c);
        numbers += usize::from(kind == "n" || value(kind, cell).starts_with(starts_number));
        used.extend((used.len() <= MAX_COLUMNS).then_some(column));
        Ok(())
    })?;
    let (mut row, mut written) = (0, 0);
    let last = used.len().saturating_sub(1);
    cells(parts, path, |place, kind, cell| {
        let before = text.len();
        if place[0] != row {
            let _ = writeln!(text, "{}", "\t".repeat(last.saturating_sub(written)));
            (row, written) = (place[0], 0);
        }
        let column = used.range(..place[1]).count();
        text += &("\t".repeat(column.saturating_sub(written)) + &value(kind, cell));
        written = written.max(column);
        collector.reserve_unpacked(text.len() - before)
    })?;
    Ok((numbers >= 16).then_some(text))
}

/// The sheets with samples, from the parts of the workbook called `name`.
pub(crate) fn sheets(name: &str, parts: &[File], collector: &mut Collector) -> Result<Vec<File>> {
    let targets =
        pairs(parts, "xl/_rels/workbook.xml.rels", "Relationship", ["Id", "Target"], collector)?;
    let (strings, mut sheets, mut seen) =
        (shared_strings(parts, collector)?, Vec::new(), BTreeSet::new());
    for [title, id] in pairs(parts, WORKBOOK, "sheet", ["name", "id"], collector)? {
        let target = targets.iter().find(|[own, _]| *own == id).map_or("", |[_, target]| target);
        let path = target.strip_prefix('/').map_or(format!("xl/{target}"), str::to_owned);
        if seen.insert(path.clone()) {
            let text = sheet(parts, &path, &strings, collector)?;
            sheets.extend(text.map(|text| File { name: plain(title), bytes: text.into_bytes() }));
        }
    }
    match &mut sheets[..] {
        [] => return Err(Problem("no sheet has columns of samples.".into())),
        // The file's name may tell an input from an output, and “Sheet1” does not.
        [only] => only.name = base_name(name).to_owned(),
        _ => {}
    }
    Ok(sheets)
}
