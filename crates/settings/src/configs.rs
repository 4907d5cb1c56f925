//! The settings as the configurations that tasks take.

use dpd_capture::CaptureOptions;
use dpd_capture::v1::OpenOptions;
use dpd_formats::{RawType, Words};
use dpd_optim::Parameter;
use dpd_results::{Error, Task};
use dpd_signal::amplifier::VirtualAmplifier;
use dpd_signal::ofdm::Ofdm;
use dpd_signal::plan::StandardChoice;
use dpd_signal::standard::Standard;
use dpd_signal::test_signal::TestSignal;
use dpd_tasks::{FitConfig, Measurement, SourceConfig, VirtualBench};
use dpd_train::Recipe;

use crate::table::*;
use crate::{Settings, channels, keep};

impl Settings {
    /// Where the capture comes from, and how it is opened.
    pub fn source_config(&self) -> SourceConfig {
        let mut source = SourceConfig::default();
        source.options = self.capture_options();
        source.bench = self.bench();
        source.example = self.example().map(|example| example.label);
        source.output_dbm = self.amount(&OUTPUT_DBM);
        source.test_signal = self.test_signal();
        // A fit's seed must not change the capture.
        source.test_signal.seed = TestSignal::default().seed;
        source.drive_db = self.number(&DRIVE);
        source
    }

    /// The limit on the leakage. Standards state theirs without a sign.
    pub fn limit_db(&self) -> Option<f64> {
        self.amount(&LIMIT).map(|db| -db.abs())
    }

    /// A generator of QAM makes one, whatever its example has.
    fn carriers(&self) -> Option<usize> {
        let is_virtual = self.example().is_some_and(|example| example.amplifier().is_some());
        let one = self.roll_off().filter(|_| is_virtual).map(|_| 1);
        one.or(self.amount(&CARRIERS).map(|count| count as usize))
    }

    fn capture_options(&self) -> CaptureOptions {
        let name = |parameter| self.is_given(parameter).then(|| self.text(parameter).to_owned());
        let mut options = CaptureOptions::default();
        options.input = name(&INPUT);
        options.output = name(&OUTPUT);
        options.sample_rate_hz = self.amount(&SAMPLE_RATE);
        options.bandwidth = self.amount(&BANDWIDTH);
        options.carriers = self.carriers();
        options.channels = channels::parse(self.text(&CHANNELS)).ok();
        options.standard = match self.text(&STANDARD) {
            "auto" => StandardChoice::Auto,
            "none" => StandardChoice::None,
            _ => StandardChoice::Given(self.choice(&STANDARD)),
        };
        options.correction = self.task() == Task::Correction;
        options.repairs = self.choice(&REPAIRS);
        options.keep = keep::parse(self.text(&KEEP)).unwrap_or_default();
        options.receiver_band = self.amount(&RECEIVER_BAND);
        options.frequency = self.amount(&FREQUENCY);
        options.supply_volts = self.amount(&SUPPLY);
        options.power_unit = self.is_given(&POWER_UNIT).then(|| self.choice(&POWER_UNIT));
        options.read_as = self.is_given(&READ_AS).then(|| self.choice(&READ_AS));
        options.gain = name(&GAIN);
        options.phase = name(&PHASE);
        options.sweep_by = name(&SWEEP_BY);
        options.supply_power = name(&SUPPLY_POWER);
        options.reading.raw_type = RawType::named(self.text(&RAW_TYPE));
        options.reading.words = Words::named(self.text(&WORDS));
        options.reading.q_first = self.text(&PACKED) == "qi";
        options
    }

    /// The part of [`Self::source_config`] that the first release had.
    pub fn open_options(&self) -> OpenOptions {
        let options = self.capture_options();
        OpenOptions {
            input: options.input,
            output: options.output,
            sample_rate_hz: options.sample_rate_hz,
            bandwidth: options.bandwidth,
            carriers: options.carriers,
            correction: options.correction,
            repairs: options.repairs,
            raw_type: options.reading.raw_type,
        }
    }

    /// The configuration of a fit. A model that is continued keeps its shape, and a setting that
    /// says otherwise is an error.
    pub fn fit_config(&self, measurement: &Measurement) -> Result<FitConfig, Error> {
        if self.uses(&TERM_LIST) {
            self.structure().check(self.predistorter())?;
        }
        match measurement.previous().and_then(|saved| saved.model.as_cascade()) {
            Some(cascade) => Ok(self.with_shape_of(&cascade.shape)?.config(measurement)),
            None => Ok(self.config(measurement)),
        }
    }

    /// The settings as they stand, which is enough for a preview and for findings.
    pub fn config(&self, measurement: &Measurement) -> FitConfig {
        let mut config = self.unrecorded_config();
        let mut resolved = self.resolved();
        // Written out, the default share would count as stated when the fit is run again. It would
        // then displace a data set's own splits, and keep a predistorter from the whole capture.
        let is_displacing = measurement.capture.splits.is_some() || config.task == Task::Linearise;
        if is_displacing && config.train_share.is_none() {
            resolved.set(TRAIN_SHARE.name, "").expect("any setting can be unset");
        }
        // A predistorted capture cannot show the receiver's band, so the next round is told it.
        let mut inherited = resolved.clone();
        if let Some(width) = measurement.capture.usable_width() {
            let _ = inherited.set(RECEIVER_BAND.name, &format!("{width:.4}"));
        }
        config.model_settings = inherited.to_query().into();
        config.report_settings = resolved.to_query().into();
        config
    }

