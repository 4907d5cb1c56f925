//! A table for a paper.

use crate::study::Table;

impl Table {
    /// A `tabular` that needs no package, after its title as a comment. Every cell stays text.
    #[doc(hidden)]
    pub fn latex(&self) -> String {
        let line = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
        let headings = line(self.headings.iter().map(|own| heading(own)).collect());
        let row = |row: &Vec<String>| line(row.iter().enumerate().map(cell).collect());
        let rows: String = self.rows.iter().map(row).collect();
        let title = self.title.replace(char::is_control, " ");
        let columns = "r".repeat(self.headings.len().saturating_sub(1));
        format!(
            "% {title}\n\\begin{{tabular}}{{l{columns}}}\n\\hline\n{headings}\\hline\n{rows}\\hline\n\
             \\end{{tabular}}\n"
        )
    }
}

/// A word a line, so that the table is narrow enough for a page.
fn heading(heading: &str) -> String {
    let words: Vec<_> = heading.split(' ').map(text).collect();
    format!("\\shortstack{{{}}}", words.join("\\\\"))
}

fn cell((column, cell): (usize, &String)) -> String {
    match cell.parse::<f64>() {
        Ok(number) if column > 0 && number.is_finite() => format!("${cell}$"),
        _ if cell.is_empty() => "--".into(),
        _ => text(cell),
    }
}

/// In braces, since a bracket or a star would be read as part of the line break before it.
fn text(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        _ if character.is_control() => " ".into(),
        _ => character.into(),
    });
    format!("{{{}}}", escaped.collect::<String>())
}
