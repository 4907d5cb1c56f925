//! Version 7.3: HDF5, with MATLAB's classes in attributes. Plain HDF5 files read the same way,
//! and so do Octave's, in which a variable is a group of its `type` and its `value`.

use num_complex::Complex64;

use super::MAX_CELLS;
use crate::collector::{Array, Collector};
use crate::cursor::{Cursor, c_string, element_count};
use crate::error::Result;
use crate::hdf5::{Dataset, Element, Hdf5, Object};
use crate::limits::{check_depth, check_length};

pub(crate) fn read(bytes: &[u8], collector: &mut Collector) -> Result<()> {
    let (file, root) = Hdf5::open(bytes)?;
    visit(&file, root, "", 0, collector)?;
    collector.require_something()
}

fn visit(
    file: &Hdf5,
    address: usize,
    name: &str,
    depth: usize,
    collector: &mut Collector,
) -> Result<()> {
    check_depth(depth)?;
    collector.count_item()?;
    let object = file.object(address)?;
    let path =
        |member: &str| if name.is_empty() { member.to_owned() } else { format!("{name}.{member}") };
    for attribute in object.attributes() {
        collector.rate(&path(&attribute.name), attribute.number.unwrap_or(f64::NAN));
    }
    if let Some(what) = non_numeric(&object) {
        collector.skip(name, what);
        return Ok(());
    } else if let Some(dataset) = object.dataset()? {
        return variable(file, &dataset, name, depth, collector);
    }
    let members = file.members(&object)?;
    if let [(first, kind), (second, value)] = &members[..]
        && [first, second] == ["type", "value"]
        && depth > 0
    {
        return octave_variable(file, [*kind, *value], name, depth, collector);
    }
    // `#refs#` and `#subsystem#` hold what cells and objects point to.
    for (member, address) in members.iter().filter(|(member, _)| !member.starts_with('#')) {
        if let Err(problem) = visit(file, *address, &path(member), depth + 1, collector) {
            collector.unreadable(&path(member), problem)?;
        }
    }
    Ok(())
}

fn octave_variable(
    file: &Hdf5,
    [kind, value]: [usize; 2],
    name: &str,
    depth: usize,
    collector: &mut Collector,
) -> Result<()> {
    let kind = match file.object(kind)?.dataset()? {
        Some(dataset) => c_string(&file.data(&dataset, collector)?),
        None => String::new(),
    };
    if kind.contains("string") || kind.contains("bool") || kind.contains("sparse") {
        collector.skip(name, "not an array of numbers");
    } else if kind == "cell" {
        for (member, address) in file.members(&file.object(value)?)?.iter().take(MAX_CELLS) {
            if let Some(index) =
                member.strip_prefix('_').and_then(|index| index.parse::<u16>().ok())
            {
                visit(
                    file,
                    *address,
                    &format!("{name}{{{}}}", u32::from(index) + 1),
                    depth + 1,
                    collector,
                )?;
            }
        }
    } else {
        return visit(file, value, name, depth + 1, collector);
    }
    Ok(())
}

fn non_numeric(object: &Object) -> Option<&'static str> {
    object.attributes().find_map(|attribute| {
        match (attribute.name.as_str(), c_string(attribute.bytes).as_str()) {
            ("MATLAB_class", "char") => Some("text"),
            ("MATLAB_class", "logical") => Some("true/false values"),
            ("MATLAB_empty" | "OCTAVE_EMPTY_MATRIX", _) => Some("empty"),
            ("MATLAB_sparse", _) => Some("a sparse matrix"),
            ("MATLAB_object_decode", _) => Some("a MATLAB object"),
            _ => None,
        }
    })
}

fn variable(
    file: &Hdf5,
    dataset: &Dataset,
    name: &str,
    depth: usize,
    collector: &mut Collector,
) -> Result<()> {
    let shape: Vec<usize> = dataset.shape.iter().rev().copied().collect();
    match dataset.element {
        Element::Other => collector.skip(name, "not an array of numbers"),
        Element::Reference if element_count(&shape) > MAX_CELLS => {
            collector.skip(name, "a large cell or struct array");
        }
        Element::Reference => {
            let data = file.data(dataset, collector)?;
            for (reference, index) in data.chunks_exact(dataset.size).zip(1..) {
                let address = Cursor::little_endian(reference).uint(8)?;
                visit(file, address, &format!("{name}{{{index}}}"), depth + 1, collector)?;
            }
        }
        Element::Numbers { .. } if collector.skip_unless_table(name, &shape) => {}
        Element::Numbers { re, im } => {
            check_length(shape.iter().copied().max().unwrap_or(0))?;
            let data = file.data(dataset, collector)?;
            let element = |index: usize| {
                let bytes = &data[index * dataset.size..];
                Complex64::new(re.get(bytes), im.map_or(0.0, |im| im.get(bytes)))
            };
            let complex = im.is_some();
            collector.array(Array {
                name,
                shape: &shape,
                column_major: true,
                complex,
                element: &element,
            })?;
        }
    }
    Ok(())
}
