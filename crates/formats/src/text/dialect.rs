//! Lines, and how they are cut into cells.

use super::cell::Cell;
use super::notes::{Survey, hold_samples};
use crate::error::{Result, fail, printable};
use crate::limits::MAX_COLUMNS;

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// From 1, as an editor shows it.
    pub number: usize,
    pub text: &'a str,
}

impl Line<'_> {
    pub fn is_comment(&self) -> bool {
        let text = self.text.trim_start();
        let is_spreadsheet_error =
            ["#N/A", "#NUM!", "#DIV/0!", "#VALUE!"].map(|e| text.starts_with(e));
        (text.starts_with(['#', '%', '!']) || text.starts_with("//"))
            && !is_spreadsheet_error.contains(&true)
    }
}

/// The lines that are not blank, whichever way they end.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let ending = if text.contains('\n') { '\n' } else { '\r' };
    let numbered = text.split(ending).zip(1..);
    numbered
        .map(|(text, number)| Line { number, text: text.trim_matches('\r') })
        .filter(|line| !line.text.trim().is_empty())
}

/// How lines are cut into cells.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Separator {
    /// A space stands for any run of white space.
    byte: u8,
    /// A bit for each column of labels or remarks, which is left out.
    labels: u128,
}

impl Separator {
    pub const SPACE: Self = Self::new(b' ');
    pub const COMMA: Self = Self::new(b',');
    const FOR_TABLES: [Self; 3] = [Self::COMMA, Self::new(b';'), Self::new(b'\t')];
    const OTHERS: [Self; 3] = [Self::new(b'|'), Self::new(b':'), Self::SPACE];

    const fn new(byte: u8) -> Self {
        Self { byte, labels: 0 }
    }

    /// This separator, leaving out the columns of labels and notes, and the empty ones between.
    fn without_labels(self, lines: &[Line]) -> Self {
        let (mut cells, mut columns) = (Vec::new(), Vec::<Survey>::new());
        // A list of settings above the headings says nothing of the columns.
        let first = lines.iter().position(|line| {
            self.split(line.text, &mut cells);
            cells.iter().filter(|cell| Cell::parse(cell).is_number()).count() >= 2
        });
        let lines = &lines[first.unwrap_or(0).saturating_sub(1)..];
        for line in lines.iter().filter(|line| !line.is_comment()) {
            self.split(line.text, &mut cells);
            columns.resize(columns.len().max(cells.len()), Survey::default());
            columns.iter_mut().zip(&cells).for_each(|(own, cell)| own.add(Cell::parse(cell), cell));
        }
        let kept = hold_samples(&columns);
        let longest = columns.iter().map(|column| column.numbers).max().unwrap_or(0);
        if lines.len() < 16 || 2 * longest < lines.len() || columns.len() > MAX_COLUMNS {
            return self;
        }
        let is_label = |&at: &usize| {
            let Survey { numbers, texts, is_part } = columns[at];
            // Numbers that adjoin the table are a fault in its rows, and a part may begin late.
            let is_stray = numbers > 0 && texts == 0 && at > 0 && kept[at - 1];
            !(kept[at] || is_stray || is_part && texts == 1 && at > 0 && kept[at - 1])
        };
        Self { labels: (0..columns.len()).filter(is_label).map(|at| 1 << at).sum(), ..self }
    }

    /// Whether the column at `index` is left out.
    pub fn leaves_out(self, index: usize) -> bool {
        index < u128::BITS as usize && self.labels >> index & 1 == 1
    }

    /// This separator, leaving nothing out.
    pub fn plain(self) -> Self {
        Self::new(self.byte)
    }

    /// The separator under which most lines are rows of numbers, and then the widest rows.
    pub fn detect(lines: &[Line]) -> Self {
        let found = Self::detect_among(lines);
        if Self::FOR_TABLES.contains(&found) { found.without_labels(lines) } else { found }
    }

    fn detect_among(lines: &[Line]) -> Self {
        let mut cells = Vec::new();
        let mut score = |separator: Self| {
            let widths = lines.iter().filter_map(|line| separator.numbers_in(line, &mut cells));
            // A lone number parses under every separator, so it says little.
            widths.fold((0, 0), |(rows, all), width| (rows + width.min(2), all + width))
        };
        let plain = Self::FOR_TABLES.into_iter().chain(Self::OTHERS);
        let best = plain.rev().max_by_key(|&separator| score(separator));
        if best.is_none_or(|best| score(best).0 < lines.len() / 2) {
            let labelled = Self::FOR_TABLES.map(|separator| separator.without_labels(lines));
            let found = labelled.into_iter().max_by_key(|&separator| score(separator));
            if let Some(found) = found.filter(|&found| score(found).0 > lines.len()) {
                return found;
            }
        }
        match best {
            // One column with a decimal comma.
            Some(Self::COMMA) if matches!(split_decimals(lines), Some((_, 2))) => Self::SPACE,
            _ => best.unwrap_or(Self::COMMA),
        }
    }

