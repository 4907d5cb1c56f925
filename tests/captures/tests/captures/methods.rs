//! Every method, as it comes, on a measured amplifier.

use dpd_capture_tests::shared_data;
use dpd_optim::METHODS;

use crate::fits::fit;

#[test]
fn every_method_gains_3_db_on_apa_200mhz_with_its_defaults() {
    let Some(data) = shared_data() else { return };
    let capture = data.opendpd("APA_200MHz");
    for method in METHODS.iter().map(|method| method.name) {
        // One step with every Jacobian row takes about 60 passes.
        let passes = if ["3sm", "nsgn", "lm"].contains(&method) { 200 } else { 60 };
        let query = format!("task=amplifier&layers=2&blocks=1&method={method}&passes={passes}");
        let report = fit(&capture, &query).report;
        let (history, failure) = (report.fit.unwrap().history, report.failure);
        assert_eq!(failure, None, "{method}");
        assert!(history.train_db.iter().chain(&history.validation_db).all(|db| db.is_finite()));
        // Of the model returned: Polyak's unguarded step leaves the last record to chance.
        let gain =
            history.validation_db[0] - history.validation_db.iter().copied().fold(0.0, f64::min);
        assert!(gain >= 3.0, "{method} gained {gain:.1} dB");
    }
}
