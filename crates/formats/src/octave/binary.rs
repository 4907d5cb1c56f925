//! Each variable is its name, its type's name, and data whose length only the type tells.

use super::child;
use crate::collector::{Array, Collector};
use crate::cursor::{Cursor, c_string, element_count};
use crate::datatype::Datatype;
use crate::error::{Problem, Result, fail, printable};
use crate::limits::check_depth;
use crate::number::{Kind, Number};

pub(crate) const MAGIC: &[u8] = b"Octave-1-";

pub(crate) fn read(bytes: &[u8], collector: &mut Collector) -> Result<()> {
    let mut cursor = Cursor::little_endian(bytes);
    cursor.big_endian = cursor.take(MAGIC.len() + 2)?[MAGIC.len()] == b'B';
    while !cursor.rest.is_empty() {
        variable(&mut cursor, "", 0, 0, collector)?;
    }
    Ok(())
}

fn string(cursor: &mut Cursor) -> Result<String> {
    let len = cursor.uint(4)?;
    Ok(printable(&c_string(cursor.take(len)?)))
}

/// The number of dimensions is stored negated.
fn shape(cursor: &mut Cursor) -> Result<Vec<usize>> {
    match (cursor.uint(4)? as u32).wrapping_neg() {
        rank @ 1..=32 => (0..rank).map(|_| cursor.uint(4)).collect(),
        _ => Err(Problem::damaged("an array's shape cannot be read")),
    }
}

/// Integers are stored as their type says. Floats name their storage, which may be narrower.
fn storage(cursor: &mut Cursor, kind: &str) -> Result<Datatype> {
    let first = kind.split(' ').next().unwrap_or(kind);
    let (stored, size) = match first.split_once("int") {
        Some((sign, bits)) => {
            (if sign == "u" { Kind::Unsigned } else { Kind::Signed }, bits.parse().unwrap_or(0) / 8)
        }
        None => match cursor.uint(1)? {
            code @ 0..=2 => (Kind::Unsigned, 1 << code),
            code @ 3..=5 => (Kind::Signed, 1 << (code - 3)),
            code @ 6..=7 => (Kind::Float, 4 << (code - 6)),
            _ => (Kind::Float, 0),
        },
    };
    let number = Number::new(stored, size, cursor.big_endian);
    let number = number.ok_or_else(|| Problem::damaged("a type of number is unknown"))?;
    Ok(Datatype { number, complex: kind.contains("complex") })
}

fn numbers<'a>(cursor: &mut Cursor<'a>, kind: &str, count: usize) -> Result<(Datatype, &'a [u8])> {
    let datatype = storage(cursor, kind)?;
    Ok((datatype, cursor.take(count.saturating_mul(datatype.size()))?))
}

fn variable(
    cursor: &mut Cursor,
    parent: &str,
    number: usize,
    depth: usize,
    collector: &mut Collector,
) -> Result<()> {
    check_depth(depth)?;
    collector.count_item()?;
    let name = child(parent, &string(cursor)?, number);
    // Its documentation, whether it is global, and a mark that the type's name follows.
    string(cursor)?;
    cursor.take(2)?;
    let kind = string(cursor)?;
    let members = match kind.as_str() {
        "scalar struct" => cursor.uint(4)?,
        "struct" => shape(cursor).and_then(|_| cursor.uint(4))?,
        "cell" => element_count(&shape(cursor)?),
        "range" | "double_range" => {
            let (datatype, data) = numbers(cursor, &kind, 3)?;
            collector.ramp(&name, Some(datatype.get(data, 2).re));
            0
        }
        _ if skip(cursor, &kind)? => {
            collector.skip(&name, "not an array of numbers");
            0
        }
        _ if kind.ends_with("scalar")
            || kind.ends_with("matrix") && !kind.contains("permutation") =>
        {
            let shape = if kind.ends_with("scalar") { Vec::new() } else { shape(cursor)? };
            let (datatype, data) = numbers(cursor, &kind, element_count(&shape))?;
            let (complex, element) = (datatype.complex, &|index| datatype.get(data, index));
            collector.array(Array {
                name: &name,
                shape: &shape,
                column_major: true,
                complex,
                element,
            })?;
            0
        }
        _ => fail!(
            "{} is of the type “{kind}”, which cannot be passed over. Save only the signals, or use `save -v7`.",
            printable(&name)
        ),
    };
    (1..=members).try_for_each(|number| variable(cursor, &name, number, depth + 1, collector))
}

/// Passes over what is no signal, and returns whether this kind is such.
fn skip(cursor: &mut Cursor, kind: &str) -> Result<bool> {
    match kind {
        "bool" => drop(cursor.take(1)?),
        _ if kind == "bool matrix" || kind.ends_with("string") => {
            let len = element_count(&shape(cursor)?);
            cursor.take(len)?;
        }
        _ if kind.ends_with("diagonal matrix") => {
            let len = cursor.uint(4)?.min(cursor.uint(4)?);
            numbers(cursor, kind, len)?;
        }
        "sparse matrix" | "sparse complex matrix" => {
            cursor.take(8)?;
            let (columns, used) = (cursor.uint(4)?, cursor.uint(4)?);
            cursor.take(columns.saturating_add(used).saturating_add(1).saturating_mul(4))?;
            numbers(cursor, kind, used)?;
        }
        // What an anonymous function has captured follows it, and is read as further variables.
        "function handle" => {
            if string(cursor)?.starts_with("@<anonymous>") {
                string(cursor)?;
            }
        }
        _ => return Ok(false),
    }
    Ok(true)
}