    /// How many numbers a line has, if it has some and nothing else.
    pub fn numbers_in<'a>(self, line: &Line<'a>, cells: &mut Vec<&'a str>) -> Option<usize> {
        self.split(line.text, cells);
        let count = |count: usize, cell: &&str| match Cell::parse(cell) {
            Cell::Text => None,
            cell => Some(count + usize::from(cell.is_number())),
        };
        cells.iter().try_fold(0, count).filter(|&count| count > 0 && !line.is_comment())
    }

    /// Cuts `line` into trimmed, unquoted cells; at most a few more than a table may have.
    pub fn split<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) {
        cells.clear();
        let line = if self == Self::SPACE { line.trim() } else { line };
        let (mut start, mut quoted) = (0, false);
        for (index, byte) in line.bytes().enumerate() {
            quoted ^= byte == b'"';
            let separates = match self {
                Self::SPACE => {
                    byte.is_ascii_whitespace() && ends_cell(&line[start..], index - start)
                }
                _ => byte == self.byte,
            };
            if separates && !quoted {
                cells.push(unquote(&line[start..index]));
                start = index + 1;
                if cells.len() > MAX_COLUMNS + 1 {
                    return;
                }
            }
        }
        cells.push(unquote(&line[start..]));
        if self.labels != 0 {
            let mut columns = 0..;
            cells.retain(|_| columns.next().is_some_and(|index| self.labels >> index & 1 == 0));
        }
    }
}

fn unquote(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).map_or(cell, str::trim)
}

/// Whether the white space at `index` ends a cell, and is not padding or inside `a - bj`.
fn ends_cell(text: &str, index: usize) -> bool {
    let (before, after) = text.split_at(index);
    if before.is_empty() || before.ends_with(|c: char| c.is_ascii_whitespace() || "+-(".contains(c))
    {
        return false;
    }
    let next = after.split_ascii_whitespace().next().unwrap_or("");
    let is_imaginary = next.starts_with(['+', '-'])
        && matches!(Cell::parse(next), Cell::Complex(value) if value.re == 0.0)
        && !before.ends_with(['i', 'j', ')']);
    !(matches!(next, "+" | "-") || is_imaginary)
}

/// A line that shows that cutting at commas splits numbers in two, and the widest row's cells.
///
/// Every second cell is then a fraction: never signed, and alone in having leading zeros.
fn split_decimals(lines: &[Line]) -> Option<(usize, usize)> {
    let (mut cells, mut evidence, mut width) = (Vec::new(), None, 0);
    for line in lines {
        if Separator::COMMA.numbers_in(line, &mut cells).is_none() {
            continue;
        }
        width = width.max(cells.len());
        for (index, cell) in cells.iter().enumerate() {
            let digits = cell.trim_start_matches(['-', '+']);
            let is_padded = matches!(digits.as_bytes(), [b'0', b'0'..=b'9', ..]);
            if cell.contains('.') || if index % 2 == 0 { is_padded } else { digits != *cell } {
                return None;
            }
            evidence = evidence.or(is_padded.then_some(line.number));
        }
    }
    evidence.map(|line| (line, width))
}

/// Refuses numbers that can be read in two ways.
pub(super) fn check_marks(rows: &[Line], separator: Separator) -> Result<()> {
    let mut all = Vec::new();
    let mut cells = Vec::new();
    for row in rows {
        if separator.numbers_in(row, &mut cells).is_some() {
            let unsigned = cells.iter().map(|cell| cell.trim_start_matches(['-', '+']));
            all.extend(unsigned.enumerate().map(|(column, cell)| (row.number, cell, column)));
        }
    }
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    let with = |mark: char| all.iter().filter(move |(_, cell, _)| cell.contains(mark));

    if let Some((line, _)) = split_decimals(rows).filter(|_| separator == Separator::COMMA) {
        fail!(
            "line {line}: commas seem to mark the decimals and to separate the columns. Save the \
             file with decimal points, or with semicolons between the columns."
        );
    }
    if let (Some((line, comma, _)), Some((_, point, _))) = (with(',').next(), with('.').next()) {
        fail!(
            "line {line}: “{}” has a comma, while “{}” has a point. Save the file with one decimal \
             mark and no thousands separators.",
            printable(comma),
            printable(point)
        );
    }
    // A column with thousands separators has small whole numbers, and no other kind of fraction.
    let is_grouped = |cell: &str| {
        cell.split_once([',', '.']).is_some_and(|(high, low)| {
            high.len() <= 3 && !high.starts_with('0') && low.len() == 3 && is_digits(high)
        })
    };
    for column in 0..MAX_COLUMNS {
        let own = all.iter().filter(|(_, cell, at)| *at == column && !cell.is_empty());
        let (whole, marked): (Vec<&(usize, &str, usize)>, Vec<_>) =
            own.partition(|(_, cell, _)| is_digits(cell));
        let is_doubtful = !whole.is_empty()
            && marked.len() >= 8
            && marked.iter().all(|(_, cell, _)| is_grouped(cell));
        if let Some((line, cell, _)) = marked.first().filter(|_| is_doubtful) {
            fail!(
                "line {line}: “{}” may be a decimal fraction or have a thousands separator. Save \
                 the file without thousands separators.",
                printable(cell)
            );
        }
    }
    Ok(())
}
