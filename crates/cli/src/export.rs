//! `dpd export`

use anyhow::{Context, Result};
use clap::ArgMatches;
use dpd_script::files;

use crate::arguments;

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let [model, out] = ["model", "out"].map(|id| arguments::paths(arguments, id).remove(0));
    let extension = out.extension().unwrap_or_default().to_string_lossy();
    files::check_destination(&out, std::slice::from_ref(&model))?;
    let text = files::read_model(&model)?.export(&extension, arguments.get_one("bits").copied());
    files::write(&out, text.with_context(|| format!("cannot write {}", out.display()))?.as_bytes())
}
