//! Writes a waveform in a chosen format.

use num_complex::Complex64;

use crate::error::{Result, fail};
use crate::raw_type::{BLOCKS, FLOAT32};
use crate::{File, FormatError, RawType, archive, mat, npy, raw, sigmf, text, wv};

/// The formats that a signal can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WriteFormat {
    /// Text, with a column for I and one for Q.
    Csv,
    /// NumPy's array file.
    Npy,
    /// MATLAB's file.
    Mat,
    /// One `.sigmf` archive.
    Sigmf,
    /// `.sigmf-meta` and `.sigmf-data`.
    SigmfPair,
    /// Interleaved I and Q with no header.
    Raw,
    /// Rohde & Schwarz's waveform file.
    Wv,
}

impl WriteFormat {
    /// Every format, in the order in which they are offered.
    pub const ALL: [Self; 7] =
        [Self::Csv, Self::Npy, Self::Mat, Self::Sigmf, Self::SigmfPair, Self::Raw, Self::Wv];

    /// The label, and the extensions with the usual one first.
    fn names(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Csv => ("CSV", &["csv", "txt"]),
            Self::Npy => ("NumPy", &["npy"]),
            Self::Mat => ("MATLAB", &["mat"]),
            Self::Sigmf => ("SigMF archive", &["sigmf"]),
            Self::SigmfPair => ("SigMF, two files", &["sigmf-meta", "sigmf-data"]),
            Self::Raw => ("Raw float32", &["cf32", "fc32", "cfile", "bin", "raw", "iqw"]),
            Self::Wv => ("Rohde & Schwarz waveform", &["wv"]),
        }
    }

    /// The format for an extension, with or without its dot, in any case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        let extension = extension.trim_start_matches('.').to_ascii_lowercase();
        Self::ALL.into_iter().find(|format| format.names().1.contains(&extension.as_str()))
    }

    /// The ending of its file's name, without the dot.
    pub fn extension(self) -> &'static str {
        self.names().1[0]
    }

    /// Its name for the user.
    pub fn label(self) -> &'static str {
        self.names().0
    }

    /// What the user must be told when `samples` are written in this format.
    pub fn caveat(self, samples: &[Complex64]) -> Option<String> {
        let decibels = 20.0 * wv::scaling(samples).filter(|_| self == Self::Wv)?.log10();
        (decibels.abs() >= 0.005).then(|| {
            format!(
                "The waveform was scaled by {decibels:+.2} dB to fill 16 bits without clipping. \
                 Allow for that when you set the generator's level."
            )
        })
    }
}

/// The files that hold `samples`; `name` is theirs without the extension.
pub fn write(
    format: WriteFormat,
    name: &str,
    samples: &[Complex64],
    sample_rate_hz: Option<f64>,
) -> std::result::Result<Vec<File>, FormatError> {
    Ok(write_as(format, None, name, samples, sample_rate_hz)?.files)
}

/// A signal in some format.
#[non_exhaustive]
pub struct Written {
    /// One file, or two for a SigMF pair.
    pub files: Vec<File>,
    /// What the format did to the samples, if anything.
    pub caveat: Option<String>,
}

/// Like [`write`], with the type of the samples in a raw or SigMF file. Without one it is float32.
pub fn write_as(
    format: WriteFormat,
    sample_type: Option<RawType>,
    name: &str,
    samples: &[Complex64],
    sample_rate_hz: Option<f64>,
) -> std::result::Result<Written, FormatError> {
    files(format, sample_type, name, samples, sample_rate_hz)
        .map_err(|problem| problem.in_file(&format!("{name}.{}", format.extension())))
}

fn files(
    format: WriteFormat,
    sample_type: Option<RawType>,
    name: &str,
    samples: &[Complex64],
    rate: Option<f64>,
) -> Result<Written> {
    if let Some(index) = samples.iter().position(|sample| !sample.is_finite()) {
        fail!("sample {index} is not a finite number, so nothing was written.");
    }
    let is_sigmf = matches!(format, WriteFormat::Sigmf | WriteFormat::SigmfPair);
    if let Some(RawType { name, .. }) =
        sample_type.filter(|&own| format != WriteFormat::Raw && (!is_sigmf || own == BLOCKS))
    {
        fail!("this format cannot hold {name}. Write a .bin file, or leave `out-type` out.");
    }
    let (sample_type, mut caveat) = (sample_type.unwrap_or(FLOAT32), format.caveat(samples));
    let mut typed = || {
        raw::write(samples, sample_type).map(|(bytes, own)| {
            caveat = own;
            (bytes, sample_type.name)
        })
    };
    let bytes = match format {
        WriteFormat::Csv => text::write(samples),
        WriteFormat::Npy => npy::write(samples),
        WriteFormat::Mat => mat::v5::write(samples, rate),
        WriteFormat::Sigmf => {
            archive::write_tar(&sigmf::write(&format!("{name}/{name}"), typed()?, rate))?
        }
        WriteFormat::SigmfPair => {
            return Ok(Written { files: sigmf::write(name, typed()?, rate), caveat });
        }
        WriteFormat::Raw => typed()?.0,
        WriteFormat::Wv => wv::write(samples, rate)?,
    };
    Ok(Written {
        files: vec![File { name: format!("{name}.{}", format.extension()), bytes }],
        caveat,
    })
}