    pub(crate) fn unrecorded_config(&self) -> FitConfig {
        let mut config = FitConfig::new(self.task());
        config.recipe = self.recipe();
        let is_usual = |own: &Parameter| !self.is_given(own);
        config.may_lengthen =
            MODEL.iter().chain([&METHOD, &RIDGE]).all(is_usual) && self.budget().is_open();
        config.learning = self.learning();
        config.train_share = self.optional(&TRAIN_SHARE).filter(|_| self.is_given(&TRAIN_SHARE));
        config.back_off_db = self.optional(&BACK_OFF);
        config.limit_db = self.limit_db();
        config.ends = self.ends();
        config.predistorter = self.predistorter();
        // Whoever shapes or trains the cascade in another way wants to see what that does.
        let of_training = [PREDISTORTER, LEARNING, RIDGE, METHOD, ITERATIONS, SECONDS, PASSES];
        let is_default = |own: &Parameter| self.text(own) == own.default;
        config.takes_better_baseline = MODEL.iter().chain(&of_training).all(is_default);
        config.terms = self.optional(&TERMS).map(|terms| terms as usize);
        config.structure = self.structure();
        config.papr_db = self.optional(&PAPR);
        config.corrects_imbalance = self.text(&IMBALANCE) == "auto";
        config
    }

    fn recipe(&self) -> Recipe {
        let given =
            |option: &Parameter| self.is_given(option).then(|| (option.name, self.text(option)));
        let options: Vec<_> = self.method().parameters.iter().filter_map(given).collect();
        let recipe = Recipe::default().with_method(self.method().name, &options);
        let mut recipe = recipe.expect("the options were checked when they were set");
        recipe.shape = self.unchecked_shape();
        recipe.init = self.init();
        recipe.seed = self.seed();
        recipe.starts = self.count(&STARTS);
        recipe.budget = self.budget();
        recipe.ridge = self.optional(&RIDGE);
        recipe
    }

    /// A waveform for the standard, the widths and the modulation that these settings name.
    pub fn test_signal(&self) -> TestSignal {
        let mut signal = TestSignal::default();
        signal.standard = match self.text(&STANDARD) {
            "auto" => signal.standard,
            "none" => None,
            _ => Some(self.choice(&STANDARD)),
        };
        signal.roll_off = self.roll_off();
        let carriers = self.optional(&CARRIERS).filter(|_| signal.roll_off.is_none());
        signal.carriers = carriers.map_or(1, |carriers| carriers as usize);
        signal.sample_rate_hz = self.optional(&SAMPLE_RATE);
        signal.bandwidth_hz = match self.optional(&BANDWIDTH) {
            Some(share) if share <= 1.0 => share * *signal.sample_rate_hz.insert(signal.rate_hz()),
            Some(hertz) => hertz,
            None if signal.standard == Some(Standard::Wcdma) => 5e6 * signal.carriers as f64,
            None => signal.bandwidth_hz * signal.carriers as f64,
        };
        signal.qam = self.number(&QAM) as u32;
        signal.seed = self.seed();
        signal
    }

    /// The bench of a synthetic example, as the settings adjust it.
    fn bench(&self) -> Option<VirtualBench> {
        let amplifier = VirtualAmplifier {
            kind: self.example()?.amplifier()?,
            drive_db: self.amount(&DRIVE)?,
            memory: self.amount(&AMPLIFIER_MEMORY)?,
            noise_db: self.amount(&NOISE)?,
        };
        let bandwidth = self.amount(&BANDWIDTH)?;
        let rate = self.amount(&SAMPLE_RATE).filter(|_| bandwidth > 1.0).unwrap_or(1.0);
        let signal = Ofdm {
            carriers: self.carriers()?,
            bandwidth: (bandwidth / rate).min(1.0),
            qam: self.amount(&QAM)? as u32,
            papr_limit_db: self.amount(&CREST),
            ..Ofdm::default()
        };
        let mut bench = VirtualBench::new(signal, amplifier);
        bench.has_tones = self.text(&WAVEFORM) == "tones";
        bench.roll_off = self.roll_off();
        bench.formula = self.value(&AMPLIFIER).parse().ok();
        bench.flaw = self.has_flaw().then(|| self.choice(&FLAW));
        Some(bench)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_default_cascade_may_give_way_also_when_it_is_run_again() {
        let may = |query: &str| {
            let settings = Settings::parse(query).unwrap();
            [settings.resolved(), settings].map(|own| own.unrecorded_config().takes_better_baseline)
        };
        assert_eq!(may("seed=3&back-off=4"), [true; 2]);
        for query in ["predistorter=cascade", "layers=2", "learning=indirect", "iterations=9"] {
            assert_eq!(may(query), [false; 2], "{query}");
        }
    }

    #[test]
    fn the_table_and_the_typed_configuration_have_the_same_defaults() {
        let fields = |FitConfig { recipe: r, learning, back_off_db, train_share, ends, .. }| {
            let recipe = (r.method().name, r.shape, r.init, r.seed, r.starts, r.budget, r.ridge);
            (recipe, learning, back_off_db, train_share, ends)
        };
        let settings = Settings::default();
        assert_eq!(fields(settings.unrecorded_config()), fields(FitConfig::new(settings.task())));

        // The default share shows in how many samples a finding counts.
        let finding = |share: &str| {
            let settings =
                Settings::parse(&format!("example=rapp&layers=24&blocks=8&train-share={share}"))
                    .unwrap();
            let measurement =
                Measurement::open(Vec::new(), &settings.source_config(), &|_| {}).unwrap();
            measurement.findings(&settings.config(&measurement)).pop().unwrap()
        };
        assert_eq!(finding(""), finding(TRAIN_SHARE.default));
        assert_ne!(finding(""), finding("0.7"));
    }
}
