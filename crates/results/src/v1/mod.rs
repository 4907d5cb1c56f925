//! Reports and studies with the fields that the first release gave them, to which none can be
//! added. `dpd-experiment` offers them; they are here because `dpd-plots` takes them too.

mod twin;

use dpd_capture::Notice;
use dpd_signal::metrics::Aclr;
use twin::twin;

use crate::link::Link;
use crate::report::{
    self, Baseline, Constellation, History, Measured, Round, Source, Spectrum, Transfer,
};
use crate::study::{self, Kind};
use crate::summary::Summary;
use crate::{Error, Task};

twin! {
    /// The figures and history of one training.
    Fit = report::TrainingReport {
        parameters: (usize),
        multiplications: (usize),
        iterations: (usize),
        seconds: (f64),
        stop_reason: optional (Option<String>),
        train_nmse_db: (Option<f64>),
        validation_nmse_db: (Option<f64>),
        test_nmse_db: (Option<f64>),
        backend: (String),
        history: (History),
    }
}

twin! {
    /// What a predistorter is predicted to do.
    Linearised = report::Linearised {
        fit: (Fit),
        aclr_predicted: (Option<Aclr>),
        aclr_own_model: (Option<Aclr>),
        aclr_floor: (Option<Aclr>),
        evm_percent: (f64),
        back_off_db: (f64),
        peak: (f64),
        papr_db: (f64),
    }
}

twin! {
    /// Everything that is shown of a capture and its fit.
    Report = report::Report {
        settings: (String),
        task: (Task),
        source: (Source),
        measured: (Measured),
        fit: optional (Option<Fit>),
        linearised: optional (Option<Linearised>),
        baselines: (Vec<Baseline>),
        rounds: (Vec<Round>),
        notes: each (Vec<Notice>),
        failure: (Option<String>),
        spectra: (Vec<Spectrum>),
        transfers: (Vec<Transfer>),
        constellations: (Vec<Constellation>),
    }
}

twin! {
    /// One fit of a study.
    Trial = study::Trial {
        label: (String),
        group: (String),
        x: (f64),
        parameters: (usize),
        train_db: (Option<f64>),
        validation_db: (Option<f64>),
        stop_reason: optional (Option<String>),
        history: (History),
    }
}

twin! {
    /// A race or a study, at its end or so far.
    Study = study::Study {
        kind: (Kind),
        report: (Report),
        conditions: (String),
        levels_db: (Vec<f64>),
        trials: each (Vec<Trial>),
        planned: (usize),
        stopped: (bool),
        notes: (Vec<String>),
    }
}

impl Report {
    pub fn unfitted(&self) -> Self {
        self.current().unfitted().into()
    }

    pub fn mark_stopped(&mut self) {
        *self = self.current().stopped().into();
    }

    pub fn summary(&self) -> Summary {
        self.current().summary()
    }

    pub fn brief(&self) -> String {
        self.current().brief()
    }

    pub fn fits(&self) -> impl Iterator<Item = &Fit> {
        self.fit.iter().chain(self.linearised.iter().map(|linearised| &linearised.fit))
    }

    pub fn measured_word(&self) -> &'static str {
        self.current().measured_word()
    }
}

impl Trial {
    pub fn is_over(&self) -> bool {
        self.current().is_over()
    }
}

impl Study {
    pub fn to_json(&self) -> String {
        self.current().to_json()
    }

    pub fn from_json(json: &str) -> Result<Self, Error> {
        study::Study::from_json(json).map(Self::from)
    }

    pub fn mark_stopped(&mut self) {
        *self = self.current().stopped().into();
    }

    pub fn link(&self, address: &str) -> Result<Link, Error> {
        self.current().link(address)
    }

    pub fn from_link(fragment: &str) -> Result<Self, Error> {
        study::Study::from_link(fragment).map(Self::from)
    }
}
