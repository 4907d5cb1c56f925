//! `dpd export`

use anyhow::{Context, Result};
use clap::ArgMatches;
use dpd_results::Language;

use crate::{arguments, files};

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let [model, out] = ["model", "out"].map(|id| arguments::paths(arguments, id).remove(0));
    let language = out.extension().and_then(|end| Language::from_extension(&end.to_string_lossy()));
    let language = language.with_context(|| format!("{} must end in .py or .m", out.display()))?;
    files::write(&out, files::read_model(&model)?.to_code(language).as_bytes())
}
