//! B-trees of version 2, and the fractal heaps that they index: dense groups and attributes.

use super::{Hdf5, UNDEFINED, garbled, unsupported};
use crate::cursor::Cursor;
use crate::error::Result;

/// A node's signature, version, type and checksum.
const NODE_OVERHEAD: usize = 10;
/// Six levels would hold more records than a file within the limits can.
const DEEPEST: usize = 6;

/// The bytes in a field that counts up to `most`.
fn width(most: usize) -> usize {
    most.max(1).ilog2() as usize / 8 + 1
}

impl<'a> Hdf5<'a> {
    /// Every record of the tree, in no order.
    pub(super) fn records(&self, header: usize) -> Result<Vec<Cursor<'a>>> {
        let mut head = self.signed(header, b"BTHD")?;
        head.take(2)?;
        let (node, record, depth) = (head.uint(4)?, head.uint(2)?, head.uint(2)?);
        head.take(2)?;
        let root = (head.uint(8)?, head.uint(2)?, depth);
        if record == 0 || depth > DEEPEST {
            return Err(garbled());
        }
        // A pointer to a child counts the child's records, and all those below a child that is no leaf.
        let room = node.saturating_sub(NODE_OVERHEAD);
        let (mut below, mut total_widths) = (room / record, vec![0]);
        let count_width = width(below);
        for level in 0..depth {
            let pointer = 8 + count_width + total_widths[level];
            let most = room.saturating_sub(pointer) / (record + pointer);
            below = below.saturating_mul(most + 1).saturating_add(most);
            total_widths.push(width(below));
        }

        let (mut nodes, mut records) =
            (Vec::from_iter((root.0 != UNDEFINED).then_some(root)), Vec::new());
        while let Some((address, count, depth)) = nodes.pop() {
            let mut node = self.signed(address, if depth == 0 { b"BTLF" } else { b"BTIN" })?;
            node.take(2)?;
            for _ in 0..count {
                self.spend()?;
                records.push(node.part(record)?);
            }
            for _ in (0..=count).take_while(|_| depth > 0) {
                nodes.push((node.uint(8)?, node.uint(count_width)?, depth - 1));
                node.take(total_widths[depth - 1])?;
            }
        }
        Ok(records)
    }

    /// The messages that a group's or an object's `info` message keeps outside its header. `info`
    /// is at the heap's address, and a record has the heap ID at byte `id_at`.
    pub(super) fn dense(&self, mut info: Cursor, id_at: usize) -> Result<Vec<Cursor<'a>>> {
        let (heap, index) = (info.uint(8)?, info.uint(8)?);
        if heap == UNDEFINED {
            return Ok(Vec::new());
        }
        let mut messages = Vec::new();
        for mut record in self.records(index)? {
            record.take(id_at)?;
            // The other kinds of ID are for objects of many kilobytes, which are no links or rates.
            if record.uint(1)? == 0 {
                messages.push(self.in_heap(heap, record)?);
            }
        }
        Ok(messages)
    }

    fn in_heap(&self, heap: usize, mut id: Cursor) -> Result<Cursor<'a>> {
        let mut head = self.signed(heap, b"FRHP")?;
        head.take(3)?;
        if head.uint(2)? != 0 {
            return Err(unsupported("a compressed group"));
        }
        head.take(101)?;
        let (columns, first_size, largest_direct) = (head.uint(2)?, head.uint(8)?, head.uint(8)?);
        let offset_width = head.uint(2)?.div_ceil(8).min(8);
        head.take(2)?;
        let (mut block, mut is_direct) = (head.uint(8)?, head.uint(2)? == 0);
        let mut offset = id.uint(offset_width)?;
        // An indirect block is a table of blocks, whose size doubles with each row after the second.
        while !is_direct {
            let (mut row, mut size) = (0, first_size);
            while offset.checked_div(size).ok_or_else(garbled)? >= columns {
                self.spend()?;
                offset -= size * columns;
                size = if row == 0 { size } else { size.saturating_mul(2) };
                row += 1;
            }
            let mut table = self.signed(block, b"FHIB")?;
            table.take(9 + offset_width)?;
            table.take((row * columns + offset / size).saturating_mul(8))?;
            (block, offset, is_direct) = (table.uint(8)?, offset % size, size <= largest_direct);
        }
        self.signed(block, b"FHDB")?;
        self.at(block.saturating_add(offset))
    }
}
