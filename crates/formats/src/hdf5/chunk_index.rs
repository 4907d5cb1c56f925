//! Where an array's chunks lie, by any of HDF5's six kinds of index.

use super::{Dataset, Hdf5, UNDEFINED, garbled, unsupported};
use crate::cursor::{Cursor, element_count};
use crate::error::Result;

pub(super) struct Chunk {
    /// The index of its first element in each dimension.
    pub corner: Vec<usize>,
    pub place: Place,
}

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub address: usize,
    /// `None` if the chunks are not filtered.
    pub stored: Option<usize>,
    /// A bit for each filter that was not applied.
    pub skipped: usize,
}

impl Place {
    const NOWHERE: Self = Self { address: UNDEFINED, stored: None, skipped: 0 };

    /// An entry of `len` bytes: an address, and for a filtered chunk its size and a mask.
    fn read(cursor: &mut Cursor, len: usize) -> Result<Self> {
        let address = cursor.uint(8)?;
        match len {
            8 => Ok(Self { address, ..Self::NOWHERE }),
            13..=20 => {
                Ok(Self { address, stored: Some(cursor.uint(len - 12)?), skipped: cursor.uint(4)? })
            }
            _ => Err(garbled()),
        }
    }
}

impl<'a> Hdf5<'a> {
    /// The chunks' shape, and those that were written. `layout` is just after its class.
    pub(super) fn chunks(
        &self,
        dataset: &Dataset,
        mut layout: Cursor,
        version: usize,
    ) -> Result<(Vec<usize>, Vec<Chunk>)> {
        let sides = |layout: &mut Cursor, width: usize| {
            let sides: Vec<_> =
                dataset.shape.iter().map(|_| layout.uint(width)).collect::<Result<_>>()?;
            if sides.is_empty() || sides.contains(&0) { Err(garbled()) } else { Ok(sides) }
        };
        if version <= 3 {
            layout.take(usize::from(version == 3))?;
            let tree = layout.uint(8)?;
            let shape = sides(&mut layout, 4)?;
            return Ok((shape, self.in_old_tree(tree, dataset.shape.len())?));
        }
        let &[flags, _, width] = layout.take(3)? else { return Err(garbled()) };
        if flags & 1 != 0 {
            return Err(unsupported("unfiltered edge chunks"));
        }
        let shape = sides(&mut layout, width.min(8).into())?;
        layout.take(width.into())?;
        let kind = layout.uint(1)?;
        let mut single = Place::NOWHERE;
        match kind {
            1 if flags & 2 != 0 => {
                (single.stored, single.skipped) = (Some(layout.uint(8)?), layout.uint(4)?)
            }
            3..=5 => drop(layout.take([1, 5, 6][kind - 3])?),
            _ => {}
        }
        let (address, grid) = (layout.uint(8)?, Grid::new(dataset, &shape));
        let places = match kind {
            _ if address == UNDEFINED => Vec::new(),
            1 => vec![Place { address, ..single }],
            2 => {
                self.in_a_row(address, element_count(&shape).saturating_mul(dataset.size), &grid)?
            }
            3 => self.in_fixed_array(address)?,
            4 => self.in_extensible_array(address)?,
            5 => return Ok((shape.clone(), self.in_new_tree(address, &shape)?)),
            _ => return Err(unsupported("an unknown index of chunks")),
        };
        let written =
            places.into_iter().enumerate().filter(|(_, place)| place.address != UNDEFINED);
        let chunks = written
            .map(|(number, place)| Chunk { corner: grid.corner(number, &shape), place })
            .collect();
        Ok((shape, chunks))
    }

    fn in_old_tree(&self, tree: usize, rank: usize) -> Result<Vec<Chunk>> {
        let chunk = |(mut key, address): (Cursor, usize)| {
            let place = Place { address, stored: Some(key.uint(4)?), skipped: key.uint(4)? };
            Ok(Chunk { corner: (0..rank).map(|_| key.uint(8)).collect::<Result<_>>()?, place })
        };
        if tree == UNDEFINED {
            return Ok(Vec::new());
        }
        self.leaves(tree, 8 * rank + 16)?.into_iter().map(chunk).collect()
    }

    fn in_new_tree(&self, tree: usize, shape: &[usize]) -> Result<Vec<Chunk>> {
        let chunk = |mut record: Cursor| {
            let len = record.rest.len().saturating_sub(8 * shape.len());
            let place = Place::read(&mut record, len)?;
            let corner = shape.iter().map(|side| Ok(record.uint(8)?.saturating_mul(*side)));
            Ok(Chunk { corner: corner.collect::<Result<_>>()?, place })
        };
        self.records(tree)?.into_iter().map(chunk).collect()
    }

