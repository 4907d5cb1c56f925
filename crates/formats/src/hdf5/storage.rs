//! Fetches an array's bytes: from its header, from one block, or from filtered chunks.

use std::borrow::Cow;

use super::chunk_index::{Chunk, Place};
use super::{Dataset, Hdf5, UNDEFINED, garbled, unsupported};
use crate::collector::Collector;
use crate::cursor::{Cursor, element_count};
use crate::error::{Problem, Result};
use crate::inflate::Stream;

// Classes of layout.
const COMPACT: usize = 0;
const CONTIGUOUS: usize = 1;
const CHUNKED: usize = 2;

// Filters.
const DEFLATE: usize = 1;
const SHUFFLE: usize = 2;
const FLETCHER32: usize = 3;
const LZF: usize = 32_000;

/// Deflate cannot pack tighter than 1032 to 1.
const MAX_RATIO: usize = 1032;

impl<'a> Hdf5<'a> {
    /// Exactly as many bytes as the data set's shape and element size call for.
    pub fn data(&self, dataset: &Dataset<'a>, collector: &mut Collector) -> Result<Cow<'a, [u8]>> {
        let len = element_count(&dataset.shape).saturating_mul(dataset.size);
        let mut layout = dataset.layout;
        let version = layout.uint(1)?;
        let class = match version {
            // Rank, class and padding come first, and then the address.
            1 | 2 => usize::from(layout.take(7)?[1]),
            _ => layout.uint(1)?,
        };
        match (class, version) {
            _ if len == 0 => Ok(Cow::Borrowed(&[])),
            (COMPACT, 3..) => layout.take(2).and_then(|_| layout.take(len)).map(Cow::Borrowed),
            (CONTIGUOUS, _) => match layout.uint(8)? {
                UNDEFINED => Err(unwritten()),
                address => self.at(address)?.take(len).map(Cow::Borrowed),
            },
            (CHUNKED, _) => self
                .chunked(dataset, self.chunks(dataset, layout, version)?, len, collector)
                .map(Cow::Owned),
            _ => Err(unsupported("virtual storage")),
        }
    }

    fn chunked(
        &self,
        dataset: &Dataset,
        (chunk, mut leaves): (Vec<usize>, Vec<Chunk>),
        len: usize,
        collector: &mut Collector,
    ) -> Result<Vec<u8>> {
        let Dataset { shape, size, .. } = dataset;
        let chunk_len = element_count(&chunk).saturating_mul(*size);
        let grid: Vec<usize> =
            shape.iter().zip(&chunk).map(|(side, c)| side.div_ceil(*c)).collect();
        leaves.retain(|leaf| leaf.corner.iter().zip(shape).all(|(at, side)| at < side));
        if leaves.len() < element_count(&grid) {
            return Err(unwritten());
        }
        let unpacked = chunk_len.saturating_mul(leaves.len());
        if unpacked / MAX_RATIO > self.bytes.len() {
            return Err(Problem::damaged("an array is larger than the data stored for it"));
        }
        collector.reserve_unpacked(unpacked)?;

        let filters = dataset.filters.map_or(Ok(Vec::new()), filter_ids)?;
        let mut data = vec![0; len];
        for Chunk { corner, place: Place { address, stored, skipped } } in leaves {
            let mut bytes = self.at(address)?.take(stored.unwrap_or(chunk_len))?.to_vec();
            for (index, &filter) in filters.iter().enumerate().rev() {
                if skipped >> index & 1 == 0 {
                    bytes = undo(filter, bytes, chunk_len, *size)?;
                }
            }
            if bytes.len() != chunk_len {
                return Err(garbled());
            }
            place(&mut data, shape, &bytes, &chunk, &corner);
        }
        Ok(data)
    }
}

fn unwritten() -> Problem {
    Problem("not all of it was ever written.".into())
}

fn filter_ids(mut message: Cursor) -> Result<Vec<usize>> {
    let (is_old, count) = (message.uint(1)? == 1, message.uint(1)?);
    message.take(if is_old { 6 } else { 0 })?;
    let read = |_| {
        let id = message.uint(2)?;
        let name_len = if is_old || id >= 256 { message.uint(2)? } else { 0 };
        message.take(2)?;
        let values = message.uint(2)?;
        message.take(name_len + 4 * if is_old { values.next_multiple_of(2) } else { values })?;
        Ok(id)
    };
    if count > 4 {
        Err(unsupported("more than four filters"))
    } else {
        (0..count).map(read).collect()
    }
}

fn undo(filter: usize, mut bytes: Vec<u8>, chunk_len: usize, size: usize) -> Result<Vec<u8>> {
    match filter {
        DEFLATE => Stream::Zlib(&bytes).inflate(chunk_len + 4),
        SHUFFLE => {
            let count = bytes.len() / size;
            let source =
                |at: usize| if at < count * size { at % size * count + at / size } else { at };
            Ok((0..bytes.len()).map(|at| bytes[source(at)]).collect())
        }
        FLETCHER32 => {
            bytes.truncate(bytes.len().saturating_sub(4));
            Ok(bytes)
        }
        LZF => unpack_lzf(&bytes, chunk_len + 4).ok_or_else(garbled),
        _ => Err(unsupported("a compression other than deflate or LZF")),
    }
}

/// Runs of literal bytes, and copies of earlier output.
fn unpack_lzf(mut packed: &[u8], most: usize) -> Option<Vec<u8>> {
    let mut output = Vec::new();
    while let Some(&control) = packed.split_off_first().filter(|_| output.len() <= most) {
        let (kind, low) = (usize::from(control >> 5), usize::from(control & 31));
        if kind == 0 {
            output.extend(packed.split_off(..=low)?);
            continue;
        }
        let len = 2 + kind + if kind == 7 { usize::from(*packed.split_off_first()?) } else { 0 };
        let start =
            output.len().checked_sub(1 + (low << 8 | usize::from(*packed.split_off_first()?)))?;
        (start..start + len).for_each(|at| output.push(output[at]));
    }
    Some(output)
}

/// Copies the part of a chunk that lies inside the array, one dimension a call.
fn place(array: &mut [u8], shape: &[usize], bytes: &[u8], chunk: &[usize], corner: &[usize]) {
    let (array_step, chunk_step) = (array.len() / shape[0], bytes.len() / chunk[0]);
    let targets = array[corner[0] * array_step..].chunks_exact_mut(array_step);
    for (target, source) in targets.zip(bytes.chunks_exact(chunk_step)) {
        match shape {
            [_] => target.copy_from_slice(source),
            _ => place(target, &shape[1..], source, &chunk[1..], &corner[1..]),
        }
    }
}
