//! Tables that hold a sweep of powers, or a part of one, and whose columns so stay apart.

use num_complex::Complex64;

use super::{Column, Half, Table, Values, logic, qualified};
use crate::names::{Part, part};
use crate::{Signal, sweep};

impl Table {
    /// Puts gain and phase in the place of a complex S21, and says whether there was one.
    pub(super) fn resolve_s21(&mut self) -> bool {
        let is_s21 = |own: &Column| {
            sweep::is_s21(if own.heading.is_empty() { &self.name } else { &own.heading })
        };
        let find = |wanted: Part| {
            let is_part = |own: &Column| part(&own.heading).is_some_and(|own| own.0 == wanted);
            self.columns.iter().position(|own| is_s21(own) && is_part(own))
        };
        let whole = self.columns.iter().enumerate().find_map(|(at, own)| match &own.values {
            Values::Complex(values) if is_s21(own) => Some((at, values.clone())),
            _ => None,
        });
        let (places, s21) = match (whole, find(Part::Real).zip(find(Part::Imaginary))) {
            (Some((at, values)), _) => ([at, self.columns.len()], values),
            (None, Some((re, im))) => {
                let parts =
                    logic::reals(&self.columns[re]).iter().zip(logic::reals(&self.columns[im]));
                ([re, im], parts.map(|(&re, &im)| Complex64::new(re, im)).collect())
            }
            (None, None) => return false,
        };
        let headings = self.columns.iter().map(|own| own.heading.as_str());
        if !sweep::may_be_swept(headings, s21.len()) {
            return false;
        }
        for (at, (heading, values)) in places.into_iter().zip(sweep::gain_and_phase(&s21)) {
            let column = Column { heading: heading.into(), values: Values::Real(values) };
            match self.columns.get_mut(at) {
                Some(own) => *own = column,
                None => self.columns.push(column),
            }
        }
        true
    }

    pub(super) fn is_real(&self) -> bool {
        self.columns.iter().all(|own| matches!(own.values, Values::Real(_)))
    }

    pub(super) fn is_sweep(&self) -> bool {
        let titled = self.columns.iter().map(|own| (own.heading.as_str(), logic::reals(own)));
        sweep::is_sweep(&titled.collect::<Vec<_>>())
    }

    /// Whether it is an array with a column for each of several sweeps.
    pub(super) fn is_several_sweeps(&self) -> bool {
        let is_one = |own: &Column| {
            own.heading.is_empty() && sweep::is_of_several(&self.name, logic::reals(own))
        };
        self.columns.len() > 1 && self.columns.iter().all(is_one)
    }

    pub(super) fn into_columns(self, file: &str) -> Vec<Half> {
        let half = |(own, column): (&Column, usize)| {
            let name = qualified(&self.name, &own.heading, &[column]);
            let signal = Signal { name, file: file.to_owned(), ..Signal::default() };
            Half { signal, values: logic::reals(own).to_vec(), column }
        };
        self.columns.iter().zip(1..).map(half).collect()
    }
}
