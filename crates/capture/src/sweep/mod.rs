//! A table of input and output powers, as an amplifier without memory.

mod columns;
mod curve;
mod misread;
mod several;
mod units;

use columns::{Column, companions};
pub use curve::PowerCurve;
use curve::Row;
use dpd_formats::names::base_name;
use dpd_formats::sweep::{MOST_ROWS, Quantity, is_sweep, title};
use dpd_formats::{Contents, Signal};
use several::Sweeps;
pub use units::PowerUnit;

use crate::numbers::fixed;
use crate::selection::Naming;
use crate::{CaptureError, CaptureOptions, Code, Event, Finding};

/// A curve needs this many different inputs, over this many decibels.
const LEAST_ROWS: usize = 5;
const LEAST_SPAN_DB: f64 = 3.0;
/// A row with a power beyond this is an instrument's mark for no reading, such as 9.9e37.
const MOST_DBM: f64 = 150.0;
/// Rows that lie further than this from their curve are hardly one sweep.
const SCATTER_DB: f64 = 0.3;

/// One sweep of a table, and the others that could have been chosen.
#[derive(Clone, Debug)]
pub struct SweepTable {
    /// Its file.
    pub name: String,
    /// The sweep that was chosen.
    pub curve: PowerCurve,
    /// The highest output at its frequency: at any supply, unless one was chosen.
    pub highest_dbm: f64,
    /// The values and labels of the frequencies, if there are several.
    pub frequencies: Vec<(f64, String)>,
    /// The same for the supply's voltage.
    pub supplies: Vec<(f64, String)>,
    /// What was assumed or chosen.
    pub findings: Vec<Finding>,
    /// A waveform that came with the table.
    pub waveform: Option<Signal>,
}

impl SweepTable {
    /// `None` unless the contents are a sweep table, with at most one waveform beside it.
    pub fn find(
        contents: &Contents,
        options: &CaptureOptions,
        watch: &dyn Fn(Event),
    ) -> Option<Result<Self, CaptureError>> {
        let signals = &contents.signals;
        let is_column = |&k: &usize| signals[k].samples.len() <= MOST_ROWS && signals[k].is_real();
        let (reals, others): (Vec<_>, Vec<_>) = (0..signals.len()).partition(is_column);
        if others.len() > 1 {
            return None;
        }
        let naming = Naming::new(signals);
        let columns: Vec<_> =
            reals.iter().map(|&k| Column::of(&signals[k], naming.of(k))).collect();
        let titled =
            reals.iter().zip(&columns).map(|(&k, own)| (title(&signals[k]), &own.values[..]));
        if !is_sweep(&titled.collect::<Vec<_>>()) {
            return None;
        }
        let chosen = columns::choose(&columns, options);
        watch(Event::Selected(&columns::selection(&columns, chosen)));
        let [Some(input), Some(output)] = chosen else { return Some(Err(columns::ask(&columns))) };
        let name = base_name(&signals[reals[0]].file).to_owned();
        let waveform = others.first().map(|&k| signals[k].clone());
        Some(
            Self::read(name, &columns, [input, output], options)
                .map(|own| Self { waveform, ..own }),
        )
    }

