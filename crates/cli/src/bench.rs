//! The user's commands, which work the instruments. No shell reads them.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use dpd_script::terminal::IsStopped;

const POLL: Duration = Duration::from_millis(10);
const SHELL_WORDS: [&str; 9] = ["&&", "||", "|", ";", "&", ">", ">>", "<", "2>&1"];

pub struct UserCommand {
    flag: &'static str,
    words: Vec<String>,
    timeout: Duration,
}

impl UserCommand {
    pub fn new(flag: &'static str, line: &OsString, timeout: Duration) -> Result<Self> {
        let words = line.to_str().and_then(shlex::split).filter(|words| !words.is_empty());
        let words = words.with_context(|| format!("{flag} is empty, or has an open quote"))?;
        if let Some(word) = words.iter().find(|word| SHELL_WORDS.contains(&word.as_str())) {
            bail!("{flag} has “{word}”, but no shell reads it. Put the steps in a script");
        }
        Ok(Self { flag, words, timeout })
    }

    /// Each of `files` is a name between braces, and its path. That is also in `DPD_NAME`.
    pub fn run(&self, files: &[(&str, &Path)], is_stopped: IsStopped) -> Result<()> {
        let (flag, mut command) = (self.flag, Command::new(&self.words[0]));
        for word in &self.words[1..] {
            command.arg(filled(word, files)?);
        }
        command
            .envs(files.iter().map(|(name, path)| (format!("DPD_{}", name.to_uppercase()), path)));
        // Standard output is for the result.
        command.stdin(Stdio::null()).stdout(std::io::stderr());
        // In a group of its own, Ctrl-C cannot cut `--off` short, and a time-out ends all of it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn().with_context(|| format!("{flag} cannot be started"))?;
        let started = Instant::now();
        while !is_stopped() && started.elapsed() < self.timeout {
            if let Some(status) = child.try_wait()? {
                if !status.success() {
                    end(&mut child);
                    bail!("{flag} failed ({status})");
                }
                return Ok(());
            }
            std::thread::sleep(POLL);
        }
        end(&mut child);
        ensure!(!is_stopped(), "the loop was interrupted");
        bail!("{flag} timed out after {} s; raise --timeout", self.timeout.as_secs_f64())
    }
}

/// With all that it started, so that nothing switches the RF on again.
fn end(child: &mut Child) {
    #[cfg(unix)]
    let _ = nix::sys::signal::killpg(
        nix::unistd::Pid::from_raw(child.id() as i32),
        nix::sys::signal::SIGKILL,
    );
    let _ = child.kill();
    let _ = child.wait();
}

/// A word with a space or a quote may be another program's code, and takes only a plain path.
fn filled(word: &str, files: &[(&str, &Path)]) -> Result<OsString> {
    let is_plain =
        |text: &str| text.chars().all(|c| c.is_alphanumeric() || "/\\:._-={}".contains(c));
    let mut pieces = word.split('{');
    let mut filled = OsString::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let named = |&(name, path)| Some((path, piece.strip_prefix(name)?.strip_prefix('}')?));
        let (path, rest): (&Path, _) =
            files.iter().find_map(named).unwrap_or((Path::new("{"), piece));
        ensure!(
            is_plain(word) || is_plain(&path.to_string_lossy()),
            "{} cannot safely stand inside “{word}”. Give it as an argument of its own, or read \
             DPD_PLAYED and DPD_MEASURED",
            path.display()
        );
        filled.extend([path.as_os_str(), rest.as_ref()]);
    }
    Ok(filled)
}

/// Runs `--off` once, also on a panic.
pub struct Interlock(pub Option<UserCommand>);

impl Interlock {
    pub fn switch_off(&mut self) -> Result<()> {
        let ran = self.0.take().map_or(Ok(()), |off| off.run(&[], &|| false));
        ran.context("the amplifier may still be on")
    }
}

impl Drop for Interlock {
    fn drop(&mut self) {
        let _ = self.switch_off();
    }
}
