//! What a predistorter costs, in sentences.

use super::{fixed, mean_db, stored};
use crate::report::{CrestReduction, Deployed, Linearised};

/// A loss below this does not matter.
const SLIGHT_DB: f64 = 0.2;

impl CrestReduction {
    /// What the reduction did and cost, in words.
    pub fn sentence(&self) -> String {
        format!(
            "Crest-factor reduction from {} to {} dB costs {} % EVM and saves {} dB of back-off.",
            fixed(self.before_db, 1),
            fixed(self.after_db, 1),
            fixed(self.evm_percent, 2),
            fixed(self.saved_db, 1)
        )
    }
}

impl Linearised {
    pub(super) fn deployment(&self, figure: &str) -> Vec<String> {
        let crest = self.crest.as_ref().map(CrestReduction::sentence);
        let form =
            self.deployed.iter().flat_map(|own| [Some(self.form(own, figure)), word_length(own)]);
        form.chain([crest]).flatten().collect()
    }

    fn form(&self, deployed: &Deployed, figure: &str) -> String {
        let against = self.aclr_predicted.zip(deployed.aclr_cascade).map(|(own, cascade)| {
            let [own, cascade] = [own, cascade].map(|aclr| fixed(mean_db(aclr), 1));
            format!(" Its mean {figure} is predicted at {own} dBc, and the cascade's at {cascade}.")
        });
        format!(
            "The predistorter is {}, with {} multiplications and {} additions a sample.{}",
            deployed.kind.describe(deployed.terms),
            self.fit.multiplications,
            self.additions.unwrap_or(0),
            against.unwrap_or_default()
        )
    }
}

fn word_length(Deployed { word_lengths, .. }: &Deployed) -> Option<String> {
    let enough =
        word_lengths.iter().rev().take_while(|(_, loss)| stored(*loss) <= SLIGHT_DB).last();
    let (bits, loss) = enough.or(word_lengths.last())?;
    Some(format!(
        "In fixed point, {bits} bits are predicted to lose {} dB.",
        fixed(loss.max(0.0), 2)
    ))
}
