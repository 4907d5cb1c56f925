//! The columns of a sweep table as real numbers, and how the user names them.

use dpd_formats::names::words;
use dpd_formats::sweep::{
    Quantity, heading_words, is_imaginary, is_part, is_s21, quantity, scope_and_heading, title,
};
use dpd_formats::{Reading, Signal};
use dpd_signal::Complex64;

use crate::selection::Naming;

/// A sweep begins with less compression than this.
const UNCOMPRESSED_DB: f64 = 0.5;

/// One column, and what its heading says.
#[derive(Clone)]
pub struct Column {
    /// The value of a setting that chooses it.
    pub name: String,
    /// As it was read, without its values.
    pub source: dpd_formats::Column,
    /// Its file, and its sheet or struct.
    scope: (String, String),
    /// In a matrix of several sweeps.
    place: Option<usize>,
    words: Vec<String>,
    pub quantity: Option<Quantity>,
    pub values: Vec<f64>,
}

/// All but those of the signal `waveform`. A complex S21 stands as its gain and its phase, and so does
/// a complex gain that the user has `named`.
pub fn columns(reading: &Reading, waveform: Option<&Signal>, named: &[&str]) -> Vec<Column> {
    let path = waveform.map(Signal::path);
    let own = reading.columns.iter().filter(|own| path.as_ref() != Some(&own.part_of));
    let (real, complex): (Vec<_>, Vec<_>) = own.cloned().partition(|own| own.signal.is_real());
    let is_named = |signal: &Signal| named.iter().any(|name| signal.is_called(name));
    let whole = complex.into_iter().map(|own| own.signal).filter(|own| is_s21(title(own)));
    let spelled = reading.contents.signals.iter().filter(|own| is_named(own) && !own.is_real());
    let mut gains: Vec<_> = whole.chain(s21_in_parts(&real)).collect();
    gains.extend(spelled.filter(|own| !is_s21(title(own)) || own.name.contains(',')).cloned());

    let sources: Vec<_> = real.into_iter().chain(gains.iter().flat_map(gain_and_phase)).collect();
    let naming = Naming::of_all(sources.iter().map(|own| &own.signal).collect());
    let column = |(at, source)| Column::new(source, naming.of(at));
    let mut columns: Vec<_> = sources.iter().enumerate().map(column).collect();
    settle_compression(&mut columns);
    columns
}

/// A gain's compression lacks the gain's level, and so stands for it only where nothing else does.
fn settle_compression(columns: &mut [Column]) {
    let is_compression = |own: &Column| own.is(Quantity::Gain) && own.says(&["compression"]);
    let has = |wanted| columns.iter().any(|own| own.is(wanted) && !is_compression(own));
    let is_needed = !(has(Quantity::Gain) || has(Quantity::Input) && has(Quantity::Output));
    for column in columns.iter_mut().filter(|own| is_compression(own)) {
        let least = column.values.iter().copied().fold(f64::INFINITY, f64::min);
        let most = column.values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        // Some count the gain that is lost, which rises from about 0, and some the gain that is left.
        if least < UNCOMPRESSED_DB && most > least.abs() {
            column.values.iter_mut().for_each(|value| *value = -*value);
        }
        if !is_needed {
            column.quantity = Some(Quantity::Other);
        }
    }
}

fn s21_in_parts(columns: &[dpd_formats::Column]) -> Option<Signal> {
    let part = |is_second: bool| {
        let is_it = |name: &str| is_s21(name) && is_part(name) && is_imaginary(name) == is_second;
        columns.iter().map(|own| &own.signal).find(|own| is_it(title(own)))
    };
    let (re, im) = (part(false)?, part(true)?);
    let pairs = re.samples.iter().zip(&im.samples);
    let samples = pairs.map(|(re, im)| Complex64::new(re.re, im.re)).collect();
    let (scope, _) = scope_and_heading(&re.name);
    let name = if scope.is_empty() { "S21".into() } else { format!("{scope}.S21") };
    Some(Signal { name, samples, ..re.clone() })
}

