//! Work that runs without the GIL, and that a signal can stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use dpd_script::terminal::IsStopped;
use pyo3::prelude::*;

use crate::raised;

/// Asking takes the GIL, so Ctrl-C is looked for no more often than this.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// Does `work` without the GIL, and raises whatever interrupted it.
pub fn released<T: Send>(
    py: Python,
    work: impl FnOnce(IsStopped) -> anyhow::Result<T> + Send,
) -> PyResult<T> {
    released_with(py, None, work)
}

/// Calls `on_interrupt` without waiting for `work`, which may be long in stopping. Only the calling
/// thread hears signals, so the work gets another.
pub fn released_with<T: Send>(
    py: Python,
    on_interrupt: Option<&Py<PyAny>>,
    work: impl FnOnce(IsStopped) -> anyhow::Result<T> + Send,
) -> PyResult<T> {
    let stopped = &AtomicBool::new(false);
    let listen = |py: Python| {
        let interrupt = py.check_signals().err()?;
        stopped.store(true, Ordering::Relaxed);
        let failure = on_interrupt.and_then(|call| call.call0(py).err());
        Some(failure.unwrap_or(interrupt))
    };
    py.detach(|| {
        thread::scope(|scope| {
            let (alive, ended) = mpsc::channel::<()>();
            let worker =
                thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
                    let _alive = alive;
                    work(&|| stopped.load(Ordering::Relaxed))
                })?;
            let mut interrupt = None;
            while ended.recv_timeout(SIGNAL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                interrupt = interrupt.or_else(|| Python::attach(listen));
            }
            let outcome = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            interrupt.map_or(outcome.map_err(raised), Err)
        })
    })
}