    fn read(
        name: String,
        columns: &[Column],
        pair @ [input, output]: [&Column; 2],
        options: &CaptureOptions,
    ) -> Result<Self, CaptureError> {
        let chosen = format!("The input is {} and the output is {}.", input.name, output.name);
        let mut findings = vec![Finding::info(Code::ChosenPair, chosen)];
        let rows = rows(columns, pair, options, &mut findings)?;

        let frequency = companions(columns, output, Quantity::Frequency).next();
        let unit = frequency.and_then(units::frequency_unit);
        let by_frequency = Sweeps::new(rows, frequency, 0.0, unit.map_or("", |(_, name)| name));
        // In hertz or in the table's own unit, whichever that is.
        let scales = [1.0, 1e-3, 1e-6, 1e-9, 1e3, 1e6, 1e9];
        let rows = by_frequency.choose("frequency", options.frequency, &scales, &mut findings)?;

        let split = |column| Sweeps::new(rows.to_vec(), column, 0.05, "V");
        let voltages = companions(columns, output, Quantity::Voltage).map(Some).map(split);
        let by_supply = voltages.into_iter().find(Sweeps::are_several).unwrap_or(split(None));
        let rows = by_supply.choose("supply", options.supply_volts, &[1.0], &mut findings)?;

        let curve = curve_of(rows).ok_or_else(|| {
            CaptureError::Unusable(format!(
                "{name}: a sweep needs at least {LEAST_ROWS} input powers over {LEAST_SPAN_DB} dB. \
                 Check `input`, `output` and `power-unit`."
            ))
        })?;
        let others = by_supply.each.iter().filter(|_| options.supply_volts.is_none());
        let tops = others.filter_map(|(_, rows)| curve_of(rows)).map(|own| own.highest_dbm());
        let highest_dbm = tops.fold(curve.highest_dbm(), f64::max);
        if curve.rows < rows.len() {
            let message = format!(
                "Of this sweep's {} rows, {} lie far from their neighbours or near the meter's noise \
                 floor, and were left out.",
                rows.len(),
                rows.len() - curve.rows
            );
            findings.push(Finding::warning(Code::SweepTable, message));
        }
        findings.extend(doubts(&curve, highest_dbm));
        let (frequencies, supplies) = (by_frequency.labels(), by_supply.labels());
        Ok(Self { name, curve, highest_dbm, frequencies, supplies, findings, waveform: None })
    }
}

/// The usable rows, each with its number in the table.
fn rows(
    columns: &[Column],
    pair: [&Column; 2],
    options: &CaptureOptions,
    findings: &mut Vec<Finding>,
) -> Result<Vec<(usize, Row)>, CaptureError> {
    let powers = units::powers(pair, options.power_unit, findings)?;
    let phases = units::phases(columns, pair[1], findings).unwrap_or_default();
    let supply = units::supply(columns, pair[1]).unwrap_or_default();
    let row = |(at, &[input_dbm, output_dbm]): (usize, &[f64; 2])| {
        let [radians, supply_watts] =
            [&phases, &supply].map(|own| *own.get(at).unwrap_or(&f64::NAN));
        let is_usable = input_dbm.abs() < MOST_DBM && output_dbm.abs() < MOST_DBM;
        is_usable.then_some((at, Row { input_dbm, output_dbm, radians, supply_watts }))
    };
    let rows: Vec<_> = powers.iter().enumerate().filter_map(row).collect();
    if rows.len() < powers.len() {
        let (lost, all) = (powers.len() - rows.len(), powers.len());
        let message = format!("Of {all} rows, {lost} had no usable power and were left out.");
        findings.push(Finding::info(Code::Reading, message));
    }
    Ok(rows)
}

fn curve_of(rows: &[(usize, Row)]) -> Option<PowerCurve> {
    let mut rows: Vec<_> = rows.iter().map(|(_, row)| *row).collect();
    rows.sort_by(|a, b| a.input_dbm.total_cmp(&b.input_dbm));
    misread::remove(&mut rows);
    let steps = rows.chunk_by(|a, b| a.input_dbm == b.input_dbm).count();
    let span = rows.last()?.input_dbm - rows.first()?.input_dbm;
    (steps >= LEAST_ROWS && span >= LEAST_SPAN_DB).then(|| PowerCurve::through(&rows))?
}

fn doubts(curve: &PowerCurve, highest_dbm: f64) -> impl Iterator<Item = Finding> {
    let scatter = (curve.scatter_db > SCATTER_DB).then(|| {
        format!(
            "The rows lie {} dB about a smooth curve, which stands for them all. Does the table \
             hold sweeps under several conditions?",
            fixed(curve.scatter_db, 1)
        )
    });
    let lower = (highest_dbm > curve.highest_dbm() + 0.05).then(|| {
        let own = fixed(curve.highest_dbm(), 1);
        format!("The table's highest output is at another supply. This sweep reaches {own} dBm.")
    });
    let warnings = scatter.map(|message| Finding::warning(Code::SweepTable, message));
    warnings.into_iter().chain(lower.map(|message| Finding::info(Code::SweepTable, message)))
}
