//! The options with the fields that the first release gave them, to which none can be added.
//! `dpd-experiment` offers them; they are here because `dpd-settings` makes them too.

use dpd_formats::{RawType, ReadOptions};

use crate::{CaptureOptions, Repairs};

/// See [`CaptureOptions`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct OpenOptions {
    pub input: Option<String>,
    pub output: Option<String>,
    pub sample_rate_hz: Option<f64>,
    pub bandwidth: Option<f64>,
    pub carriers: Option<usize>,
    pub correction: bool,
    pub repairs: Repairs,
    pub raw_type: Option<RawType>,
}

impl From<OpenOptions> for CaptureOptions {
    fn from(old: OpenOptions) -> Self {
        let OpenOptions {
            input,
            output,
            sample_rate_hz,
            bandwidth,
            carriers,
            correction,
            repairs,
            raw_type,
        } = old;
        let mut reading = ReadOptions::default();
        reading.raw_type = raw_type;
        Self {
            input,
            output,
            sample_rate_hz,
            bandwidth,
            carriers,
            correction,
            repairs,
            reading,
            is_single: true,
            ..Self::default()
        }
    }
}
