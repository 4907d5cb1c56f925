//! `dpd loop`

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use clap::ArgMatches;
use dpd_formats::WriteFormat;
use dpd_script::closed_loop::Loop;
use dpd_script::files;
use dpd_script::fit::Fitted;

use crate::bench::UserCommand;
use crate::interlock::Interlock;
use crate::print::{tell, warn};
use crate::{arguments, fit};

/// `--off` gets at least this long, however soon a measurement times out.
const LEAST_FOR_OFF: Duration = Duration::from_secs(30);

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let timeout = arguments.get_one("timeout").and_then(|&s| Duration::try_from_secs_f64(s).ok());
    let off =
        |line| UserCommand::new("--off", line, timeout.unwrap_or_default().max(LEAST_FOR_OFF));
    let mut interlock = Interlock::new(arguments.get_one::<OsString>("off").map(off).transpose()?)?;

    let ended = timeout
        .context("--timeout must be a number of seconds")
        .and_then(|timeout| rounds(arguments, timeout, &interlock));
    let switched = interlock.switch_off();
    match (ended, switched) {
        (Ok(best), switched) => {
            fit::print(&best, arguments.get_flag("json"));
            switched
        }
        (Err(error), Ok(())) => Err(error),
        (Err(error), Err(failure)) => Err(anyhow!("{error:#}\nerror: {failure:#}")),
    }
}

fn rounds(arguments: &ArgMatches, timeout: Duration, interlock: &Interlock) -> Result<Fitted> {
    let is_stopped = &|| interlock.is_stopped();
    let text = |id: &str| arguments.get_one::<OsString>(id).cloned().unwrap_or_default();
    let measure = UserCommand::new("--measure", &text("measure"), timeout)?;
    let extension = text("files").to_string_lossy().into_owned();
    let format = WriteFormat::from_extension(&extension).context("no such format")?;
    let [sources, save] = ["signal", "save"].map(|id| arguments::paths(arguments, id));
    save.iter().try_for_each(|path| files::check_destination(path, &sources))?;

    let mut options = arguments::settings(arguments)?.source_config().options;
    let (signal, _) = files::read_signal(&sources, &options)?;
    options.input = None;
    let most = arguments.get_one::<u16>("rounds").map_or(0, |&most| most.into());
    let peak = arguments.get_one("peak").copied();
    let mut rounds = Loop::new(signal, arguments::given(arguments), peak, most)?;
    let rate = rounds.sample_rate_hz();
    let folder = new_folder(arguments.get_one("folder"))?;
    tell(format!("Every waveform and capture is kept in {}", folder.display()));

    for round in 0.. {
        let Some(waveform) = rounds.waveform(is_stopped)? else { break };
        ensure!(!is_stopped(), "the loop was interrupted");
        let [played, measured] =
            ["played", "measured"].map(|name| folder.join(format!("{name}-{round}.{extension}")));
        files::write(&played, &dpd_formats::write(format, "played", waveform, rate)?[0].bytes)?;
        // Nothing that was there before the command can pass for its capture.
        ensure!(!measured.exists(), "{} is there before it was measured", measured.display());
        let rms_db = format!("{:.3}", rounds.rms_db());
        let values = [
            ("played", played.as_ref()),
            ("measured", measured.as_ref()),
            ("rms_db", rms_db.as_ref()),
        ];
        interlock.while_on(|| measure.run(&values, is_stopped))?;
        ensure!(measured.exists(), "--measure wrote nothing to {}", measured.display());
        let (line, warnings) = rounds.take(files::read_signal(&[measured], &options)?.0)?;
        if let Some(model) = rounds.best().and_then(|best| best.result.model) {
            for path in [folder.join("model.json")].iter().chain(&save) {
                files::write(path, model.to_json().as_bytes())?;
            }
        }
        warnings.into_iter().for_each(warn);
        tell(line);
    }
    let mut best = rounds.outcome()?;
    best.json["folder"] = folder.to_string_lossy().into();
    tell(format!("Round {} measured best. This is the fit that made it.", best.json["best_round"]));
    Ok(best)
}

/// No earlier loop's files are replaced, or taken for this one's.
fn new_folder(wanted: Option<&PathBuf>) -> Result<PathBuf> {
    let mut numbered = (1..).map(|number| PathBuf::from(format!("dpd-loop-{number}")));
    let folder = wanted.cloned().or_else(|| numbered.find(|own| !own.exists()));
    let folder = std::path::absolute(folder.unwrap_or_default())?;
    std::fs::create_dir_all(&folder)
        .with_context(|| format!("cannot make {}", folder.display()))?;
    let is_empty = folder.read_dir()?.next().is_none();
    ensure!(is_empty, "{} is not empty; choose another --folder", folder.display());
    Ok(folder)
}
