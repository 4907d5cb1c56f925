//! Decides which columns of a table are time, and which make up a signal.

mod axis;
mod beats;
mod circuit;
mod handshake;
mod logic;
mod parts;
mod swept;

pub(crate) use axis::{is_time, period, ramp_step};
pub(crate) use beats::Beats;
pub(crate) use circuit::quantities;
use num_complex::Complex64;
pub(crate) use parts::join_named;

use crate::names::{lone_parts, part};
use crate::{Note, ReadOptions, Signal, Words};

pub(crate) enum Values {
    Real(Vec<f64>),
    Complex(Vec<Complex64>),
}

impl Values {
    pub fn len(&self) -> usize {
        match self {
            Self::Real(values) => values.len(),
            Self::Complex(values) => values.len(),
        }
    }
}

pub(crate) struct Column {
    /// Empty if the column has no heading.
    pub heading: String,
    pub values: Values,
}

#[derive(Default)]
pub(crate) struct Table {
    /// Empty if the table is the whole file.
    pub name: String,
    pub columns: Vec<Column>,
    pub sample_rate_hz: Option<f64>,
    pub notes: Vec<Note>,
    pub beats: Vec<Beats>,
}

/// A real column, which may be half of a complex signal.
pub(crate) struct Half {
    /// Everything but the samples.
    pub signal: Signal,
    pub values: Vec<f64>,
    /// Its number in the table, from 1.
    pub column: usize,
}

impl Half {
    pub fn into_real_signal(self) -> Signal {
        Signal { samples: self.values.into_iter().map(Complex64::from).collect(), ..self.signal }
    }
}

impl Table {
    /// The complex signals from left to right, and the real column that found no partner.
    pub fn into_signals(mut self, file: &str, options: &ReadOptions) -> (Vec<Signal>, Vec<Half>) {
        let had_s21 = self.resolve_s21();
        if self.is_real() && self.is_sweep() {
            let columns = self.into_columns(file).into_iter();
            return (columns.map(Half::into_real_signal).collect(), Vec::new());
        }
        // The other columns of these are in other variables.
        if self.is_real() && (had_s21 || self.is_several_sweeps()) {
            return (Vec::new(), self.into_columns(file));
        }
        let flags = logic::flags(&mut self);
        self.columns.iter_mut().for_each(|column| logic::drop_bit_range(&mut column.heading));
        // `_i` also ends the names of instances and ports, so only a partner shows that it means I.
        let headings: Vec<_> = self.columns.iter().map(|column| column.heading.clone()).collect();
        let is_part = |(heading, is_lone): (&String, bool)| !is_lone && part(heading).is_some();
        let are_parts: Vec<_> = headings.iter().zip(lone_parts(&headings)).map(is_part).collect();
        let mut in_a_row = vec![1; self.columns.len()];
        for beats in std::mem::take(&mut self.beats) {
            let at = beats.column;
            in_a_row[at] = beats.spread(&mut self.columns[at], are_parts[at]);
        }
        let stated_rate = self.sample_rate_hz;
        let axes = axis::find(&mut self, flags);
        let columns = std::mem::take(&mut self.columns).into_iter().zip(1..);
        let columns: Vec<_> = columns.filter(|(_, number)| !axes.contains(&(number - 1))).collect();
        let count = columns.len();

        let (mut signals, mut halves) = (Vec::new(), Vec::new());
        for (mut own, column) in columns {
            let (mut in_a_row, mut packed) = (in_a_row[column - 1], None);
            match options.words {
                Some(Words::Plain) => {}
                _ if are_parts[column - 1] => in_a_row *= logic::unpack_part(&mut own),
                _ => packed = logic::unpack(&mut own, options.q_first),
            }
            let Column { heading, values } = own;
            // A time column counts rows.
            let of_rows = self.sample_rate_hz.map(|rate| rate * in_a_row as f64);
            let signal = Signal {
                name: heading,
                file: file.to_owned(),
                samples: Vec::new(),
                sample_rate_hz: stated_rate.or(of_rows),
                notes: self
                    .notes
                    .iter()
                    .cloned()
                    .chain(beats::note(in_a_row))
                    .chain(packed)
                    .collect(),
            };
            match values {
                Values::Complex(samples) => {
                    signals.push((vec![column], Signal { samples, ..signal }))
                }
                Values::Real(values) => halves.push(Half { signal, values, column }),
            }
        }
        signals.extend(parts::join_named(&mut halves, |signal| signal.name.clone()));
        signals.extend(parts::join_neighbours(&mut halves));
        signals.sort_by_key(|(columns, _)| columns[0]);

        let qualify = |name: &str, columns: &[usize]| match name {
            "" if columns.len() == count => self.name.clone(),
            _ => qualified(&self.name, name, columns),
        };
        for half in &mut halves {
            half.signal.name = qualify(&half.signal.name, &[half.column]);
        }
        let named = |(columns, signal): (Vec<usize>, Signal)| Signal {
            name: qualify(&signal.name, &columns),
            ..signal
        };
        (signals.into_iter().map(named).collect(), halves)
    }
}

fn qualified(table: &str, name: &str, columns: &[usize]) -> String {
    match (table, name) {
        (_, "") => format!("{table}{columns:?}").replace(", ", ","),
        ("", _) => name.to_owned(),
        _ => format!("{table}.{name}"),
    }
}
