//! The figures that a table can show of a fit.

use dpd_results::study::Trial;

#[derive(Clone, Copy)]
pub enum Column {
    Parameters,
    /// The validation error before the first step.
    Start,
    /// The least validation error.
    Best,
    /// How far apart the seeds' least validation errors lie.
    Spread,
    /// The validation error less the training error, of the best model.
    Gap,
    /// The work until the validation error is first at or below this level.
    PassesTo(f64),
    SecondsTo(f64),
}

impl Column {
    pub fn heading(self) -> String {
        let heading = match self {
            Self::Parameters => "Parameters".into(),
            Self::Start => "Start".into(),
            Self::Best => "End".into(),
            Self::Spread => "Spread".into(),
            Self::Gap => "Gap".into(),
            Self::PassesTo(level) => format!("Passes to {level}"),
            Self::SecondsTo(level) => format!("Seconds to {level}"),
        };
        heading.replace('-', "−")
    }

    /// The worst figure of a row's seeds, or a dash if one of them has none.
    pub fn cell(self, seeds: &[Trial]) -> String {
        let figures: Option<Vec<f64>> = seeds.iter().map(|trial| self.figure(trial)).collect();
        let Some(figures) = figures else { return "–".into() };
        let worst = figures.iter().copied().fold(f64::MIN, f64::max);
        let best = figures.iter().copied().fold(f64::MAX, f64::min);
        let cell = match self {
            Self::Start | Self::Best => format!("{worst:.1}"),
            Self::Spread if seeds.len() == 1 => String::new(),
            Self::Spread => format!("{:.1}", worst - best),
            Self::Gap => format!("{worst:.2}"),
            Self::SecondsTo(_) if worst < 10.0 => format!("{worst:.1}"),
            Self::Parameters | Self::PassesTo(_) | Self::SecondsTo(_) => format!("{worst:.0}"),
        };
        cell.replace('-', "−")
    }

    fn figure(self, trial: &Trial) -> Option<f64> {
        let history = &trial.history;
        let arrival = |level: f64| history.validation_db.iter().position(|&db| db <= level);
        match self {
            Self::Parameters => Some(trial.parameters as f64),
            Self::Start => history.validation_db.first().copied(),
            Self::Best | Self::Spread => trial.validation_db,
            Self::Gap => Some(trial.validation_db? - trial.train_db?),
            Self::PassesTo(level) => Some(history.passes[arrival(level)?]),
            Self::SecondsTo(level) => Some(history.seconds[arrival(level)?]),
        }
    }
}
