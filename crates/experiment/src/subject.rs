//! A capture that is ready to be fitted.

use dpd_signal::Complex64;
use dpd_signal::plan::ChannelPlan;
use dpd_tasks::{Continuation, Measurement, VirtualBench};

use crate::capture::{Capture, Event, File, Finding, restore_direction_code};
use crate::examples::Bench;
use crate::report::Origin;
use crate::saved::SavedModel;
use crate::settings::Settings;
use crate::{Error, Fitted};

/// See [`Measurement`], into which each call copies the samples.
pub struct Subject {
    /// The aligned signals.
    pub capture: Capture,
    /// Where they came from.
    pub origin: Origin,
    /// What made a synthetic capture.
    pub bench: Option<Bench>,
    /// Whether the second signal is a correction, and not an output.
    pub correction: bool,
    continuation: Option<Continuation>,
    /// What the settings made of the channels, while the capture's are not changed.
    plan: Option<ChannelPlan>,
}

impl Subject {
    /// A first round on this capture.
    pub fn new(capture: Capture, origin: Origin, bench: Option<Bench>, correction: bool) -> Self {
        Self { capture, origin, bench, correction, continuation: None, plan: None }
    }

    /// Opens the files, or the example that the settings name.
    pub fn open(files: Vec<File>, settings: &Settings) -> Result<Self, Error> {
        Self::open_watched(files, settings, &|_| {})
    }

    /// Like [`Self::open`]; `watch` hears how it goes.
    pub fn open_watched(
        files: Vec<File>,
        settings: &Settings,
        watch: &dyn Fn(Event),
    ) -> Result<Self, Error> {
        Measurement::open(files, &settings.source_config(), watch).map(Self::from)
    }

    /// See [`Measurement::continuing`].
    pub fn continuing(
        self,
        model: SavedModel,
        original: Option<Vec<Complex64>>,
    ) -> Result<Self, Error> {
        let mut measurement = self.measurement();
        restore_direction_code(&mut measurement.capture);
        measurement.continuing(model.into(), original).map(Self::from)
    }

    /// See [`Measurement::played`].
    pub fn played(&self, model: SavedModel) -> Result<Self, Error> {
        self.measurement().played(model.into()).map(Self::from)
    }

    /// See [`Measurement::findings`].
    pub fn findings(&self, settings: &Settings) -> Vec<Finding> {
        let measurement = self.measurement();
        measurement.findings(&settings.config(&measurement)).into_iter().map(Into::into).collect()
    }

    /// See [`Measurement::preview`].
    pub fn preview(&self, settings: &Settings) -> Fitted {
        let measurement = self.measurement();
        measurement.preview(&settings.config(&measurement)).into()
    }

    pub(crate) fn measurement(&self) -> Measurement {
        let bench = self.bench.map(|bench| VirtualBench::new(bench.signal, bench.amplifier));
        let mut measurement =
            Measurement::new(self.capture.clone().into(), self.origin, bench, self.correction);
        // The first release's model is a cascade alone.
        measurement.capture.models_slow_memory = false;
        if let Some(plan) =
            self.plan.clone().filter(|plan| plan.channels() == self.capture.channels)
        {
            measurement.capture.plan = plan;
        }
        measurement.continuation.clone_from(&self.continuation);
        measurement
    }
}

impl From<Measurement> for Subject {
    fn from(
        Measurement { capture, origin, bench, correction, continuation, .. }: Measurement,
    ) -> Self {
        Self {
            plan: Some(capture.plan.clone()),
            capture: capture.into(),
            origin,
            bench: bench.map(Bench::from),
            correction,
            continuation,
        }
    }
}