    fn in_a_row(&self, first: usize, len: usize, grid: &Grid) -> Result<Vec<Place>> {
        let place = |number: usize| {
            let address = first.saturating_add(number.saturating_mul(len));
            self.spend().map(|()| Place { address, ..Place::NOWHERE })
        };
        (0..element_count(&grid.counts)).map(place).collect()
    }

    /// Appends `count` entries of `len` bytes from `block`, or with none as many empty places.
    fn entries(
        &self,
        mut block: Option<&mut Cursor>,
        count: usize,
        len: usize,
        places: &mut Vec<Place>,
    ) -> Result<()> {
        for _ in 0..count {
            self.spend()?;
            places
                .push(block.as_mut().map_or(Ok(Place::NOWHERE), |block| Place::read(block, len))?);
        }
        Ok(())
    }

    fn in_fixed_array(&self, header: usize) -> Result<Vec<Place>> {
        let mut head = self.signed(header, b"FAHD")?;
        let &[_, _, len, page_bits] = head.take(4)? else { return Err(garbled()) };
        let (count, page, len) = (head.uint(8)?, 1 << page_bits.min(30), usize::from(len));
        let (mut block, mut places) = (self.signed(head.uint(8)?, b"FADB")?, Vec::new());
        block.take(10)?;
        if count <= page {
            return self.entries(Some(&mut block), count, len, &mut places).map(|()| places);
        }
        let used = block.take(count.div_ceil(page).div_ceil(8))?;
        for number in 0..count.div_ceil(page) {
            // A checksum comes before each page.
            block.take(4)?;
            let count = page.min(count - number * page);
            let mut entries = block.part(count.saturating_mul(len))?;
            let is_used = used[number / 8] << (number % 8) & 0x80 != 0;
            self.entries(is_used.then_some(&mut entries), count, len, &mut places)?;
        }
        Ok(places)
    }

    fn in_extensible_array(&self, header: usize) -> Result<Vec<Place>> {
        let mut head = self.signed(header, b"EAHD")?;
        let &[_, _, len, bits, own, smallest, pointers, page_bits] = head.take(8)? else {
            return Err(garbled());
        };
        let (len, prefix) = (usize::from(len), 10 + usize::from(bits).div_ceil(8));
        head.take(32)?;
        let count = head.uint(8)?;
        head.take(8)?;
        let (mut index, mut places) = (self.signed(head.uint(8)?, b"EAIB")?, Vec::new());
        index.take(10)?;
        self.entries(Some(&mut index), own.into(), len, &mut places)?;
        // Each level has twice the blocks of the last, or blocks twice as long, in turn.
        for level in (0..40).take_while(|_| count > 0) {
            let (blocks, each) =
                (1usize << (level / 2), usize::from(smallest) << u32::div_ceil(level, 2));
            if places.len() >= count {
                break;
            } else if each > 1 << page_bits.min(30) {
                return Err(unsupported("too many chunks in an array that can grow"));
            }
            let mut addresses = match level < 2 * pointers.max(1).ilog2() {
                true => Some(index.part(8 * blocks)?),
                false => self.block(index.uint(8)?, b"EASB", prefix)?,
            };
            for _ in 0..blocks {
                let address = addresses.as_mut().map_or(Ok(UNDEFINED), |list| list.uint(8))?;
                let wanted = each.min(count - places.len());
                self.entries(
                    self.block(address, b"EADB", prefix)?.as_mut(),
                    wanted,
                    len,
                    &mut places,
                )?;
            }
        }
        Ok(places)
    }

    /// A cursor beyond the signature and a `prefix`, unless the block was never written.
    fn block(&self, address: usize, signature: &[u8], prefix: usize) -> Result<Option<Cursor<'a>>> {
        if address == UNDEFINED {
            return self.spend().map(|()| None);
        }
        let mut block = self.signed(address, signature)?;
        block.take(prefix)?;
        Ok(Some(block))
    }
}

/// The chunks that an array has room for. They are numbered with an unlimited dimension slowest.
struct Grid {
    counts: Vec<usize>,
    slowest: usize,
}

impl Grid {
    fn new(dataset: &Dataset, chunk: &[usize]) -> Self {
        let counts =
            dataset.largest.iter().zip(chunk).map(|(side, chunk)| side.div_ceil(*chunk).max(1));
        let slowest = dataset.largest.iter().position(|&side| side == UNDEFINED).unwrap_or(0);
        Self { counts: counts.collect(), slowest }
    }

    fn corner(&self, mut number: usize, chunk: &[usize]) -> Vec<usize> {
        let mut corner = vec![0; chunk.len()];
        for axis in (0..chunk.len()).rev().filter(|&axis| axis != self.slowest) {
            corner[axis] = (number % self.counts[axis]).saturating_mul(chunk[axis]);
            number /= self.counts[axis];
        }
        corner[self.slowest] = number.saturating_mul(chunk[self.slowest]);
        corner
    }
}
