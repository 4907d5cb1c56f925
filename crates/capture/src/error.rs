//! Why a capture cannot be opened.

use dpd_formats::FormatError;

/// Why a capture cannot be opened.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum CaptureError {
    /// A file cannot be read.
    #[error(transparent)]
    Format(#[from] FormatError),
    /// The files were read, but it is not clear which signals to use.
    #[error("{0}")]
    Choice(String),
    /// The signals or the options cannot make a capture.
    #[error("{0}")]
    Unusable(String),
}

impl CaptureError {
    pub(crate) fn of_signals(name: &str, cause: impl std::fmt::Display) -> Self {
        Self::Unusable(format!("{name}: {cause}. Check the files, or capture again."))
    }
}
