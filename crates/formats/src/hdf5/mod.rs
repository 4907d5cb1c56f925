//! HDF5's groups, attributes and numeric arrays.
//!
//! It is written here so that it obeys the [`limits`](crate::limits) and reads the complex numbers of
//! HDF5 2.0, which hdf5-pure 0.47 does not.
//! Reference: The HDF Group, *HDF5 File Format Specification*, version 3.

mod btree;
mod chunk_index;
mod dataset;
mod storage;

use std::cell::Cell;

pub(crate) use dataset::{Dataset, Element};

use crate::cursor::{Cursor, c_string};
use crate::error::{Problem, Result};

const MAGIC: &[u8] = b"\x89HDF\r\n\x1a\n";
/// An address that points nowhere.
const UNDEFINED: usize = usize::MAX;

// Types of header message.
const LINK_INFO: usize = 0x02;
const LINK: usize = 0x06;
const ATTRIBUTE: usize = 0x0c;
const CONTINUATION: usize = 0x10;
const SYMBOL_TABLE: usize = 0x11;
const ATTRIBUTE_INFO: usize = 0x15;

pub(crate) struct Hdf5<'a> {
    /// From the superblock on, which is where addresses count from.
    bytes: &'a [u8],
    /// Structures that may still be visited. Addresses can form loops; a sound file has none.
    visits: Cell<usize>,
}

/// The messages in an object's header, each with its type.
pub(crate) struct Object<'a>(Vec<(usize, Cursor<'a>)>);

pub(crate) fn recognise(bytes: &[u8]) -> bool {
    superblock(bytes).is_some()
}

fn superblock(bytes: &[u8]) -> Option<&[u8]> {
    let starts = [0].into_iter().chain((9..30).map(|bits| 1 << bits));
    starts.filter_map(|start| bytes.get(start..)).find(|rest| rest.starts_with(MAGIC))
}

fn unsupported(feature: &str) -> Problem {
    Problem(format!(
        "it uses {feature}, an HDF5 feature that is not read. Save it with MATLAB's `save -v7`, or \
         with `numpy.savez`."
    ))
}

fn garbled() -> Problem {
    Problem::damaged("the HDF5 structure is inconsistent")
}

impl<'a> Hdf5<'a> {
    /// The file and the address of its root group.
    pub fn open(bytes: &'a [u8]) -> Result<(Self, usize)> {
        let bytes = superblock(bytes).ok_or_else(garbled)?;
        let file = Self { bytes, visits: Cell::new(bytes.len() / 4) };
        let (sizes, root) = match file.at(8)?.uint(1)? {
            0 => (13, 64),
            1 => (13, 68),
            _ => (9, 36),
        };
        if file.at(sizes)?.take(2)? != [8, 8] {
            return Err(unsupported("addresses of other than 64 bits"));
        }
        let root = file.at(root)?.uint(8)?;
        Ok((file, root))
    }

