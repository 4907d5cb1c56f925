//! What a set of files holds.

use num_complex::Complex64;

use crate::names::base_name;

/// All that some files hold.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Contents {
    /// Everything that could be a signal.
    pub signals: Vec<Signal>,
    /// A clause for each thing that is no signal, such as "a.mat:title is text".
    pub skipped: Vec<String>,
    /// Present if the files are a data set that describes itself.
    pub data_set: Option<DataSet>,
    /// Whether a file had no header, so that its type was chosen or guessed.
    pub has_raw: bool,
}

/// One signal, and where it was found.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Signal {
    /// The variable or columns, such as `rx.iq` or `data[3,4]`; empty if the file is the signal.
    pub name: String,
    /// The name of its file.
    pub file: String,
    /// In the file's own units.
    pub samples: Vec<Complex64>,
    /// If the file states one.
    pub sample_rate_hz: Option<f64>,
    /// What the reader had to assume or leave out.
    pub notes: Vec<Note>,
}

/// Something that a reader has to say of a signal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Note {
    /// Nothing needs to be done.
    Info(String),
    /// The samples may not be what the user meant.
    Warning(String),
}

/// What a data set says about itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DataSet {
    /// Its folder or archive; empty if the files came without one.
    pub name: String,
    /// Of all carriers together.
    pub bandwidth_hz: Option<f64>,
    /// How many carriers lie side by side.
    pub carriers: Option<usize>,
    /// The samples at which validation and testing begin.
    pub borders: Option<[usize; 2]>,
}

impl Signal {
    /// `file` or `file:name`, without folders.
    pub fn label(&self) -> String {
        self.qualify(base_name(&self.file))
    }

    /// Like [`Self::label`], with folders.
    pub fn path(&self) -> String {
        self.qualify(&self.file)
    }

    fn qualify(&self, file: &str) -> String {
        if self.name.is_empty() { file.to_owned() } else { format!("{file}:{}", self.name) }
    }

    /// Whether its Q part is zero throughout.
    pub fn is_real(&self) -> bool {
        self.samples.iter().all(|sample| sample.im == 0.0)
    }
}

impl Contents {
    /// The signal `table[i,q]` from any two real columns, however the reader paired them.
    pub fn columns(&self, wanted: &str) -> Option<Signal> {
        let (table, numbers) = split_columns(wanted)?;
        let column = |number: &str| {
            self.signals.iter().find_map(|signal| {
                let names = [signal.name.clone(), signal.label(), signal.path()];
                let (_, held) =
                    names.iter().filter_map(|n| split_columns(n)).find(|n| n.0 == table)?;
                let part = held.iter().position(|held| *held == number)?;
                let values = signal.samples.iter().map(move |sample| [sample.re, sample.im][part]);
                (part < 2 && (held.len() == 2 || signal.is_real())).then_some((signal, values))
            })
        };
        let [i, q] = numbers[..] else { return None };
        let ((signal, re), (_, im)) = (column(i)?, column(q)?);
        Some(Signal {
            name: format!("{}[{i},{q}]", split_columns(&signal.name)?.0),
            file: signal.file.clone(),
            samples: re.zip(im).map(|(re, im)| Complex64::new(re, im)).collect(),
            sample_rate_hz: signal.sample_rate_hz,
            notes: signal.notes.clone(),
        })
    }
}

fn split_columns(name: &str) -> Option<(&str, Vec<&str>)> {
    let (table, numbers) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((table, numbers.split(',').map(str::trim).collect()))
}
