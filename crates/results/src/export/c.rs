//! A fixed-point predistorter as one C99 file.

use dpd_model::terms::FixedTable;
use num_complex::Complex;

use super::FixedPredistorter;

const TEST_SAMPLES: i32 = 256;

/// I and Q in turn, a few to a line.
fn list<T: ToString>(samples: &[Complex<T>]) -> String {
    let line = |samples: &[Complex<T>]| {
        let parts = samples.iter().flat_map(|z| [z.re.to_string(), z.im.to_string()]);
        parts.collect::<Vec<_>>().join(", ")
    };
    samples.chunks(6).map(line).collect::<Vec<_>>().join(",\n    ")
}

/// Scattered samples that grow to the corners of full scale. They are none of the user's.
fn test_input() -> Vec<Complex<i16>> {
    let part = |at: i32, step: i32| (i32::from((at * at * step) as i16) * at / TEST_SAMPLES) as i16;
    let (low, high) = (i16::MIN, i16::MAX);
    let corners =
        [(low, low), (high, high), (low, high), (high, 0)].map(|(i, q)| Complex::new(i, q));
    let scattered = (0..TEST_SAMPLES - 4).map(|at| Complex::new(part(at, 7919), part(at, 12_553)));
    scattered.chain(corners).collect()
}

impl FixedPredistorter<'_> {
    pub(super) fn to_c(&self) -> String {
        let tables = &self.integers.tables;
        let delays =
            || tables.iter().flat_map(|table| [table.tap.delay, table.tap.amplitude_delay()]);
        let latency = -delays().fold(0, isize::min);
        let (mut rows, mut entries) = (Vec::new(), Vec::new());
        for table @ FixedTable { tap, shift, entries: own, .. } in tables {
            rows.push(format!(
                "{{DPD_{}, {}, {}, {shift}, {}, {}, {}}}",
                tap.factor.name().to_ascii_uppercase(),
                tap.delay + latency,
                tap.amplitude_delay() + latency,
                own.len() - 1,
                entries.len(),
                table.rate()
            ));
            entries.extend_from_slice(own);
        }
        let reminder = self.predistorter.crest_limit.map_or(String::new(), |limit| {
            let word = limit * self.input_peak / self.full_scale * 32_768.0;
            format!("\n * It does no crest-factor reduction: reduce the peaks to {word:.0} first.")
        });
        let history = (delays().fold(0, isize::max) + latency + 1) as usize;
        let values = [
            ("reminder", reminder),
            ("full_scale", format!("{:?}", self.full_scale)),
            ("bits", self.integers.bits.to_string()),
            ("latency", latency.to_string()),
            ("history", history.next_power_of_two().to_string()),
            ("address_gain", self.integers.address_gain.to_string()),
            ("limit", self.integers.limit.to_string()),
            ("count", tables.len().to_string()),
            ("tables", rows.join(",\n    ")),
            ("entries", list(&entries)),
            ("test_samples", TEST_SAMPLES.to_string()),
            ("test_input", list(&test_input())),
            ("test_output", list(&self.integers.apply(&test_input()))),
        ];
        super::filled(include_str!("model.c.in").to_owned(), &values)
    }
}
