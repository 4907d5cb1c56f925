//! Time and index columns.

use super::{Table, Values};
use crate::Note;
use crate::names::{part, rate_of_period, seconds_per, words};

/// A ramp this long is no signal, whatever its heading.
const UNMISTAKABLE: usize = 16;
/// A time step without a unit is taken for seconds only if it is shorter than this.
const LONGEST_PERIOD: f64 = 1e-3;

/// Adds the columns that count or time the rows to `axes`. A time column sets the sample rate.
pub(super) fn find(table: &mut Table, mut axes: Vec<usize>) -> Vec<usize> {
    let reals =
        table.columns.iter().filter(|c| matches!(c.values, Values::Real(_))).count() - axes.len();
    for (index, column) in table.columns.iter().enumerate() {
        let Values::Real(values) = &column.values else { continue };
        if axes.contains(&index) {
            continue;
        } else if table.columns.len() - axes.len() == 1 {
            break;
        }
        let words = words(&column.heading);
        let first = words.first().map_or("", String::as_str);
        let is_part = part(&column.heading).is_some();
        let is_time = !is_part && is_time(&column.heading);
        let is_count = !is_part
            && ["n", "k", "index", "idx", "sample", "no", "nr", "row"].contains(&first)
            && values.iter().all(|value| value.fract() == 0.0)
            && values.is_sorted();
        let step = even_step(values);
        let is_spare = index == 0 && reals % 2 == 1 && !is_part && table.name.is_empty();
        if !(is_time || is_count || step.is_some() && (values.len() >= UNMISTAKABLE || is_spare)) {
            continue;
        }
        axes.push(index);

        let unit = words.iter().find_map(|word| seconds_per(word));
        let number = index + 1;
        match step {
            Some(step) if table.sample_rate_hz.is_none() => {
                table.sample_rate_hz = period(&column.heading, step).map(rate_of_period).filter(|rate| rate.is_normal());
                if table.sample_rate_hz.is_some() && unit.is_none() {
                    table.notes.push(Note::Info(format!(
                        "column {number} was taken for time in seconds, which gives the sample rate."
                    )));
                }
            }
            None if values.len() > 2 => table.notes.push(Note::Warning(format!(
                "column {number} does not rise in even steps. The rows were taken as evenly spaced \
                 samples all the same; if some are missing or out of order, export the capture again."
            ))),
            _ => {}
        }
    }
    axes
}

pub(crate) fn is_time(name: &str) -> bool {
    words(name)
        .first()
        .is_some_and(|first| ["t", "time", "timestamp", "zeit"].contains(&first.as_str()))
}

/// The seconds in a step of the ramp called `name`, if it is time.
pub(crate) fn period(name: &str, step: f64) -> Option<f64> {
    let unit = words(name).iter().find_map(|word| seconds_per(word));
    unit.map_or((step < LONGEST_PERIOD).then_some(step), |unit| Some(step * unit))
}

/// The step of a ramp that is too long to be a signal by chance.
pub(crate) fn ramp_step(values: &[f64]) -> Option<f64> {
    even_step(values).filter(|_| values.len() >= UNMISTAKABLE)
}

/// The step of a rising ramp, allowing for values printed with few digits.
fn even_step(values: &[f64]) -> Option<f64> {
    let [first, _, .., last] = *values else { return None };
    let step = (last - first) / (values.len() - 1) as f64;
    let on_ramp = |(n, value): (usize, &f64)| (value - first - n as f64 * step).abs() <= 0.3 * step;
    (step > 0.0 && step.is_finite() && values.iter().enumerate().all(on_ramp)).then_some(step)
}
