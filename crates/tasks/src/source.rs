//! Makes a measurement from files or from a virtual amplifier.

use dpd_capture::{Capture, CaptureError, CaptureOptions, Event};
use dpd_formats::{Contents, File};
use dpd_results::Error;
use dpd_results::report::Origin;
use dpd_signal::plan::Carrier;

use crate::{Measurement, TaskError, VirtualBench};

/// Where a capture comes from, and how it is opened.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SourceConfig {
    /// What the user has said of it.
    pub options: CaptureOptions,
    /// Makes the capture, in place of any files.
    pub bench: Option<VirtualBench>,
    /// The name of a built-in capture. Its second signal is an output, whatever the task.
    pub example: Option<&'static str>,
}

impl Measurement {
    /// Opens the files, or plays the virtual bench that `source` has. `watch` hears how it goes.
    pub fn try_open(
        files: Vec<File>,
        source: &SourceConfig,
        watch: &dyn Fn(Event),
    ) -> Result<Self, TaskError> {
        Self::from_source(source, files.is_empty(), |options| Capture::open(files, options, watch))
    }

    /// [`Self::try_open`], with an error that is only a message.
    pub fn open(
        files: Vec<File>,
        source: &SourceConfig,
        watch: &dyn Fn(Event),
    ) -> Result<Self, Error> {
        Ok(Self::try_open(files, source, watch)?)
    }

    /// Like [`Self::open`], for files that have been read.
    pub fn from_contents(
        contents: Contents,
        source: &SourceConfig,
        watch: &dyn Fn(Event),
    ) -> Result<Self, Error> {
        let is_empty = contents == Contents::default();
        let open = |options: &CaptureOptions| Capture::from_contents(contents, options, watch);
        Ok(Self::from_source(source, is_empty, open)?)
    }

    fn from_source(
        source: &SourceConfig,
        lacks_files: bool,
        open: impl FnOnce(&CaptureOptions) -> Result<Capture, CaptureError>,
    ) -> Result<Self, TaskError> {
        let SourceConfig { ref options, bench, example } = *source;
        let (mut capture, origin) = match (bench, example) {
            (Some(bench), _) => {
                let mut options = options.clone();
                if let Some(tones) = bench.tones() {
                    options.channels = Some(tones.map(|tone| Carrier::new(tone, 0.0)).into());
                }
                (bench.capture(&bench.generate(), bench.signal.seed, &options)?, Origin::Synthetic)
            }
            (None, Some(_)) if lacks_files => return Err(TaskError::NeedsFiles),
            (None, Some(_)) => {
                let mut options = options.clone();
                options.correction = false;
                (open(&options)?, Origin::Example)
            }
            (None, None) => (open(options)?, Origin::Own),
        };
        if let Some(name) = example {
            capture.name = name.to_owned();
        }
        let is_output = origin != Origin::Own;
        let measurement = Self::new(capture, origin, bench, options.correction && !is_output);
        Ok(if options.correction && is_output { measurement.complement() } else { measurement })
    }
}
