//! `dpd`: the page's twin for scripts and lab automation.

mod apply;
mod arguments;
mod bench;
mod closed_loop;
mod commands;
mod export;
mod fit;
mod inspect;
mod interrupt;
mod print;
mod signal;
mod study;
mod waveform;

use std::process::ExitCode;

fn main() -> ExitCode {
    let result = match commands::dpd().get_matches().subcommand() {
        Some(("inspect", arguments)) => inspect::run(arguments),
        Some(("fit", arguments)) => fit::run(arguments),
        Some(("loop", arguments)) => closed_loop::run(arguments),
        Some(("compare", arguments)) => study::run(arguments, "compare"),
        Some(("study", arguments)) => study::run(arguments, "studies"),
        Some(("apply", arguments)) => apply::run(arguments),
        Some(("signal", arguments)) => signal::run(arguments),
        Some(("export", arguments)) => export::run(arguments),
        _ => unreachable!("clap requires one of the subcommands"),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {}", print::printable(&format!("{error:#}")));
            ExitCode::FAILURE
        }
    }
}
