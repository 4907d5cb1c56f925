//! NI's TDMS: segments that each may amend a list of channels, and then hold values for them.
//! Reference: NI, *TDMS File Format Internal Structure*, and npTDMS where that is silent.

mod properties;

use num_complex::Complex64;
use properties::{Properties, Scale, Value};

use crate::Note;
use crate::collector::Collector;
use crate::cursor::Cursor;
use crate::datatype::Datatype;
use crate::error::{Problem, Result, fail, printable_name};
use crate::limits::check_length;
use crate::table::{Column, Table, Values};

pub(crate) const MAGIC: &[u8] = b"TDSm";

// A segment's table of contents.
const HAS_METADATA: usize = 0x02;
const NEW_LIST: usize = 0x04;
const INTERLEAVED: usize = 0x20;
const BIG_ENDIAN: usize = 0x40;
const DAQMX: usize = 0x80;

/// The bytes of a segment before its metadata.
const LEAD_IN: usize = 28;
const STRING: usize = 0x20;
/// The file, its groups and its channels. Each segment looks through them.
const MOST_OBJECTS: usize = 1000;

#[derive(Default)]
struct Object<'a> {
    path: &'a [u8],
    /// Its type's code, and its values and bytes in a chunk.
    index: (usize, usize, usize),
    has_data: bool,
    /// Real and imaginary parts in turn, if it is complex.
    values: Vec<f64>,
    is_complex: bool,
    properties: Properties<'a>,
}

/// The type of a number, and the size of any value but a string.
fn datatype(code: usize, big_endian: bool) -> Result<(Option<Datatype>, usize)> {
    let name = match code {
        1..=8 => ["ri8", "ri16", "ri32", "ri64", "ru8", "ru16", "ru32", "ru64"][code - 1],
        9 | 0x19 => "rf32",
        10 | 0x1a => "rf64",
        0x08_000c => "cf32",
        0x10_000d => "cf64",
        0x21 => return Ok((None, 1)),
        0x44 => return Ok((None, 16)),
        _ => fail!(
            "it holds values of TDMS type {code:#x}, which is not read. Save them as doubles."
        ),
    };
    let mut datatype = Datatype::parse(name).expect("the names are valid");
    datatype.number.big_endian = big_endian;
    Ok((Some(datatype), datatype.size()))
}

fn string<'a>(cursor: &mut Cursor<'a>) -> Result<&'a [u8]> {
    let len = cursor.uint(4)?;
    cursor.take(len)
}

pub(crate) fn read(bytes: &[u8], collector: &mut Collector) -> Result<()> {
    let (mut file, mut objects, mut list) = (Cursor::little_endian(bytes), Vec::new(), Vec::new());
    let mut is_cut = false;
    while !file.rest.is_empty() {
        if !file.rest.iter().zip(MAGIC).all(|(byte, magic)| byte == magic) {
            return Err(Problem::damaged("a TDMS segment does not begin where the last one says"));
        }
        is_cut = file.rest.len() < LEAD_IN;
        if is_cut {
            break;
        }
        file.big_endian = false;
        file.take(MAGIC.len())?;
        let contents = file.uint(4)?;
        if contents & DAQMX != 0 {
            fail!("it holds raw DAQmx data, which is not read. Save the scaled samples.");
        }
        file.big_endian = contents & BIG_ENDIAN != 0;
        file.take(4)?;
        let (len, metadata_len) = (file.uint(8)?, file.uint(8)?);
        is_cut = len > file.rest.len();
        if is_cut && metadata_len > file.rest.len() {
            break;
        }
        let mut segment = file.part(len.min(file.rest.len()))?;
        let metadata = segment.part(metadata_len)?;
        if contents & HAS_METADATA != 0 {
            if contents & NEW_LIST != 0 {
                list.clear();
            }
            amend(metadata, &mut objects, &mut list, collector)?;
        }
        let layout = Layout { is_interleaved: contents & INTERLEAVED != 0, is_cut };
        chunks(segment, layout, &mut objects, &list, collector)?;
        collector.advance(bytes.len() - file.rest.len());
    }
    if is_cut && objects.iter().all(|object| object.values.is_empty()) {
        return Err(Problem::damaged("the file ends before its first sample"));
    }
    let cut =
        || Note::Warning("the last segment is cut short; what there is of it was read.".into());
    tables(objects, is_cut.then(cut).as_slice(), collector)
}

