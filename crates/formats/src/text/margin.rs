//! Parts each line into the cells of the table and those beside it.

use std::collections::{BTreeMap, BTreeSet};

use super::OPENING;
use super::cell::Cell;
use super::dialect::{Line, Separator};
use super::notes::Entry;
use crate::error::{Result, fail};

/// What stands beside the table.
#[derive(Default)]
pub(super) struct Margin {
    /// Those in the opening lines, by line and column.
    pub cells: BTreeMap<(u32, u32), Entry>,
    pub columns: BTreeSet<usize>,
    numbers: usize,
}

impl Margin {
    /// Leaves in `cells` those of the table, and any number that adjoins them.
    pub fn take(
        &mut self,
        line: Line,
        cells: &mut Vec<&str>,
        separator: Separator,
        width: usize,
    ) -> Result<()> {
        if separator == separator.plain() && cells.len() <= width {
            return Ok(());
        }
        let (mut index, mut kept, mut is_beyond) = (0, 0, false);
        cells.retain(|&text| {
            let is_number = || Cell::parse(text).is_number();
            is_beyond |= kept >= width && !is_number();
            let is_kept = !is_beyond && !separator.leaves_out(index);
            if !is_kept && !text.is_empty() {
                self.columns.insert(index);
                self.numbers += usize::from(is_number());
                if line.number <= OPENING {
                    self.cells.insert((line.number as u32, index as u32), Entry::Text(text.into()));
                }
            }
            index += 1;
            kept += usize::from(is_kept);
            is_kept
        });
        if self.numbers > OPENING {
            fail!(
                "line {} has numbers in a column that began as notes or empty. Give every row one \
                 number for each heading.",
                line.number
            );
        }
        Ok(())
    }
}
