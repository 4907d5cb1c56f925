//! An analyser's figures survive a short link.

use dpd_capture::{Capture, CaptureOptions};
use dpd_model::{Cpu, ThisThread};
use dpd_results::report::Origin;
use dpd_results::{FitResult, Task};
use dpd_signal::Complex64;
use dpd_signal::amplifier::{Kind, VirtualAmplifier};
use dpd_signal::ofdm::Ofdm;
use dpd_signal::plan::StandardChoice;
use dpd_signal::standard::Standard;
use dpd_tasks::{FitConfig, Measurement};
use dpd_train::{Trainer, Unattended};

fn linearised(x: Vec<Complex64>) -> FitResult {
    let mut options = CaptureOptions::default();
    options.sample_rate_hz = Some(245.76e6);
    options.standard = StandardChoice::Given(Standard::Lte);
    let y = VirtualAmplifier::new(Kind::Saleh).play(&x, 1);
    let capture = Capture::from_signals("pair", x, y, &options).unwrap();
    let measurement = Measurement::new(capture, Origin::Own, None, false);
    let (host, backend) = (&Unattended::default(), &mut Cpu(ThisThread::default()));
    let (trainer, config) = (&mut Trainer::new(host, backend), FitConfig::new(Task::Linearise));
    pollster::block_on(dpd_tasks::fit(trainer, &measurement, &config, &|_, _| {})).unwrap()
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
