//! A capture that is ready to be fitted, with where it came from and what came before it.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use dpd_capture::{Capture, CaptureOptions, Severity, SlowMemory};
use dpd_model::Model;
use dpd_results::report::{Origin, Round};
use dpd_results::{Ends, Error, Report, SavedModel, Task};
use dpd_signal::Complex64;

use crate::{Continuation, TaskError, VirtualBench, round, survey};

/// A capture that is ready to be fitted, with where it came from and what came before it.
#[non_exhaustive]
pub struct Measurement {
    /// The aligned signals.
    pub capture: Capture,
    /// Where they came from.
    pub origin: Origin,
    /// What made a synthetic capture.
    pub bench: Option<VirtualBench>,
    /// The second signal is the paper's correction e, not an output.
    pub correction: bool,
    /// Present if a fit goes on from an earlier model.
    pub continuation: Option<Continuation>,
    measured: OnceLock<Report>,
    slow_memory: OnceLock<Option<Arc<SlowMemory>>>,
}

impl Measurement {
    /// A first round on this capture.
    pub fn new(
        capture: Capture,
        origin: Origin,
        bench: Option<VirtualBench>,
        correction: bool,
    ) -> Self {
        let (measured, slow_memory) = Default::default();
        Self { capture, origin, bench, correction, continuation: None, measured, slow_memory }
    }

    /// This capture as the next round of `model`. `original` is the signal before predistortion,
    /// in its file's units.
    pub fn try_continuing(
        self,
        model: SavedModel,
        original: Option<Vec<Complex64>>,
    ) -> Result<Self, TaskError> {
        if self.correction != (model.task == Task::Correction) {
            return Err(TaskError::WrongTask);
        }
        let (capture, continuation) = round::follow(self.capture, model, original)?;
        let fresh = Self::new(capture, self.origin, self.bench, self.correction);
        Ok(Self { continuation: Some(continuation), ..fresh })
    }

    /// [`Self::try_continuing`], with an error that is only a message.
    pub fn continuing(
        self,
        model: SavedModel,
        original: Option<Vec<Complex64>>,
    ) -> Result<Self, Error> {
        Ok(self.try_continuing(model, original)?)
    }

    /// This capture as a first round for `original`, which another program predistorted into its
    /// input. `options` say what is known of the original's channels.
    pub fn of_original(
        self,
        original: &[Complex64],
        options: &CaptureOptions,
    ) -> Result<Self, TaskError> {
        let (capture, continuation) = round::after_another(self.capture, original, options)?;
        let fresh = Self::new(capture, self.origin, self.bench, self.correction);
        Ok(Self { continuation: Some(continuation), ..fresh })
    }

    /// Plays the model's waveform through the virtual amplifier, as its next round.
    pub fn played(&self, model: SavedModel) -> Result<Self, Error> {
        let bench = self.bench.ok_or(TaskError::NotVirtual)?;
        let original = bench.generate();
        let played = model.apply(&original);
        let seed = bench.signal.seed + model.rounds.len() as u64;
        let mut options = CaptureOptions::default();
        let left_in = self.capture.flaws.iter().filter(|flaw| !flaw.removed);
        options.keep = left_in.map(|flaw| flaw.code).collect();
        options.receiver_band = self.capture.usable_width();
        let mut capture = bench.capture(&played, seed, &options)?;
        capture.name.clone_from(&self.capture.name);
        capture.models_slow_memory = self.capture.models_slow_memory;
        Self::new(capture, Origin::Synthetic, Some(bench), false).continuing(model, Some(original))
    }

    /// With the correction e = x − y in place of the output y, or the output in place of the correction.
    pub(crate) fn complement(&self) -> Self {
        let mut capture = self.capture.clone();
        capture.output.iter_mut().zip(&capture.input).for_each(|(y, x)| *y = x - *y);
        capture.calibration.gain = Complex64::ONE;
        capture.calibration.delay = 0.0;
        Self::new(capture, self.origin, self.bench, !self.correction)
    }

    /// The model that a fit goes on from.
    pub fn previous(&self) -> Option<&SavedModel> {
        self.continuation.as_ref()?.model.as_ref()
    }

    /// Looks for slow memory now, which a fit would otherwise do before its first estimate.
    pub fn prepare(&self) {
        self.slow_memory();
    }

    /// The stage that models are given, if one pays. It is looked for once.
    pub(crate) fn slow_memory(&self) -> Option<Arc<SlowMemory>> {
        let Capture { input, output, splits, plan, models_slow_memory, .. } = &self.capture;
        let known = splits.as_ref().map_or(output.len(), |splits| splits.validation.end);
        let find = || SlowMemory::find(input, &output[..known], self.signal());
        let can_show = !self.correction && !plan.is_tones();
        let found = self.slow_memory.get_or_init(|| can_show.then(find).flatten().map(Arc::new));
        found.clone().filter(|_| *models_slow_memory)
    }

    /// What has been found so far, whether models are given it or not.
    pub(crate) fn known_slow_memory(&self) -> Option<&SlowMemory> {
        self.slow_memory.get()?.as_deref()
    }

    /// The stage of a saved model. Unless it was found here, the capture is taken for a loop.
    pub(crate) fn slow_memory_of(&self, saved: &SavedModel) -> Option<Arc<SlowMemory>> {
        let terms = saved.slow_memory.as_ref()?;
        let own = self.slow_memory.get().cloned().flatten().filter(|own| own.terms == *terms);
        own.or_else(|| {
            let sent = Ends::Loop.apply(&self.capture.input, terms.reach(), |x| terms.added_to(x));
            Some(Arc::new(SlowMemory::given(terms.clone(), sent)))
        })
    }

    /// The signal that the amplifier should reproduce.
    pub(crate) fn signal(&self) -> &[Complex64] {
        let original =
            self.continuation.as_ref().and_then(|continuation| continuation.original.as_ref());
        original.unwrap_or(&self.capture.input)
    }

    /// All of the signal, with what was cut off in aligning it to the output.
    pub(crate) fn waveform(&self) -> Cow<'_, [Complex64]> {
        match &self.capture.margins {
            [before, after] if before.is_empty() && after.is_empty() => self.signal().into(),
            [before, after] => [before, self.signal(), after].concat().into(),
        }
    }

    /// The capture's own figures and plots, which every report starts from.
    pub(crate) fn measured(&self) -> &Report {
        self.measured.get_or_init(|| {
            survey::of(&self.capture, self.signal(), self.origin, self.bench, self.correction)
        })
    }

    /// The earlier rounds, and this capture as the last.
    pub(crate) fn rounds(&self, next_predicted_db: Option<f64>) -> Vec<Round> {
        let earlier =
            self.continuation.iter().filter(|continuation| continuation.original.is_some());
        let measured_db = self.measured().measured.output_aclr.map(|aclr| aclr.mean_db());
        let now = Round { measured_db, next_predicted_db };
        earlier
            .flat_map(|continuation| {
                continuation.model.iter().flat_map(|model| model.rounds.clone())
            })
            .chain([now])
            .collect()
    }

    /// Refuses a capture whose check found an error.
    pub(crate) fn require_usable(&self) -> Result<(), TaskError> {
        let error = self.capture.findings.iter().find(|found| found.severity == Severity::Error);
        error.map_or(Ok(()), |error| Err(TaskError::Unusable(error.clone())))
    }
}
