//! Public captures that are not carriers of LTE's kind: their figures, and their predictions.

use dpd_capture_tests::{assert_near, open, shared_data};
use dpd_model::{Cpu, ThisThread};
use dpd_results::report::Origin;
use dpd_results::{Ends, Report, Task};
use dpd_tasks::{FitConfig, Measurement};
use dpd_train::{Trainer, Unattended};

fn linearised(folder: &str) -> Option<Report> {
    let capture = open(shared_data()?.files(folder, &[]));
    let measurement = Measurement::new(capture, Origin::Own, None, false);
    let (host, backend) = (&Unattended::default(), &mut Cpu(ThisThread::default()));
    let (trainer, mut config) = (&mut Trainer::new(host, backend), FitConfig::new(Task::Linearise));
    // As they were captured. In a loop, the seam of the carrier alone would leak −44.7 dBc.
    config.ends = Ends::Zero;
    Some(
        pollster::block_on(dpd_tasks::fit(trainer, &measurement, &config, &|_, _| {}))
            .unwrap()
            .report,
    )
}

#[test]
fn a_carrier_with_an_empty_middle() {
    let Some(report) = linearised("wifi-like") else { return };
    let channels = report.source.channels.unwrap();
    assert_eq!(channels.carriers, 1);
    assert_near("width", channels.bandwidth, 1.0 / 6.0, 0.002);
    assert_near("ACLR", report.measured.output_aclr.unwrap().mean_db(), -28.0, 0.3);
    assert!(report.linearised.unwrap().aclr_predicted.unwrap().mean_db() < -43.0);
}

#[test]
fn two_tones() {
    let Some(report) = linearised("two-tones") else { return };
    let plan = report.channel_plan().unwrap();
    assert!(plan.is_tones() && plan.carriers().len() == 2);
    assert_near("lower tone", plan.carriers()[0].centre * 107.52, 1.8, 0.001);
    assert_near("upper tone", plan.carriers()[1].centre * 107.52, 2.6, 0.001);
    assert_near("IMD3", report.analysis.unwrap().output.imd3.unwrap().mean_db(), -26.8, 0.3);
    assert!(report.linearised.unwrap().readings.unwrap().imd3.unwrap().mean_db() < -41.8);
}
