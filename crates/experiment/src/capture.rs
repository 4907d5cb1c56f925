//! From files to a checked, aligned pair of signals.

use dpd_capture::Code;
pub use dpd_capture::v1::OpenOptions;
pub use dpd_capture::{
    Candidate, CaptureError, Event, Notice as Finding, Repairs, Selection, Severity, Splits,
};
pub use dpd_formats::{File, Signal};
use dpd_signal::Complex64;
use dpd_signal::align::{Aligned, Calibration};
use dpd_signal::channels::Channels;
use dpd_signal::plan::{ChannelPlan, Hints};

/// See [`dpd_capture::Capture`].
#[derive(Clone, Debug)]
pub struct Capture {
    /// What the user knows it by.
    pub name: String,
    /// The input over its peak.
    pub input: Vec<Complex64>,
    /// The output with the input's timing and scale.
    pub output: Vec<Complex64>,
    /// The scale, gain and delay that were removed.
    pub calibration: Calibration,
    /// The index of `input[0]` in the file's input.
    pub offset: usize,
    /// The error that one gain and one delay leave.
    pub linear_nmse_db: f64,
    /// As the files or the user state it.
    pub sample_rate_hz: Option<f64>,
    /// The input's carriers, taken as equal and side by side.
    pub channels: Channels,
    /// The parts into which a data set divides itself.
    pub splits: Option<Splits>,
    /// What the check found and repaired.
    pub findings: Vec<Finding>,
    /// A hash of the raw samples.
    pub fingerprint: u64,
}

impl Capture {
    /// Reads the files, chooses the pair, and repairs and checks it.
    pub fn open(files: Vec<File>, options: &OpenOptions) -> Result<Self, CaptureError> {
        Self::open_watched(files, options, &|_| {})
    }

    /// Like [`Self::open`]; `watch` hears how it goes.
    pub fn open_watched(
        files: Vec<File>,
        options: &OpenOptions,
        watch: &dyn Fn(Event),
    ) -> Result<Self, CaptureError> {
        dpd_capture::Capture::open(files, &options.clone().into(), watch).map(Self::from)
    }

    /// See [`dpd_capture::Capture::from_signals`].
    pub fn from_signals(
        name: impl Into<String>,
        x: Vec<Complex64>,
        y: Vec<Complex64>,
        options: &OpenOptions,
    ) -> Result<Self, CaptureError> {
        dpd_capture::Capture::from_signals(name, x, y, &options.clone().into()).map(Self::from)
    }

    /// See [`dpd_capture::Capture::synthetic`].
    pub fn synthetic(
        name: impl Into<String>,
        x: &[Complex64],
        y: &[Complex64],
        options: &OpenOptions,
    ) -> Result<Self, CaptureError> {
        dpd_capture::Capture::synthetic(name, x, y, &options.clone().into()).map(Self::from)
    }
}

impl From<dpd_capture::Capture> for Capture {
    fn from(capture: dpd_capture::Capture) -> Self {
        Self {
            name: capture.name,
            input: capture.input,
            output: capture.output,
            calibration: capture.calibration,
            offset: capture.offset,
            linear_nmse_db: capture.linear_nmse_db,
            sample_rate_hz: capture.sample_rate_hz,
            channels: capture.plan.channels(),
            splits: capture.splits,
            findings: capture.findings.into_iter().map(Into::into).collect(),
            fingerprint: capture.fingerprint,
        }
    }
}

impl From<Capture> for dpd_capture::Capture {
    fn from(old: Capture) -> Self {
        let Capture { input, output, calibration, linear_nmse_db, offset, .. } = old;
        let aligned = Aligned { input, output, calibration, linear_nmse_db, offset };
        // Equal channels cannot say all of a plan, so one that they sum up is found again.
        let mut hints = Hints::default();
        hints.sample_rate_hz = old.sample_rate_hz;
        let found = Some(ChannelPlan::find(&aligned.input, &hints))
            .filter(|plan| plan.channels() == old.channels);
        let mut capture =
            Self::from_aligned(old.name, aligned, found.unwrap_or(old.channels.into()));
        (capture.sample_rate_hz, capture.splits) = (old.sample_rate_hz, old.splits);
        capture.fingerprint = old.fingerprint;
        capture.findings = old.findings.into_iter().map(Into::into).collect();
        capture
    }
}

/// These findings have no codes, and a later round needs one to withdraw its warning.
pub(crate) fn restore_direction_code(capture: &mut dpd_capture::Capture) {
    let message = capture.check_direction().map(|finding| finding.message);
    let same =
        capture.findings.iter_mut().filter(|finding| Some(&finding.message) == message.as_ref());
    same.for_each(|finding| finding.code = Code::Direction);
}

/// The signal called `name`, or else the only one, or else the input of a pair.
pub fn read_signal(files: Vec<File>, name: Option<&str>) -> Result<Signal, CaptureError> {
    read_signal_with(
        files,
        &OpenOptions { input: name.map(str::to_owned), ..OpenOptions::default() },
    )
}

/// Like [`read_signal`], with the name in `options.input`.
pub fn read_signal_with(files: Vec<File>, options: &OpenOptions) -> Result<Signal, CaptureError> {
    dpd_capture::choose_signal(
        dpd_formats::read_with(files, options.raw_type, &|_| {})?,
        &options.clone().into(),
    )
}
