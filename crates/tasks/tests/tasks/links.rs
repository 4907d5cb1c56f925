//! A result survives a short link.

use std::sync::LazyLock;

use dpd_results::link::MAX_LENGTH;
use dpd_signal::plan::StandardChoice;
use dpd_signal::standard::Standard;

use super::*;

const ADDRESS: &str = "https://example.org/a/rather/long/path/to/the/dpd-playground/index.html";

static FITTED: LazyLock<FitResult> =
    LazyLock::new(|| fit(&example(Kind::Doherty), &by("adam", brief(Task::Linearise, 4, 2000))));

/// In today's form, and in the one that the first release opens.
fn through_links(result: &FitResult, with_coefficients: bool) -> [FitResult; 2] {
    [FitResult::link, FitResult::first_release_link].map(|link| {
        let url = link(result, ADDRESS, with_coefficients).unwrap().url;
        assert!(with_coefficients || url.len() <= MAX_LENGTH);
        FitResult::from_link(&url[ADDRESS.len() + 1..]).unwrap()
    })
}

#[test]
fn a_link_is_short_and_shows_the_same_result() {
    let words = |result: &FitResult| serde_json::to_string(&result.report.summary()).unwrap();
    let power_db = |db: &[f64]| {
        10.0 * (db.iter().map(|db| 10f64.powf(db / 10.0)).sum::<f64>() / db.len() as f64).log10()
    };
    for opened in through_links(&FITTED, false) {
        assert_eq!(words(&opened), words(&FITTED));
        assert_eq!(opened.model, None);
        assert_eq!(opened.report.spectra.len(), FITTED.report.spectra.len());
        for (coarse, fine) in opened.report.spectra.iter().zip(&FITTED.report.spectra) {
            assert!(coarse.db.len() >= 64, "{}", coarse.db.len());
            assert!((power_db(&coarse.db) - power_db(&fine.db)).abs() < 0.3);
        }
    }
}

#[test]
fn a_link_holds_no_sample_and_no_file_name() {
    let mut result = FITTED.clone();
    result.report.source.origin = Origin::Own;
    result.report.source.name = "secret.csv".into();
    for opened in through_links(&result, true) {
        assert!(!opened.to_json().contains("secret"));
        assert!(opened.report.transfers.iter().all(|own| own.averaged && own.input.len() <= 16));
        assert_eq!(opened.model, result.model);
    }
}

fn linearised(x: Vec<Complex64>) -> FitResult {
    let mut options = CaptureOptions::default();
    options.sample_rate_hz = Some(245.76e6);
    options.standard = StandardChoice::Given(Standard::Lte);
    let y = VirtualAmplifier::new(Kind::Saleh).play(&x, 1);
    let capture = Capture::from_signals("pair", x, y, &options).unwrap();
    fit(&Measurement::new(capture, Origin::Own, None, false), &config(Task::Linearise))
}

#[test]
fn figures_plan_and_ccdf_survive_two_thousand_characters() {
    let lte = |carriers: usize, megahertz: f64| {
        Ofdm { carriers, bandwidth: carriers as f64 * megahertz / 245.76, ..Ofdm::default() }
            .generate()
    };
    let tone = |n: usize, turn: f64| 0.4 * Complex64::cis(turn * n as f64);
    let tones = (0..16_384).map(|n| tone(n, 0.05) + tone(n, 0.13)).collect();
    for (x, label) in [(lte(3, 20.0), "LTE"), (lte(1, 5.0), "LTE"), (tones, "IMD3")] {
        let result = linearised(x);
        let url = result.link("https://example.org/dpd-playground/", false).unwrap().url;
        assert!(url.len() <= 2000, "{}", url.len());
        let (made, opened) =
            (result.report, FitResult::from_link(url.split_once('#').unwrap().1).unwrap().report);
        let figures = |report: &dpd_results::Report| serde_json::json!(report.summary().figures);
        assert!(figures(&made).to_string().contains(label), "{}", figures(&made));
        assert_eq!(figures(&opened), figures(&made));
        assert_eq!(opened.summary().verdict, made.summary().verdict);
        let spectra = opened
            .analysis
            .as_ref()
            .and_then(|a| a.close_up.as_ref())
            .map_or(&opened.spectra, |c| &c.spectra);
        assert!(spectra[0].db.len() >= 128, "{} bins", spectra[0].db.len());
        let count = |report: &dpd_results::Report| report.channel_plan().unwrap().carriers().len();
        assert_eq!(count(&opened), count(&made));
        let [made, opened] = [made, opened].map(|report| report.analysis.unwrap().ccdf.drive);
        assert!(
            made.len() == opened.len()
                && made.iter().zip(opened).all(|(a, b)| (a - b).abs() < 0.06)
        );
    }
}

#[test]
fn a_power_sweep_survives_a_link_beside_a_flaw_and_a_smaller_predistorter() {
    let mut source = SourceConfig::default();
    let signal = Ofdm { bandwidth: 80.0 / 491.52, ..Ofdm::default() };
    let mut bench = VirtualBench::new(signal, VirtualAmplifier::new(Kind::Thermal));
    (bench.amplifier.drive_db, bench.flaw) = (6.0, Some(dpd_tasks::Flaw::Spur));
    (source.bench, source.output_dbm) = (Some(bench), Some(41.37));
    source.options.sample_rate_hz = Some(491.52e6);
    source.options.standard = StandardChoice::Given(Standard::Lte);
    let measurement = Measurement::open(Vec::new(), &source, &|_| {}).unwrap();
    let mut config = config(Task::Linearise);
    (config.predistorter, config.papr_db) = (dpd_results::PredistorterKind::Gmp, Some(8.0));
    config.report_settings =
        "example=thermal&drive=6&flaw=spur&sample-rate=491520000&output-dbm=41.37&\
        predistorter=gmp&papr=8&layers=4&blocks=1&skip=all&init=shifted&basis=spline&gains=16&\
        table-taps=15&shaping-taps=15&branch-taps=7&branches=3&method=auto&starts=1&seed=1"
            .to_owned()
            .into();
    let mut result = fit(&measurement, &config);
    let (host, backend) = (&Unattended::default(), &mut Cpu(ThisThread::default()));
    let trainer = &mut Trainer::new(host, backend);
    let sweep = dpd_tasks::power_sweep(trainer, &measurement, &config, &result, &|_, _| {});
    result.report.power_sweep = Some(pollster::block_on(sweep).unwrap());

    let url = result.link(ADDRESS, false).unwrap().url;
    let opened = FitResult::from_link(&url[ADDRESS.len() + 1..]).unwrap().report;
    assert!(url.len() <= MAX_LENGTH);
    assert!(opened.power_sentence().unwrap().contains("dBm with predistortion"));
    assert_eq!(opened.power_sentence(), result.report.power_sentence());
}