/// `list` is the order of the objects in this segment and the following ones.
fn amend<'a>(
    mut metadata: Cursor<'a>,
    objects: &mut Vec<Object<'a>>,
    list: &mut Vec<usize>,
    collector: &mut Collector,
) -> Result<()> {
    for _ in 0..metadata.uint(4)? {
        let path = string(&mut metadata)?;
        let at = objects.iter().position(|object| object.path == path).unwrap_or(objects.len());
        if at == MOST_OBJECTS {
            fail!("it has more than the limit of {MOST_OBJECTS} channels. Save two alone.");
        } else if at == objects.len() {
            objects.push(Object { path, ..Object::default() });
        }
        if !list.contains(&at) {
            list.push(at);
        }
        let (object, index) = (&mut objects[at], metadata.uint(4)?);
        object.has_data = index != 0xffff_ffff;
        // An index of no length means the last one again.
        if object.has_data && index != 0 {
            let (code, _, count) = (metadata.uint(4)?, metadata.uint(4)?, metadata.uint(8)?);
            let bytes = match code {
                STRING => metadata.uint(8)?,
                _ => count.saturating_mul(datatype(code, false)?.1),
            };
            object.index = (code, count, bytes);
        }
        for _ in 0..metadata.uint(4)? {
            let name = string(&mut metadata)?;
            if object.properties.0.insert(name, value(&mut metadata)?).is_none() {
                collector.reserve_unpacked(2 * size_of::<(&[u8], Value)>())?;
            }
        }
    }
    Ok(())
}

fn value<'a>(metadata: &mut Cursor<'a>) -> Result<Value<'a>> {
    let code = metadata.uint(4)?;
    if code == STRING {
        return string(metadata).map(Value::Text);
    }
    let (datatype, size) = datatype(code, metadata.big_endian)?;
    let bytes = metadata.take(size)?;
    Ok(Value::Number(datatype.map_or(f64::NAN, |datatype| datatype.get(bytes, 0).re)))
}

#[derive(Clone, Copy)]
struct Layout {
    is_interleaved: bool,
    /// Whether the file ends inside the segment.
    is_cut: bool,
}

fn chunks(
    segment: Cursor,
    Layout { is_interleaved, is_cut }: Layout,
    objects: &mut [Object],
    list: &[usize],
    collector: &mut Collector,
) -> Result<()> {
    let has_data = |&at: &usize| objects[at].has_data && objects[at].index.2 > 0;
    let list: Vec<_> = list.iter().copied().filter(has_data).collect();
    // Interleaved values are chunks of one value for each channel.
    let share = |&at: &usize| match objects[at].index {
        (_, count, bytes) if is_interleaved => (1, (bytes / count.max(1)).max(1)),
        (_, count, bytes) => (count, bytes),
    };
    let shares: Vec<_> = list.iter().map(share).collect();
    let chunk_len = shares.iter().fold(0, |sum: usize, (_, bytes)| sum.saturating_add(*bytes));
    let has_text = list.iter().any(|&at| objects[at].index.0 == STRING);
    for chunk in segment.rest.chunks(chunk_len.max(1)) {
        let is_short = chunk.len() < chunk_len;
        // Nothing says where the channels of such a chunk begin.
        if list.is_empty() || is_short && (has_text || is_interleaved) {
            break;
        }
        let mut rest = chunk;
        for (&at, &(count, bytes)) in list.iter().zip(&shares) {
            // A short chunk has fewer values of each channel, unless it is the file that ends.
            let len = match is_short && !is_cut {
                true => {
                    let fewer = count as u128 * chunk.len() as u128 / chunk_len as u128;
                    (fewer as usize).saturating_mul(bytes / count.max(1))
                }
                false => bytes,
            };
            let own;
            (own, rest) = rest.split_at(len.min(rest.len()));
            append(&mut objects[at], own, segment.big_endian, collector)?;
        }
    }
    Ok(())
}

