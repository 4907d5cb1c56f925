//! What every family of models can do.

use std::ops::Range;

use num_complex::Complex64;

/// A system from one complex signal to another, for inputs whose peak is about 1.
pub trait Model {
    /// The output, with zeros taken beyond the input's ends.
    fn apply(&self, input: &[Complex64]) -> Vec<Complex64>;

    /// How many samples to each side one output looks.
    fn reach(&self) -> usize;

    /// Real parameters.
    fn parameters(&self) -> usize;

    /// Real multiplications for one output sample.
    fn multiplications(&self) -> usize;

    /// The samples `window` of the output, without computing the others.
    fn apply_within(&self, input: &[Complex64], window: &Range<usize>) -> Vec<Complex64> {
        let start = window.start.saturating_sub(self.reach());
        let output = self.apply(&input[start..(window.end + self.reach()).min(input.len())]);
        output[window.start - start..][..window.len()].to_vec()
    }
}

/// A model's structure in other languages, for an export to wrap. Each text defines the model as a
/// function of a signal and the complex weights, and may call the export's centred filter.
#[non_exhaustive]
pub struct SourceCode {
    /// The family, in words.
    pub family: &'static str,
    /// Defines `_model(x, weights)`, and may call `_filter(h, x, shift)`.
    pub numpy: String,
    /// Defines `model(x, weights)`, and may call `centred(h, x, shift)`.
    pub octave: String,
}

impl SourceCode {
    /// From templates in which `@name@` stands for a value.
    pub(crate) fn filled(
        family: &'static str,
        templates: [&str; 2],
        values: &[(&str, String)],
    ) -> Self {
        let fill = |code: String, (name, value): &(&str, String)| {
            code.replace(&format!("@{name}@"), value)
        };
        let [numpy, octave] =
            templates.map(|template| values.iter().fold(template.to_owned(), fill));
        Self { family, numpy, octave }
    }
}
