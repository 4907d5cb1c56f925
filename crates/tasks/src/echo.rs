//! An echo that comes later than a cascade's filters reach, which a baseline's long one follows.

use std::ops::RangeInclusive;

use dpd_capture::{Code, Finding};
use dpd_model::terms::{Factor, Term, TermSum};
use dpd_model::{Model, Shape};
use dpd_results::report::Baseline;
use dpd_signal::Complex64;
use dpd_signal::metrics::difference;
use dpd_train::{Signals, TrainedModel, least_squares};

use crate::FitConfig;

/// What the usual cascade reaches, and from there to near where a sum of terms ends.
const EARLY: RangeInclusive<isize> = -8..=20;
const LATE: RangeInclusive<isize> = 21..=60;
/// The training samples that are read.
const SAMPLES: usize = 16_384;
/// A cascade that is this far behind a baseline lacks something.
const BEHIND_DB: f64 = 0.5;
/// Ten times what these delays explain by chance. A cascade that strains for an echo loses more.
const SEEN_DB: f64 = 0.1;

/// It is looked for only where a baseline is the better model.
pub struct LongEcho {
    /// What it adds to the cascade's error.
    cost_db: f64,
}

impl LongEcho {
    pub fn find(trained: &TrainedModel, scores: &[Baseline], signals: &Signals) -> Option<Self> {
        let has_room = trained.model.as_cascade()?.shape.table_taps < Shape::MAX_TAPS;
        (has_room && is_behind(trained.fit.validation_nmse_db, scores)).then_some(())?;

        let train = &signals.split.train;
        let part = train.start..train.end.min(train.start + SAMPLES);
        let modelled = trained.model.apply_within(signals.input, &part);
        let rest = difference(&signals.target[part.clone()], &modelled);
        let all = 0..part.len();
        let input = &signals.input[part];
        let mut split = signals.split.clone();
        split.train = all.clone();

        // A cascade that is not yet trained leaves errors within its reach, which late delays would mimic.
        let early = filter(EARLY, &Signals::new(input, &rest, split.clone()));
        let rest = difference(&rest, &early.apply(input));
        let of_rest = Signals::new(input, &rest, split);
        let cost_db = -of_rest.error_db(&filter(LATE, &of_rest), Complex64::ONE, &all);
        (cost_db > SEEN_DB).then_some(Self { cost_db })
    }

    /// For a model that lacks it.
    pub fn advice(&self) -> Finding {
        let message = format!(
            "An echo that comes later than the cascade's filters reach adds {:.1} dB or more to its error. \
             Set `table-taps` to {}, or improve the match at the cables' ends.",
            self.cost_db,
            Shape::MAX_TAPS
        );
        Finding::info(Code::LongEcho, message)
    }
}

/// Whether a baseline is clearly the better model.
pub fn is_behind(error_db: Option<f64>, scores: &[Baseline]) -> bool {
    let Some(error_db) = error_db else { return false };
    scores.iter().any(|own| error_db > own.validation_nmse_db + BEHIND_DB)
}

/// The linear filter with these delays that comes nearest to the target.
fn filter(delays: RangeInclusive<isize>, signals: &Signals) -> TermSum {
    let terms: Vec<_> = delays.map(|delay| Term::power(Factor::Signal, delay, 0, 0)).collect();
    least_squares(&terms, signals)
}

/// `config` with the longest filters after the tables.
pub fn lengthened(config: &FitConfig) -> FitConfig {
    let mut longer = config.clone();
    longer.recipe.shape.table_taps = Shape::MAX_TAPS;
    for settings in [&mut longer.report_settings, &mut longer.model_settings] {
        *settings = settings.with("table-taps", &Shape::MAX_TAPS.to_string());
    }
    longer
}

/// Says why a model has [`lengthened`] filters. `None` unless its error shows that they pay.
pub fn followed(usual_db: Option<f64>, longer_db: Option<f64>) -> Option<Finding> {
    let gained_db = Some(usual_db? - longer_db?).filter(|&own| own > SEEN_DB)?;
    let message = format!(
        "The usual cascade was behind a baseline. This one has {} `table-taps`, which reach late \
         echoes, and its error is {gained_db:.1} dB lower.",
        Shape::MAX_TAPS
    );
    Some(Finding::info(Code::LongEcho, message))
}
