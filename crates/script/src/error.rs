//! The code of any error, for programs to go by.

use dpd_capture::CaptureError;
use dpd_formats::FormatError;
use dpd_tasks::TaskError;

/// A code and a message.
#[derive(Debug, thiserror::Error)]
#[error("{1}")]
struct Refusal(&'static str, String);

pub fn refusal(code: &'static str, message: &str) -> anyhow::Error {
    Refusal(code, message.into()).into()
}

pub fn code_of(error: &anyhow::Error) -> &'static str {
    let of_capture = |own: &CaptureError| TaskError::from(own.clone()).code();
    let is_of_file = error.is::<FormatError>() || error.is::<std::io::Error>();
    let own = error.downcast_ref::<Refusal>().map(|own| own.0);
    own.or(error.downcast_ref().map(TaskError::code))
        .or(error.downcast_ref().map(of_capture))
        .unwrap_or(if is_of_file { "unreadable" } else { "setting" })
}
