//! The shape and the type of an array.

use super::{Object, garbled};
use crate::cursor::{Cursor, c_string};
use crate::error::Result;
use crate::number::{Kind, Number};

// Types of header message.
const DATASPACE: usize = 0x01;
const DATATYPE: usize = 0x03;
const LAYOUT: usize = 0x08;
const FILTERS: usize = 0x0b;

// Classes of datatype.
const INTEGER: u8 = 0;
const FLOAT: u8 = 1;
const COMPOUND: u8 = 6;
const REFERENCE: u8 = 7;
const COMPLEX: u8 = 11;

pub(crate) struct Dataset<'a> {
    /// The last index varies fastest.
    pub shape: Vec<usize>,
    /// The shape that it may grow to.
    pub(super) largest: Vec<usize>,
    pub element: Element,
    /// Bytes in an element; at least 1.
    pub size: usize,
    pub(super) layout: Cursor<'a>,
    pub(super) filters: Option<Cursor<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Element {
    Numbers {
        re: Field,
        im: Option<Field>,
    },
    /// The address of another object.
    Reference,
    Other,
}

/// A number that is known to lie within its element.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    number: Number,
    offset: usize,
}

impl Field {
    pub fn get(self, element: &[u8]) -> f64 {
        self.number.get(&element[self.offset..], 0)
    }
}

impl<'a> Object<'a> {
    /// `None` for a group.
    pub fn dataset(&self) -> Result<Option<Dataset<'a>>> {
        let [Some(mut space), Some(mut datatype), Some(layout)] =
            [DATASPACE, DATATYPE, LAYOUT].map(|kind| self.message(kind))
        else {
            return Ok(None);
        };
        let &[version, rank, flags, kind] = space.take(4)? else { return Err(garbled()) };
        space.take(if version == 1 { 4 } else { 0 })?;
        let is_null = version > 1 && kind == 2;
        let mut sides = || (0..rank).map(|_| space.uint(8)).collect::<Result<Vec<_>>>();
        let shape = if is_null { vec![0] } else { sides()? };
        let largest = if flags & 1 != 0 && !is_null { sides()? } else { shape.clone() };

        let head = TypeHead::read(&mut datatype)?;
        let element = match (head.class, head.number()) {
            (_, Some(number)) => Element::Numbers { re: Field { number, offset: 0 }, im: None },
            (COMPOUND, _) => complex(&head, datatype)?.unwrap_or(Element::Other),
            (COMPLEX, _) => match TypeHead::read(&mut datatype)?.number() {
                Some(number) if 2 * number.size == head.size => {
                    let [re, im] = [0, number.size].map(|offset| Field { number, offset });
                    Element::Numbers { re, im: Some(im) }
                }
                _ => Element::Other,
            },
            (REFERENCE, _) if head.size == 8 => Element::Reference,
            _ => Element::Other,
        };
        let (size, filters) = (head.size.max(1), self.message(FILTERS));
        Ok(Some(Dataset { shape, largest, element, size, layout, filters }))
    }
}

/// The value of an attribute with this datatype, if it is a number.
pub(super) fn first_number(mut datatype: Cursor, value: &[u8]) -> Option<f64> {
    let number = TypeHead::read(&mut datatype).ok()?.number()?;
    (value.len() >= number.size).then(|| number.get(value, 0))
}

struct TypeHead {
    class: u8,
    version: u8,
    bits: usize,
    size: usize,
}

impl TypeHead {
    fn read(cursor: &mut Cursor) -> Result<Self> {
        let first = cursor.take(1)?[0];
        Ok(Self {
            class: first & 15,
            version: first >> 4,
            bits: cursor.uint(3)?,
            size: cursor.uint(4)?,
        })
    }

    fn number(&self) -> Option<Number> {
        let kind = match self.class {
            INTEGER if self.bits & 8 != 0 => Kind::Signed,
            INTEGER => Kind::Unsigned,
            FLOAT => Kind::Float,
            _ => return None,
        };
        Number::new(kind, self.size, self.bits & 1 != 0)
    }
}

/// A compound of two numbers called `real` and `imag` (MATLAB), `r` and `i` (h5py), or `i` and `q`.
fn complex(head: &TypeHead, mut cursor: Cursor) -> Result<Option<Element>> {
    if head.bits & 0xffff != 2 || head.size > 32 {
        return Ok(None);
    }
    let mut member = || -> Result<Option<(String, Field)>> {
        let name = c_string(cursor.rest);
        cursor.take((name.len() + 1).next_multiple_of(if head.version < 3 { 8 } else { 1 }))?;
        let offset = cursor.uint(if head.version < 3 { 4 } else { 1 })?;
        cursor.take(if head.version == 1 { 28 } else { 0 })?;
        let Some(number) = TypeHead::read(&mut cursor)?.number() else { return Ok(None) };
        cursor.take(if number.kind == Kind::Float { 12 } else { 4 })?;
        let fits = offset.saturating_add(number.size) <= head.size;
        Ok(fits.then(|| (name.to_lowercase(), Field { number, offset })))
    };
    let Some((first, a)) = member()? else { return Ok(None) };
    let Some((second, b)) = member()? else { return Ok(None) };
    let are_parts = |re: &str, im: &str| {
        [("real", "imag"), ("re", "im"), ("r", "i"), ("i", "q")].contains(&(re, im))
    };
    Ok(match (are_parts(&first, &second), are_parts(&second, &first)) {
        (true, _) => Some(Element::Numbers { re: a, im: Some(b) }),
        (_, true) => Some(Element::Numbers { re: b, im: Some(a) }),
        _ => None,
    })
}
