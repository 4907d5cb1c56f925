//! The error of everything from a capture onward.

/// Why something could not be done, as sentences for the user.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub String);

impl From<dpd_capture::CaptureError> for Error {
    fn from(error: dpd_capture::CaptureError) -> Self {
        Self(error.to_string())
    }
}

impl From<dpd_model::BackendError> for Error {
    fn from(error: dpd_model::BackendError) -> Self {
        Self(error.0)
    }
}

impl From<dpd_model::ShapeError> for Error {
    fn from(error: dpd_model::ShapeError) -> Self {
        Self(error.to_string())
    }
}
