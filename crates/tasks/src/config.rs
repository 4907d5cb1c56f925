//! What a fit is asked to do.

use dpd_results::{Ends, PredistorterKind, RecordedSettings, Task};
use dpd_train::{Learning, Recipe, Structure};

/// What a fit is asked to do.
#[derive(Clone)]
#[non_exhaustive]
pub struct FitConfig {
    /// What is fitted.
    pub task: Task,
    /// Which model is trained, and how.
    pub recipe: Recipe,
    /// A model of the amplifier may get longer filters than the recipe's, if it ends behind a baseline.
    #[doc(hidden)]
    pub may_lengthen: bool,
    /// The first part of the capture, which is trained on. If absent, a data set's own splits
    /// are used, or else three quarters.
    pub train_share: Option<f64>,
    /// How the predistorter is trained.
    pub learning: Learning,
    /// The target gain below the capture's own. If absent, the last round's, or what the peaks need.
    pub back_off_db: Option<f64>,
    /// How the waveform will be played, and so is predicted.
    pub ends: Ends,
    /// The form in which the predistorter is handed over.
    pub predistorter: PredistorterKind,
    /// A cascade gives way to a baseline that is predicted to do better.
    #[doc(hidden)]
    pub takes_better_baseline: bool,
    /// Its coefficients, or its tables. If absent, a usual number.
    pub terms: Option<usize>,
    /// The terms that it may have. If any are stated and `terms` is not, it has them all.
    #[doc(hidden)]
    pub structure: Structure,
    /// The crest factor to which the signal is reduced before the predistorter.
    pub papr_db: Option<f64>,
    /// Whether a modulator's I/Q imbalance is looked for, and undone by the predistorter.
    pub corrects_imbalance: bool,
    /// The leakage to pass in a power sweep, in dBc, in place of any standard's.
    pub limit_db: Option<f64>,
    /// What the report and the model file say of all this. No task reads them.
    pub report_settings: RecordedSettings,
    /// The model file's record of the settings.
    pub model_settings: RecordedSettings,
}

impl FitConfig {
    /// A predistorter rests on the whole capture, unless the user has stated a training share.
    pub(crate) fn uses_every_peak(&self) -> bool {
        self.train_share.is_none()
    }

    /// The defaults for a task.
    pub fn new(task: Task) -> Self {
        Self {
            task,
            recipe: Recipe::default(),
            may_lengthen: false,
            train_share: None,
            learning: Learning::Direct,
            back_off_db: None,
            ends: Ends::Loop,
            predistorter: PredistorterKind::Cascade,
            takes_better_baseline: false,
            terms: None,
            structure: Structure::default(),
            papr_db: None,
            corrects_imbalance: true,
            limit_db: None,
            report_settings: RecordedSettings::default(),
            model_settings: RecordedSettings::default(),
        }
    }
}