fn gain_and_phase(gain: &Signal) -> [dpd_formats::Column; 2] {
    let column = |unit: &str, of: fn(&Complex64) -> f64| {
        let says = if is_s21(title(gain)) { "" } else { "gain " };
        let name = format!("{} ({says}{unit})", title(gain));
        let samples = gain.samples.iter().map(|value| of(value).into()).collect();
        let signal = Signal { name, file: gain.file.clone(), samples, ..Signal::default() };
        dpd_formats::Column { signal, rows: gain.samples.len(), ..Default::default() }
    };
    [column("dB", |z| 10.0 * z.norm_sqr().log10()), column("deg", |z| z.arg().to_degrees())]
}

impl Column {
    fn new(source: &dpd_formats::Column, name: String) -> Self {
        let signal = &source.signal;
        let file = if signal.name.is_empty() { "" } else { &signal.file };
        let words = heading_words(title(signal));
        // These do not make a table a sweep, but are clear in one.
        let plain = match words.join(" ").as_str() {
            "in" | "input" => Some(Quantity::Input),
            "out" | "output" => Some(Quantity::Output),
            _ => None,
        };
        let (scope, heading) = scope_and_heading(title(signal));
        let place = heading.strip_suffix(']').and_then(|own| own.rsplit_once('[')?.1.parse().ok());
        let mut source = source.clone();
        let samples = std::mem::take(&mut source.signal.samples);
        Self {
            name,
            source,
            scope: (file.to_owned(), scope.to_owned()),
            place,
            words,
            quantity: quantity(title(signal))
                .or(plain)
                .filter(|_| !is_part(heading) || !is_s21(heading)),
            values: samples.iter().map(|value| value.re).collect(),
        }
    }

    /// Whether its heading has any of these words.
    pub fn says(&self, any: &[&str]) -> bool {
        self.words.iter().any(|word| any.contains(&word.as_str()))
    }

    pub fn is(&self, wanted: Quantity) -> bool {
        self.quantity == Some(wanted)
    }

    /// Whether it is one number, which holds for every row.
    pub fn is_constant(&self) -> bool {
        self.values.len() == 1
    }

    /// A missing cell is not a number.
    pub fn at(&self, row: usize) -> f64 {
        self.values.get(row).copied().unwrap_or(f64::NAN)
    }

    /// So many rows of a condition. A spreadsheet may state it only in the first row that it holds for.
    pub fn held(&self, rows: usize) -> Vec<f64> {
        let hold = |last: &mut f64, row: usize| {
            *last = Some(self.at(row)).filter(|own| own.is_finite()).unwrap_or(*last);
            Some(*last)
        };
        (0..rows).scan(f64::NAN, hold).collect()
    }

    /// Whether it is of the same rows as `other`: in its sheet or struct, and not of another sweep.
    pub fn is_beside(&self, other: &Self) -> bool {
        let is_same_sweep = self.place.is_none_or(|place| other.place == Some(place));
        let is_same_scope = self.scope == other.scope || self.is_constant();
        self.name != other.name && is_same_scope && is_same_sweep
    }
}

pub fn sole<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// `Pin` also means `Pin (dBm)`, and `2` the second column.
pub fn named<'a>(columns: &'a [Column], name: &str) -> Option<&'a Column> {
    let long = || columns.iter().filter(|own| !own.is_constant());
    let wanted = words(name);
    let begins = |own: &&Column| !wanted.is_empty() && own.words.starts_with(&wanted);
    let is_its_gain =
        |own: &&Column| own.source.number == 0 && own.is(Quantity::Gain) && begins(own);
    let exact = columns.iter().find(|own| own.name == name);
    exact
        .or_else(|| sole(long().filter(|own| own.source.is_called(name))))
        .or_else(|| sole(long().filter(is_its_gain)))
        .or_else(|| sole(long().filter(begins)))
}
