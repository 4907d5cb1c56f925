//! What the user can say about a capture.

use dpd_formats::RawType;
use dpd_signal::channels::Channels;
use serde::Deserialize;

use crate::CaptureError;

/// How much of what the measurement did to the output is undone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Repairs {
    #[default]
    On,
    /// Delay, gain and phase only.
    Basic,
    /// Only the level is matched.
    Off,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct OpenOptions {
    /// The variable, column or file that holds the amplifier's input.
    pub input: Option<String>,
    pub output: Option<String>,
    pub sample_rate_hz: Option<f64>,
    /// In hertz if above 1, else a fraction of the sample rate.
    pub bandwidth: Option<f64>,
    pub carriers: Option<usize>,
    /// The second signal is the paper's error e, not an output.
    pub correction: bool,
    pub repairs: Repairs,
    /// The type of files without a header; guessed for each if absent.
    pub raw_type: Option<RawType>,
}

impl OpenOptions {
    /// `found`, with what the user has said instead.
    pub(crate) fn channels(
        &self,
        found: Channels,
        sample_rate_hz: Option<f64>,
    ) -> Result<Channels, CaptureError> {
        let bandwidth = match (self.bandwidth, sample_rate_hz) {
            (None, _) => found.bandwidth,
            (Some(share), _) if share > 0.0 && share <= 1.0 => share,
            (Some(hertz), Some(rate)) if hertz > 0.0 && hertz <= rate => hertz / rate,
            (Some(hertz), Some(rate)) => {
                return Err(CaptureError::Unusable(format!(
                    "A bandwidth of {hertz} Hz does not fit a sample rate of {rate} Hz. Correct \
                     `bandwidth` or `sample-rate`."
                )));
            }
            (Some(hertz), None) => {
                return Err(CaptureError::Unusable(format!(
                    "A bandwidth of {hertz} Hz needs a sample rate, and the capture gives none. Set \
                     `sample-rate`, or give `bandwidth` as a fraction of it, between 0 and 1."
                )));
            }
        };
        Ok(Channels {
            bandwidth,
            carriers: self.carriers.unwrap_or(found.carriers).max(1),
            ..found
        })
    }
}