fn append(
    object: &mut Object,
    bytes: &[u8],
    big_endian: bool,
    collector: &mut Collector,
) -> Result<()> {
    if object.index.0 == STRING {
        return Ok(());
    }
    let (Some(datatype), size) = datatype(object.index.0, big_endian)? else { return Ok(()) };
    object.is_complex |= datatype.complex;
    let numbers = bytes.len() / size * (size / datatype.number.size);
    collector.reserve(1, numbers)?;
    object.values.extend((0..numbers).map(|index| datatype.number.get(bytes, index)));
    Ok(())
}

/// The group's name and the channel's, from `/'group'/'channel'`. A quote in a name is doubled.
fn names(path: &[u8]) -> [String; 2] {
    let path = String::from_utf8_lossy(path);
    let (mut names, mut is_quoted) = (Vec::<String>::new(), false);
    let mut chars = path.chars().peekable();
    while let Some(c) = chars.next() {
        if c == '\'' && !(is_quoted && chars.next_if_eq(&c).is_some()) {
            is_quoted = !is_quoted;
            names.extend((is_quoted && names.len() < 2).then(String::new));
        } else if let Some(name) = names.last_mut().filter(|_| is_quoted) {
            name.push(c);
        }
    }
    [0, 1].map(|at| names.get(at).map_or(String::new(), |name| printable_name(name)))
}

/// One table for each group and sample rate.
fn tables(mut objects: Vec<Object>, notes: &[Note], collector: &mut Collector) -> Result<()> {
    let names: Vec<_> = objects.iter().map(|object| names(object.path)).collect();
    let mut tables: Vec<Table> = Vec::new();
    for (at, [group, channel]) in names.iter().enumerate() {
        let stored = std::mem::take(&mut objects[at].values);
        if stored.is_empty() {
            continue;
        }
        collector.count_item()?;
        // What a channel does not say, its group or the file may.
        let owner = |group: &str| names.iter().position(|own| own[0] == group && own[1].is_empty());
        let owners = [Some(at), owner(group), owner("")].into_iter().flatten();
        let owners: Vec<_> = owners.map(|at| &objects[at].properties).collect();
        let sample_rate_hz = owners.iter().find_map(|properties| properties.sample_rate());
        let is_own = |table: &Table| table.name == *group && table.sample_rate_hz == sample_rate_hz;
        let place = tables.iter().position(is_own).unwrap_or_else(|| {
            let (name, notes) = (group.clone(), notes.to_vec());
            tables.push(Table { name, sample_rate_hz, notes, ..Table::default() });
            tables.len() - 1
        });
        let scale = owners.iter().find_map(|own| Some(own.scale(own.last_scale()?)));
        if matches!(scale, Some(None)) {
            tables[place].notes.push(Note::Warning(format!(
                "{channel} was read without the scaling that the file states."
            )));
        }
        let values = scaled(stored, &objects[at], scale.flatten());
        check_length(values.len())?;
        tables[place].columns.push(Column { heading: channel.clone(), values });
    }
    tables.into_iter().for_each(|table| collector.table(table));
    Ok(())
}

fn scaled(mut stored: Vec<f64>, object: &Object, scale: Option<Scale>) -> Values {
    let apply = |value: Complex64| scale.as_ref().map_or(value, |scale| scale.apply(value));
    let pairs = |parts: &[f64]| -> Vec<_> {
        parts.as_chunks().0.iter().map(|&[re, im]| Complex64::new(re, im)).collect()
    };
    if object.is_complex {
        return Values::Complex(pairs(&stored).into_iter().map(apply).collect());
    }
    stored.iter_mut().for_each(|value| *value = apply((*value).into()).re);
    match object.properties.is_interleaved_iq() {
        true => Values::Complex(pairs(&stored)),
        false => Values::Real(stored),
    }
}