    fn at(&self, address: usize) -> Result<Cursor<'a>> {
        self.spend()?;
        let beyond = || Problem::damaged("an address lies beyond the end");
        self.bytes.get(address..).map(Cursor::little_endian).ok_or_else(beyond)
    }

    fn spend(&self) -> Result<()> {
        self.visits.set(self.visits.get().checked_sub(1).ok_or_else(garbled)?);
        Ok(())
    }

    /// A cursor just after the signature that must stand at `address`.
    fn signed(&self, address: usize, signature: &[u8]) -> Result<Cursor<'a>> {
        let mut cursor = self.at(address)?;
        if cursor.take(4)? == signature { Ok(cursor) } else { Err(garbled()) }
    }

    pub fn object(&self, address: usize) -> Result<Object<'a>> {
        let mut cursor = self.at(address)?;
        let is_new = cursor.take(4)? == b"OHDR";
        let (len, type_len, flags_len) = if is_new {
            let flags = cursor.take(2)?[1];
            let optional = |flag: u8, len: usize| if flags & flag != 0 { len } else { 0 };
            cursor.take(optional(0x20, 16) + optional(0x10, 4))?;
            (cursor.uint(1 << (flags & 3))?, 1, 1 + optional(0x04, 2))
        } else {
            cursor.take(4)?;
            (cursor.part(8)?.uint(4)?, 2, 4)
        };

        let (mut blocks, mut messages) = (vec![cursor.part(len)?], Vec::new());
        while let Some(mut block) = blocks.pop() {
            while block.rest.len() >= type_len + 2 + flags_len {
                self.spend()?;
                let (kind, len) = (block.uint(type_len)?, block.uint(2)?);
                let is_shared = block.take(flags_len)?[0] & 2 != 0;
                let mut body = block.part(len)?;
                match kind {
                    ATTRIBUTE_INFO => {
                        let is_ordered = body.take(2)?[1] & 1 != 0;
                        body.take(if is_ordered { 2 } else { 0 })?;
                        messages
                            .extend(self.dense(body, 0)?.into_iter().map(|body| (ATTRIBUTE, body)));
                    }
                    _ if is_shared => return Err(unsupported("shared types")),
                    CONTINUATION => {
                        let (address, len) = (body.uint(8)?, body.uint(8)?);
                        blocks.push(match is_new {
                            true => self.signed(address, b"OCHK")?.part(len.saturating_sub(8))?,
                            false => self.at(address)?.part(len)?,
                        });
                    }
                    _ => messages.push((kind, body)),
                }
            }
        }
        Ok(Object(messages))
    }

    /// The names and addresses of a group's members.
    pub fn members(&self, group: &Object<'a>) -> Result<Vec<(String, usize)>> {
        let mut links: Vec<_> = group.messages(LINK).collect();
        if let Some(mut info) = group.message(LINK_INFO) {
            let is_ordered = info.take(2)?[1] & 1 != 0;
            info.take(if is_ordered { 8 } else { 0 })?;
            links.extend(self.dense(info, 4)?);
        }
        let mut members = Vec::new();
        for link in links {
            members.extend(hard_link(link)?);
        }
        // A dense group is in the order of its names' hashes.
        members.sort();
        let Some(mut table) = group.message(SYMBOL_TABLE) else { return Ok(members) };
        let tree = table.uint(8)?;
        let mut heap = self.signed(table.uint(8)?, b"HEAP")?;
        heap.take(20)?;
        let names = heap.uint(8)?;
        for (_, node) in self.leaves(tree, 8)? {
            let mut node = self.signed(node, b"SNOD")?;
            node.take(2)?;
            for _ in 0..node.uint(2)? {
                let mut entry = node.part(40)?;
                let name = c_string(self.at(names.saturating_add(entry.uint(8)?))?.rest);
                members.push((name, entry.uint(8)?));
            }
        }
        members.retain(|(_, address)| *address != UNDEFINED);
        Ok(members)
    }

    /// The keys and addresses at the foot of a version 1 B-tree, from left to right.
    fn leaves(&self, root: usize, key_len: usize) -> Result<Vec<(Cursor<'a>, usize)>> {
        let (mut nodes, mut leaves) = (std::collections::VecDeque::from([root]), Vec::new());
        while let Some(address) = nodes.pop_front() {
            let mut node = self.signed(address, b"TREE")?;
            let (level, entries) = (node.take(2)?[1], node.uint(2)?);
            node.take(16)?;
            for _ in 0..entries {
                self.spend()?;
                let (key, child) = (node.part(key_len)?, node.uint(8)?);
                if level == 0 { leaves.push((key, child)) } else { nodes.push_back(child) }
            }
        }
        Ok(leaves)
    }
}

fn hard_link(mut link: Cursor) -> Result<Option<(String, usize)>> {
    let flags = link.take(2)?[1];
    let optional = |flag: u8, len: usize| if flags & flag != 0 { len } else { 0 };
    let kind = link.uint(optional(0x08, 1))?;
    link.take(optional(0x04, 8) + optional(0x10, 1))?;
    let len = link.uint(1 << (flags & 3))?;
    let name = c_string(link.take(len)?);
    Ok(if kind == 0 { Some((name, link.uint(8)?)) } else { None })
}

impl<'a> Object<'a> {
    fn messages(&self, kind: usize) -> impl Iterator<Item = Cursor<'a>> {
        self.0.iter().filter(move |message| message.0 == kind).map(|message| message.1)
    }

    fn message(&self, kind: usize) -> Option<Cursor<'a>> {
        self.messages(kind).next()
    }

    /// Those that can be read.
    pub fn attributes(&self) -> impl Iterator<Item = Attribute<'a>> {
        let read = |mut message: Cursor<'a>| -> Result<_> {
            let version = message.take(2)?[0];
            let lens = [message.uint(2)?, message.uint(2)?, message.uint(2)?];
            message.take(usize::from(version >= 3))?;
            let padded = |len: usize| if version == 1 { len.next_multiple_of(8) } else { len };
            let [name, datatype, dataspace] = lens.map(padded);
            let (name, mut datatype) = (c_string(message.take(name)?), message.part(datatype)?);
            message.take(dataspace)?;
            let number = dataset::first_number(datatype, message.rest);
            datatype.take(4)?;
            let bytes = message.rest.get(..datatype.uint(4)?).unwrap_or(message.rest);
            Ok(Attribute { name, bytes, number })
        };
        self.messages(ATTRIBUTE).filter_map(move |message| read(message).ok())
    }
}

/// Its first element, that is.
pub(crate) struct Attribute<'a> {
    pub name: String,
    pub bytes: &'a [u8],
    pub number: Option<f64>,
}
