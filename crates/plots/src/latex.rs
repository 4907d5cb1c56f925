//! A table for a paper.

use crate::study::Table;

/// Symbols that pdfLaTeX refuses in text, each followed by its form in a formula.
const SYMBOLS: &str = "\
    −- ≤\\leq ≥\\geq ≈\\approx ∞\\infty α\\alpha β\\beta γ\\gamma δ\\delta ε\\varepsilon ζ\\zeta η\\eta \
    θ\\theta ι\\iota κ\\kappa λ\\lambda μ\\mu ν\\nu ξ\\xi π\\pi ρ\\rho σ\\sigma τ\\tau υ\\upsilon φ\\varphi \
    χ\\chi ψ\\psi ω\\omega Γ\\Gamma Δ\\Delta Θ\\Theta Λ\\Lambda Ξ\\Xi Π\\Pi Σ\\Sigma Φ\\Phi Ψ\\Psi Ω\\Omega";

impl Table {
    /// A `tabular` that needs no package, after its title as a comment. Every cell stays text.
    pub(crate) fn latex(&self) -> String {
        let line = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
        let headings = line(self.headings.iter().map(|own| heading(own)).collect());
        let row = |row: &Vec<String>| line(row.iter().enumerate().map(cell).collect());
        let rows: String = self.rows.iter().map(row).collect();
        let title = comment(&self.title);
        let is_text = |row: &Vec<String>, at: usize| !row[at].is_empty() && !is_number(&row[at]);
        let has_text = |at| at == 0 || self.rows.iter().any(|row| is_text(row, at));
        let align = |at| if has_text(at) { "l" } else { "r" };
        let columns: Vec<_> = (0..self.headings.len()).map(align).collect();
        // With LaTeX's own gaps, a dozen columns are wider than a page.
        let columns = format!("@{{}}{}@{{}}", columns.join("@{\\quad}"));
        let rule = "\\noalign{\\smallskip}\\hline\\noalign{\\smallskip}\n";
        let body = format!("{rule}{headings}{rule}{rows}{rule}");
        format!("{title}\\begin{{tabular}}{{{columns}}}\n{body}\\end{{tabular}}\n")
    }
}

/// One line, whatever `text` holds.
pub fn comment(text: &str) -> String {
    // TeX reads ^^M as the end of a line.
    format!("% {}\n", text.replace(|own: char| own.is_control() || own == '^', " "))
}

/// A bound is one too.
fn is_number(cell: &str) -> bool {
    cell.strip_prefix("< ").unwrap_or(cell).parse().is_ok_and(f64::is_finite)
}

/// A word a line, so that the table is narrow enough for a page.
fn heading(heading: &str) -> String {
    let words: Vec<_> = heading.split(' ').map(text).collect();
    format!("\\shortstack[r]{{{}}}", words.join("\\\\"))
}

fn cell((column, cell): (usize, &String)) -> String {
    match cell.as_str() {
        "" => "--".into(),
        _ if column > 0 && is_number(cell) => format!("${cell}$"),
        _ if column > 0 => text(cell).replace(" -", " $-$"),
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
        _ => formula(character).unwrap_or_else(|| character.into()),
    });
    format!("{{{}}}", escaped.collect::<String>())
}

fn formula(symbol: char) -> Option<String> {
    let form = SYMBOLS.split(' ').find_map(|entry| entry.strip_prefix(symbol))?;
    Some(format!("${form}$"))
}
