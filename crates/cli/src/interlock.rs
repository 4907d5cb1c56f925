//! Switches the RF off, however a loop ends.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use anyhow::{Context, Result, anyhow, ensure};
use signal_hook::consts::{self, TERM_SIGNALS};

use crate::bench::{POLL, UserCommand};

/// The terminal has gone. On Windows that is also Ctrl-Break.
#[cfg(unix)]
const HANG_UP: i32 = consts::SIGHUP;
#[cfg(windows)]
const HANG_UP: i32 = consts::SIGBREAK;

/// Runs `--off` once, also on a panic. It has a thread of its own, so that it waits for no
/// computation.
pub struct Interlock {
    stopped: Arc<AtomicBool>,
    /// Held while a command works the instruments.
    bench: Arc<Mutex<()>>,
    switch: Option<JoinHandle<Result<()>>>,
}

impl Interlock {
    pub fn new(off: Option<UserCommand>) -> Result<Self> {
        off.iter().try_for_each(UserCommand::require_program)?;
        // However often they come, these only ask to stop.
        let stopped = Arc::new(AtomicBool::new(false));
        for &signal in TERM_SIGNALS.iter().chain(&[HANG_UP]) {
            signal_hook::flag::register(signal, stopped.clone())?;
        }
        let bench = Arc::new(Mutex::new(()));
        let switch = off.map(|off| {
            let (stopped, bench) = (stopped.clone(), bench.clone());
            thread::spawn(move || {
                while !stopped.load(Ordering::SeqCst) {
                    thread::sleep(POLL);
                }
                let _turn = bench.lock().unwrap_or_else(PoisonError::into_inner);
                off.run_to_its_end()
            })
        });
        Ok(Self { stopped, bench, switch })
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::SeqCst)
    }

    /// Does what may switch the RF on, which never follows `--off`.
    pub fn while_on(&self, work: impl FnOnce() -> Result<()>) -> Result<()> {
        let _turn = self.bench.lock().unwrap_or_else(PoisonError::into_inner);
        ensure!(!self.is_stopped(), "the loop was interrupted");
        work()
    }

    pub fn switch_off(&mut self) -> Result<()> {
        self.stopped.store(true, Ordering::SeqCst);
        let Some(switch) = self.switch.take() else { return Ok(()) };
        let ran = switch.join().unwrap_or_else(|_| Err(anyhow!("--off was not run")));
        ran.context("the amplifier may still be on")
    }
}

impl Drop for Interlock {
    fn drop(&mut self) {
        let _ = self.switch_off();
    }
}
