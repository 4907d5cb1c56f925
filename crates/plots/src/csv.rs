//! A chart's numbers, for a spreadsheet.

use crate::{Axis, Chart};

impl Chart {
    /// One row for each point: the series' name, x and y. A value that is not finite is left empty.
    pub fn csv(&self) -> String {
        let mut csv = format!("Series,{},{}\r\n", text(&self.x.title()), text(&self.y.title()));
        for series in self.data() {
            let name = text(&series.name);
            for &(x, y) in &series.points {
                csv += &format!("{name},{},{}\r\n", cell(&self.x, x), cell(&self.y, y));
            }
        }
        csv
    }
}

fn cell(axis: &Axis, value: f64) -> String {
    match axis.category(value) {
        Some(name) => text(name),
        None if value.is_finite() => format!("{value:?}"),
        None => String::new(),
    }
}

pub(crate) fn text(text: &str) -> String {
    // A leading apostrophe keeps a spreadsheet from running the cell as a formula.
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    if text.contains([',', ';', '"', '\t', '\r', '\n']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}
