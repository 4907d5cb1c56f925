//! Headings that take several rows.

use crate::error::printable_name;
use crate::names::{is_unit, lone_parts, part};
use crate::sweep::heading_words;

const SWEEP_UNITS: [&str; 9] = ["w", "mw", "dbw", "a", "ma", "hz", "khz", "mhz", "ghz"];

/// One heading a column, from the `lowest` row and the rows `above` it, nearest first.
pub(crate) fn stack(lowest: Vec<String>, above: impl Iterator<Item = Vec<String>>) -> Vec<String> {
    let mut headings = lowest;
    for upper in above.take(2) {
        let is_known = |word: &String| is_unit(word) || SWEEP_UNITS.contains(&word.as_str());
        let is_units = headings.iter().all(|cell| heading_words(cell).iter().all(is_known));
        let stacked = match () {
            _ if upper.len() != headings.len() => None,
            _ if is_units => Some(join(&upper, &headings)),
            _ => grouped(&upper, &headings),
        };
        let Some(stacked) = stacked else { break };
        headings = stacked;
    }
    headings
}

fn join(upper: &[String], lower: &[String]) -> Vec<String> {
    let join = |(upper, lower)| printable_name(format!("{upper} {lower}").trim());
    upper.iter().zip(lower).map(join).collect()
}

/// `Input` and `Output`, each over an `I` and a `Q`. `None` if `upper` is only a title.
fn grouped(upper: &[String], lower: &[String]) -> Option<Vec<String>> {
    if upper.iter().filter(|cell| !cell.is_empty()).count() < 2 {
        return None;
    }
    let is_unclear = (0..lower.len()).any(|at| lower[..at].contains(&lower[at]));
    // A merged cell has its text in its first column, but one that is typed may be in any.
    let rightward = spread(upper.iter());
    let mut leftward = spread(upper.iter().rev());
    leftward.reverse();
    let lone = |headings: &[String]| lone_parts(headings).into_iter().filter(|&is| is).count();
    let pairs_up = |headings: &Vec<String>| {
        let parts = headings.iter().filter(|heading| part(heading).is_some()).count();
        lone(headings) <= lone(lower) && (is_unclear || parts > lone(headings))
    };
    [rightward, leftward].into_iter().map(|groups| join(&groups, lower)).find(pairs_up)
}

/// Each empty cell takes the text before it.
fn spread<'a>(cells: impl Iterator<Item = &'a String>) -> Vec<String> {
    let mut last = "";
    let fill = |cell: &'a String| {
        last = if cell.is_empty() { last } else { cell };
        last.to_owned()
    };
    cells.map(fill).collect()
}
