//! NI's TDMS: segments that each may amend a list of channels, and then hold values for them.
//! Reference: NI, *TDMS File Format Internal Structure*.

use num_complex::Complex64;

use crate::Note;
use crate::collector::Collector;
use crate::cursor::Cursor;
use crate::datatype::Datatype;
use crate::error::{Problem, Result, fail, printable};
use crate::limits::check_length;
use crate::names::rate_of_period;
use crate::table::{Column, Table, Values};

pub(crate) const MAGIC: &[u8] = b"TDSm";

// A segment's table of contents.
const HAS_METADATA: usize = 0x02;
const NEW_LIST: usize = 0x04;
const INTERLEAVED: usize = 0x20;
const BIG_ENDIAN: usize = 0x40;
const DAQMX: usize = 0x80;

const STRING: usize = 0x20;
/// The file, its groups and its channels. Each segment looks through them.
const MOST_OBJECTS: usize = 1000;

#[derive(Default)]
struct Object {
    path: Vec<u8>,
    /// Its type's code, and its values and bytes in a chunk.
    index: (usize, usize, usize),
    has_data: bool,
    /// Real and imaginary parts in turn, if it is complex.
    values: Vec<f64>,
    is_complex: bool,
    rate: Option<f64>,
    is_unscaled: bool,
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
    let mut notes = Vec::new();
    while !file.rest.is_empty() {
        file.big_endian = false;
        if file.take(4)? != MAGIC {
            return Err(Problem::damaged("a TDMS segment does not begin where the last one says"));
        }
        let contents = file.uint(4)?;
        if contents & DAQMX != 0 {
            fail!("it holds raw DAQmx data, which is not read. Save the scaled samples.");
        }
        file.big_endian = contents & BIG_ENDIAN != 0;
        file.take(4)?;
        let (len, metadata_len) = (file.uint(8)?, file.uint(8)?);
        if len > file.rest.len() {
            notes.push(Note::Warning(
                "the last segment is cut short; its whole chunks were read.".into(),
            ));
        }
        let mut segment = file.part(len.min(file.rest.len()))?;
        let metadata = segment.part(metadata_len)?;
        if contents & NEW_LIST != 0 {
            list.clear();
        }
        if contents & HAS_METADATA != 0 {
            amend(metadata, &mut objects, &mut list)?;
        }
        chunks(segment, contents & INTERLEAVED != 0, &mut objects, &list, collector)?;
        collector.advance(bytes.len() - file.rest.len());
    }
    tables(objects, &notes, collector)
}

/// `list` is the order of the objects in this segment and the following ones.
fn amend(mut metadata: Cursor, objects: &mut Vec<Object>, list: &mut Vec<usize>) -> Result<()> {
    for _ in 0..metadata.uint(4)? {
        let path = string(&mut metadata)?;
        let at = objects.iter().position(|object| object.path == path).unwrap_or(objects.len());
        if at == MOST_OBJECTS {
            fail!("it has more than the limit of {MOST_OBJECTS} channels. Save two alone.");
        } else if at == objects.len() {
            objects.push(Object { path: path.to_vec(), ..Object::default() });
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
            property(&mut metadata, object)?;
        }
    }
    Ok(())
}

fn property(metadata: &mut Cursor, object: &mut Object) -> Result<()> {
    let (name, code) = (string(metadata)?, metadata.uint(4)?);
    if code == STRING {
        let text = string(metadata)?;
        object.is_complex |= name == b"NI_RF_WaveformType" && text.starts_with(b"InterleavedIQ");
        object.is_unscaled |= name == b"NI_Scaling_Status" && text == b"unscaled";
        return Ok(());
    }
    let (datatype, size) = datatype(code, metadata.big_endian)?;
    let bytes = metadata.take(size)?;
    let value = datatype.map_or(f64::NAN, |datatype| datatype.get(bytes, 0).re);
    let rate = match name {
        b"NI_RF_IQRate" => Some(value),
        // A step of 1 is LabVIEW's default.
        b"dt" | b"wf_increment" => (value < 1.0).then(|| rate_of_period(value)),
        _ => crate::names::sample_rate(&String::from_utf8_lossy(name), value),
    };
    object.rate = object.rate.or(rate.filter(|rate| rate.is_normal() && *rate > 0.0));
    Ok(())
}

fn chunks(
    segment: Cursor,
    is_interleaved: bool,
    objects: &mut [Object],
    list: &[usize],
    collector: &mut Collector,
) -> Result<()> {
    let list: Vec<_> = list
        .iter()
        .copied()
        .filter(|&at| objects[at].has_data && objects[at].index.2 > 0)
        .collect();
    // Interleaved values are chunks of one value for each channel.
    let share = |(_, count, bytes): (usize, usize, usize)| {
        if is_interleaved { (bytes / count.max(1)).max(1) } else { bytes }
    };
    let chunk_len =
        list.iter().fold(0, |sum: usize, &at| sum.saturating_add(share(objects[at].index)));
    let mut offset: usize = 0;
    for at in list {
        let object = &mut objects[at];
        let (start, len) = (offset, share(object.index));
        offset = start.saturating_add(len);
        if object.index.0 == STRING {
            continue;
        }
        let (Some(datatype), _) = datatype(object.index.0, segment.big_endian)? else { continue };
        object.is_complex |= datatype.complex;
        let numbers = len / datatype.number.size;
        for chunk in segment.rest.chunks_exact(chunk_len) {
            check_length(
                object.values.len().saturating_add(numbers) / if object.is_complex { 2 } else { 1 },
            )?;
            collector.reserve(1, numbers)?;
            object
                .values
                .extend((0..numbers).map(|index| datatype.number.get(&chunk[start..], index)));
        }
    }
    Ok(())
}

/// The group's name and the channel's, from `/'group'/'channel'`.
fn names(path: &[u8]) -> (String, String) {
    let path = String::from_utf8_lossy(path);
    let inner = path.strip_prefix("/'").and_then(|path| path.strip_suffix('\'')).unwrap_or("");
    let (group, channel) = inner.split_once("'/'").unwrap_or((inner, ""));
    (printable(&group.replace("''", "'")), printable(&channel.replace("''", "'")))
}

/// One table for each group and sample rate.
fn tables(objects: Vec<Object>, notes: &[Note], collector: &mut Collector) -> Result<()> {
    let rate_of = |path: &[u8]| {
        objects
            .iter()
            .rev()
            .filter(|object| path.starts_with(&object.path))
            .find_map(|object| object.rate)
    };
    let rates: Vec<_> = objects.iter().map(|object| rate_of(&object.path)).collect();
    let mut tables: Vec<Table> = Vec::new();
    for (object, sample_rate_hz) in
        objects.into_iter().zip(rates).filter(|(object, _)| !object.values.is_empty())
    {
        collector.count_item()?;
        let (name, heading) = names(&object.path);
        let at = tables
            .iter()
            .position(|table| table.name == name && table.sample_rate_hz == sample_rate_hz);
        let at = at.unwrap_or_else(|| {
            tables.push(Table { name, columns: Vec::new(), sample_rate_hz, notes: notes.to_vec() });
            tables.len() - 1
        });
        if object.is_unscaled {
            tables[at].notes.push(Note::Warning(format!(
                "{heading} was read without the scaling that the file states."
            )));
        }
        let values = match object.is_complex {
            true => Values::Complex(
                object
                    .values
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&[re, im]| Complex64::new(re, im))
                    .collect(),
            ),
            false => Values::Real(object.values),
        };
        tables[at].columns.push(Column { heading, values });
    }
    tables.into_iter().for_each(|table| collector.table(table));
    Ok(())
}
