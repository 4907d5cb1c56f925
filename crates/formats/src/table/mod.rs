//! Decides which columns of a table are time, and which make up a signal.

mod axis;
mod logic;
mod parts;

pub(crate) use axis::{is_time, period, ramp_step};
use num_complex::Complex64;
pub(crate) use parts::join_named;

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
        let flags = logic::flags(&mut self);
        let axes = axis::find(&mut self, flags);
        let columns = std::mem::take(&mut self.columns).into_iter().zip(1..);
        let columns: Vec<_> = columns.filter(|(_, number)| !axes.contains(&(number - 1))).collect();
        let count = columns.len();

        let (mut signals, mut halves) = (Vec::new(), Vec::new());
        for (mut own, column) in columns {
            logic::drop_bit_range(&mut own.heading);
            let may_be_packed = options.words != Some(Words::Plain);
            let packed = may_be_packed.then(|| logic::unpack(&mut own, options.q_first)).flatten();
            let Column { heading, values } = own;
            let signal = Signal {
                name: heading,
                file: file.to_owned(),
                samples: Vec::new(),
                sample_rate_hz: self.sample_rate_hz,
                notes: self.notes.iter().cloned().chain(packed).collect(),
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

        let qualify = |name: &str, columns: &[usize]| match (self.name.as_str(), name) {
            (table, "") if columns.len() == count => table.to_owned(),
            (table, "") => format!("{table}{columns:?}").replace(", ", ","),
            ("", name) => name.to_owned(),
            (table, name) => format!("{table}.{name}"),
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
