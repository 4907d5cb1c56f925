//! The user's commands, which work the instruments. No shell reads them.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use dpd_script::terminal::IsStopped;

pub const POLL: Duration = Duration::from_millis(10);
/// How long a command's output is waited for, since a process that it leaves may hold the pipe open.
const LAST_WORDS: Duration = Duration::from_secs(1);
#[cfg(windows)]
const NEW_PROCESS_GROUP: u32 = 0x200;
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

    /// Fails if its program is not there, or the interpreter that the program's first line names.
    pub fn require_program(&self) -> Result<()> {
        let find = |name: &str| {
            let missing = || format!("{} cannot be started: “{name}” is no program", self.flag);
            which::which(name).ok().with_context(missing)
        };
        let program = find(&self.words[0])?;
        interpreters(&program).iter().try_for_each(|name| find(name).map(drop))
    }

    /// Each of `values` is a name between braces, and what stands for it. That is also in `DPD_NAME`.
    pub fn run(&self, values: &[(&str, &OsStr)], is_stopped: IsStopped) -> Result<()> {
        let mut command = self.command(values)?;
        // Standard output is for the result.
        command.stdout(io::stderr());
        self.wait_for(command, is_stopped)
    }

    /// What it prints is passed on, so that it does not die of a terminal that has gone.
    pub fn run_to_its_end(&self) -> Result<()> {
        let (mut reader, writer) = io::pipe()?;
        let mut command = self.command(&[])?;
        command.stdout(writer.try_clone()?).stderr(writer);
        let (alive, ended) = mpsc::channel::<()>();
        thread::spawn(move || {
            let _alive = alive;
            let _ = io::copy(&mut reader, &mut io::stderr());
            let _ = io::copy(&mut reader, &mut io::sink());
        });
        let outcome = self.wait_for(command, &|| false);
        let _ = ended.recv_timeout(LAST_WORDS);
        outcome
    }

    fn command(&self, values: &[(&str, &OsStr)]) -> Result<Command> {
        let mut command = Command::new(&self.words[0]);
        for word in &self.words[1..] {
            command.arg(filled(word, values)?);
        }
        for (name, value) in values {
            command.env(format!("DPD_{}", name.to_uppercase()), value);
        }
        command.stdin(Stdio::null());
        // In a group of its own, Ctrl-C cannot cut `--off` short, and a time-out ends all of it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        #[cfg(windows)]
        std::os::windows::process::CommandExt::creation_flags(&mut command, NEW_PROCESS_GROUP);
        Ok(command)
    }

    fn wait_for(&self, mut command: Command, is_stopped: IsStopped) -> Result<()> {
        let flag = self.flag;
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
            thread::sleep(POLL);
        }
        end(&mut child);
        ensure!(!is_stopped(), "the loop was interrupted");
        bail!("{flag} timed out after {} s; raise --timeout", self.timeout.as_secs_f64())
    }
}

/// The programs that a script's first line needs, as in `#!/usr/bin/env python3`.
fn interpreters(script: &Path) -> Vec<String> {
    let mut start = Vec::new();
    let _ = File::open(script).and_then(|file| file.take(256).read_to_end(&mut start));
    let start = String::from_utf8_lossy(&start);
    // A carriage return stays, since the system takes it for a part of the name.
    let line = start.strip_prefix("#!").and_then(|rest| rest.split('\n').next());
    let words = line.unwrap_or_default().split([' ', '\t']).filter(|word| !word.is_empty());
    let mut words: Vec<_> = words.map(str::to_owned).collect();
    let is_by_env =
        matches!(&words[..], [first, name] if first.ends_with("/env") && !name.starts_with('-'));
    words.truncate(if is_by_env { 2 } else { 1 });
    words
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
fn filled(word: &str, values: &[(&str, &OsStr)]) -> Result<OsString> {
    let is_plain =
        |text: &str| text.chars().all(|c| c.is_alphanumeric() || "/\\:._-={}".contains(c));
    let mut pieces = word.split('{');
    let mut filled = OsString::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let named = |&(name, value)| Some((value, piece.strip_prefix(name)?.strip_prefix('}')?));
        let (value, rest) = values.iter().find_map(named).unwrap_or((OsStr::new("{"), piece));
        ensure!(
            is_plain(word) || is_plain(&value.to_string_lossy()),
            "{} cannot safely stand inside “{word}”. Give it as an argument of its own, or read \
             DPD_PLAYED and DPD_MEASURED",
            value.display()
        );
        filled.extend([value, rest.as_ref()]);
    }
    Ok(filled)
}
