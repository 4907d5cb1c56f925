//! The library interface of DPD Playground's first release, which keeps working.
//!
//! It has no logic of its own: a type that is unchanged is re-exported, and one that has changed
//! has a small adapter. New programs use `dpd-settings`, `dpd-tasks` and `dpd-results`, which have
//! everything that came later.
//!
//! ```
//! use dpd_experiment::settings::Settings;
//! use dpd_experiment::{Lab, Subject, Unattended};
//! use dpd_model::{Cpu, ThisThread};
//!
//! let settings = Settings::parse("example=rapp&task=amplifier&layers=1")?;
//! let subject = Subject::open(Vec::new(), &settings)?;
//! let mut lab = Lab { host: &Unattended::default(), backend: &mut Cpu(ThisThread::default()) };
//! let fitted = pollster::block_on(lab.fit(&subject, &settings))?;
//! assert!(fitted.report.fit.unwrap().validation_nmse_db.unwrap() < -45.0);
//! # Ok::<(), dpd_experiment::Error>(())
//! ```

pub mod benchmark;
pub mod capture;
pub mod examples;
mod fitted;
mod hardware;
mod host;
mod lab;
pub mod saved;
mod subject;

pub use dpd_optim::Stop;
pub use dpd_results::Error;
pub use dpd_tasks::Status;
pub use dpd_train::Unattended;
pub use fitted::Fitted;
pub use hardware::Hardware;
pub use host::Host;
pub use lab::Lab;
pub use subject::Subject;

/// A result as a link: no server, no samples.
pub mod link {
    pub use dpd_results::link::{Link, MAX_LENGTH, PREFIX, STUDY_PREFIX};
}

/// Everything that is shown of a capture and its fit.
pub mod report {
    pub use dpd_results::report::{
        Baseline, Constellation, History, Measured, Origin, Round, Source, Spectrum, Trace,
        Transfer,
    };
    pub use dpd_results::summary;
    pub use dpd_results::v1::{Fit, Linearised, Report};
}

/// Settings have one name each, the same as a flag, in the page's URL and in its form.
pub mod settings {
    pub use dpd_results::Task;
    pub use dpd_settings::{Settings, form, study, table};
    pub use dpd_train::Learning;
}

/// Races between methods, and the paper's studies.
pub mod studies {
    pub use dpd_results::study::{DEEP, FROZEN, Kind, STUDIES, TRACKING, WIDE};
    pub use dpd_results::v1::{Study, Trial};
    pub use dpd_settings::{PRESETS, entrants};

    /// Like [`crate::Host::progress`], for a study.
    pub type Watch<'a> = dpd_tasks::Watch<'a, Study>;
}
