//! Takes out the rows in which a stream carries no sample.

use super::logic::{is_bit, reals};
use super::{Column, Values};
use crate::names::{leaf, words};

const VALID: [&str; 5] = ["valid", "tvalid", "vld", "dv", "strobe"];
const READY: [&str; 3] = ["ready", "tready", "rdy"];

/// Wires whose names differ only in `valid` and `ready`.
struct Stream {
    /// The words of that name.
    name: Vec<String>,
    has_ready: bool,
    /// For each row, whether all of the wires are high.
    passes: Vec<bool>,
}

fn says(column: &Column, any: &[&str]) -> bool {
    words(leaf(&column.heading)).iter().any(|word| any.contains(&word.as_str()))
}

pub(super) fn is_wire(column: &Column) -> bool {
    says(column, &VALID) || says(column, &READY)
}

fn stream_name(heading: &str) -> Vec<String> {
    // A bit range is no part of it.
    let mut name = words(
        heading.split_once('[').filter(|_| heading.ends_with(']')).map_or(heading, |own| own.0),
    );
    name.retain(|word| !VALID.contains(&word.as_str()) && !READY.contains(&word.as_str()));
    name
}

/// The stream with the most words of `name`, and then with the fewest others.
fn nearest(streams: &[Stream], name: &[String]) -> Option<usize> {
    let likeness = |&at: &usize| {
        let own = &streams[at].name;
        let shared = own.iter().filter(|word| name.contains(word)).count();
        let leading = own.iter().zip(name).take_while(|(a, b)| a == b).count();
        let letters =
            own.concat().chars().zip(name.concat().chars()).take_while(|(a, b)| a == b).count();
        (shared, leading, letters, std::cmp::Reverse(own.len()))
    };
    (0..streams.len()).rev().max_by_key(likeness)
}

fn streams(columns: &[Column]) -> Vec<Stream> {
    let wires = |any: &'static [&str]| {
        columns.iter().filter(move |column| says(column, any) && is_bit(column))
    };
    let stream = |wire: &Column, has_ready: bool| Stream {
        name: stream_name(&wire.heading),
        has_ready,
        passes: reals(wire).iter().map(|&bit| bit == 1.0).collect(),
    };
    let mut streams: Vec<_> = wires(&VALID).map(|wire| stream(wire, false)).collect();
    let mut readies: Vec<_> = wires(&READY).map(|wire| (wire, stream(wire, true))).collect();
    readies.sort_by_key(|(_, ready)| streams.iter().all(|own| own.name != ready.name));
    for (wire, ready) in readies {
        // A plain `ready` without a `valid` may be a status, such as that of a clock.
        let is_axi = says(wire, &["tready"]);
        let own = nearest(&streams, &ready.name).map(|at| &mut streams[at]);
        match own.filter(|own| !own.has_ready && (own.name == ready.name || !is_axi)) {
            Some(own) if ready.passes.contains(&true) => {
                own.has_ready = true;
                own.passes.iter_mut().zip(ready.passes).for_each(|(passes, is)| *passes &= is);
            }
            None if is_axi => streams.push(ready),
            _ => {}
        }
    }
    streams
}

/// Keeps in each column the rows that pass in the stream that is named like it, and returns whether
/// any were left out.
pub(super) fn keep_transfers(columns: &mut [Column]) -> bool {
    let (streams, mut has_gaps) = (streams(columns), false);
    for column in columns {
        let own = nearest(&streams, &stream_name(&column.heading)).map(|at| &streams[at].passes);
        let Some(passes) = own.filter(|passes| passes.contains(&true)) else { continue };
        has_gaps |= passes.contains(&false);
        let mut passes = passes.iter();
        match &mut column.values {
            Values::Real(values) => values.retain(|_| passes.next() != Some(&false)),
            Values::Complex(values) => values.retain(|_| passes.next() != Some(&false)),
        }
    }
    has_gaps
}
