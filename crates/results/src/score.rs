//! Models and predistorters of any origin, side by side on one capture.

use serde::{Deserialize, Serialize};

/// What holds for every such table.
pub const CAVEAT: &str = "Every error is of the same samples, and every prediction by the same \
    validation model. That model is akin to those through which the predistorters that were \
    trained here were made, and may favour them. Only playing a waveform measures it.";

/// One entry's figures. Those that it cannot have are absent.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Row {
    /// What the user calls it.
    pub name: String,
    /// How it was made, in words.
    pub made: String,
    /// Real parameters: the predistorter's, if it has one.
    pub parameters: Option<usize>,
    /// Real multiplications and additions for each sample.
    pub operations: Option<usize>,
    /// Its error as a model of the amplifier.
    pub validation_nmse_db: Option<f64>,
    /// The same on a data set's test split.
    pub test_nmse_db: Option<f64>,
    /// What this receiver is predicted to show of its waveform.
    pub aclr_predicted_db: Option<f64>,
    /// The same without the receiver's noise.
    pub aclr_amplifier_alone_db: Option<f64>,
    /// The predicted error within the channels.
    pub evm_predicted_percent: Option<f64>,
    /// The predicted gain below the capture's own.
    pub back_off_db: Option<f64>,
}

/// The headings and then the rows, as text. A column that no row has is left out. `leakage` is
/// what the report calls its ACLR.
pub fn cells(rows: &[Row], leakage: &str) -> Vec<Vec<String>> {
    type Figure = fn(&Row) -> Option<f64>;
    let predicted = format!("Predicted {leakage} (dBc)");
    let columns: [(&str, Figure, usize); 8] = [
        ("Parameters", |row| row.parameters.map(|count| count as f64), 0),
        ("Operations", |row| row.operations.map(|count| count as f64), 0),
        ("Validation NMSE (dB)", |row| row.validation_nmse_db, 2),
        ("Test NMSE (dB)", |row| row.test_nmse_db, 2),
        (&predicted, |row| row.aclr_predicted_db, 1),
        ("Without noise (dBc)", |row| row.aclr_amplifier_alone_db, 1),
        ("Predicted EVM (%)", |row| row.evm_predicted_percent, 2),
        ("Back-off (dB)", |row| row.back_off_db, 1),
    ];
    let mut cells = vec![vec!["Entry".to_owned()]];
    cells.extend(rows.iter().map(|row| vec![row.name.clone()]));
    for (heading, figure, decimals) in columns {
        if rows.iter().any(|row| figure(row).is_some()) {
            cells[0].push(heading.into());
            for (line, row) in cells[1..].iter_mut().zip(rows) {
                line.push(figure(row).map_or(String::new(), |own| format!("{own:.decimals$}")));
            }
        }
    }
    cells
}
